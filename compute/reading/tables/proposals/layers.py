"""Columns that sort the rows: layers of one network, or classes that each number their own."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from largesse.compute.population.contents import names_relations
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate, SampledColumn, View

_MOST_LAYERS = 40
_NUMBERED = re.compile(r"[A-Za-z_ ]{0,12}(\d{1,6})")

Pair = tuple[int, int]


def twins(view: View, ends: Pair) -> Pair | None:
    """The columns that give each end its layer or site, as in `node layer node layer`."""
    left, right = ends
    for step in {2: (-1, 1), 1: (-2, 2)}.get(right - left, ()):
        pair = left + step, right + step
        if pair[0] < 0 or pair[1] >= len(view.columns):
            continue
        if all(headings.names_unit(view.heading(index)) for index in pair):
            return pair
        if abs(step) == 1 and _agree_along_ties(view, ends, pair):
            return pair
    return None


def _agree_along_ties(view: View, ends: Pair, pair: Pair) -> bool:
    one, other, first, second = (view.columns[index] for index in (*ends, *pair))
    if first.fractional or first.dated or first.unique or not first.shared_with(second):
        return False
    rows = zip(one.cells, other.cells, first.cells, second.cells, strict=True)
    agreeing = [here == there != "" for a, b, here, there in rows if a != b]
    return len(agreeing) > 5 and sum(agreeing) >= 0.8 * len(agreeing)


def is_layer(view: View, index: int, ends: Pair) -> bool:
    """Whether a column without a heading sorts the ties into a few kinds."""
    column, nodes = view.columns[index], view.columns[ends[0]]
    kinds = len(column.distinct)
    if view.header or column.dated or not 1 < kinds <= min(column.filled / 4, _MOST_LAYERS):
        return False
    if column.valued:
        # Numbers after the ends are weights, and many before them are times.
        counts = column.numbers in (list(range(kinds)), list(range(1, kinds + 1)))
        return index < ends[0] and counts and kinds <= min(column.filled / 10, 12)
    return not any(is_trait(column, end) for end in (nodes, view.columns[ends[1]]))


def is_trait(column: SampledColumn, end: SampledColumn) -> bool:
    """Whether each node at that end has one value in the column."""
    return len(set(zip(end.cells, column.cells, strict=True))) == len(set(end.cells))


def with_restarting_ids(candidates: Iterable[Candidate], view: View) -> list[Candidate]:
    """With rivals to the best ones, if each class may have numbered its members from 1."""
    found = list(candidates)
    best = max((each.score for each in found), default=0)
    return [*(x for each in found if each.score > best - 1 for x in _prefixed(each, view)), *found]


def _prefixed(candidate: Candidate, view: View) -> Iterator[Candidate]:
    reading = candidate.reading
    source, targets = reading.roles.index("source"), reading.columns("target")
    if source >= len(view.columns):
        return
    pair = twins(view, (source, targets[0])) if len(targets) == 1 else None
    for index in reading.columns("ignored", "relation", "weight"):
        if index >= len(view.columns) or (pair and index == pair[1]):
            continue
        if reading.roles[index] == "weight" and not headings.names_unit(view.heading(index)):
            continue
        if _restart_in(view, index, source, targets):
            prefixes = pair if pair and index in pair else (index,)
            roles = tuple("prefix" if i in prefixes else x for i, x in enumerate(reading.roles))
            yield replace(candidate, notes=()).plus({"its ids start again": 0.1}, roles=roles)
            return


def _restart_in(view: View, index: int, source: int, targets: list[int]) -> bool:
    column, heading = view.columns[index], view.heading(index)
    is_unit = headings.names_unit(heading)
    if not 1 < len(column.distinct) <= column.filled / 3 or is_trait(column, view.columns[source]):
        return False
    if not is_unit and (column.valued or headings.describes(heading) or names_relations(heading)):
        return False
    if not all(map(_NUMBERED.fullmatch, view.columns[source].distinct)):
        return False
    units: dict[str, set[str]] = {}
    for end in (source, *targets):
        for unit, name in set(zip(view.body.column(index), view.body.column(end), strict=True)):
            units.setdefault(unit, set()).add(name)
    numbers = [
        {int(found[1]) for found in map(_NUMBERED.fullmatch, names) if found}
        for names in units.values()
    ]
    numbers = [each for each in numbers if len(each) > 2]
    lowest = min(map(min, numbers), default=0)
    filling = 0.6 if is_unit else 0.9
    sizes = [len(x) for x in numbers if len(x) >= filling * (sorted(x)[-2] - lowest + 1)]
    if len(sizes) < max(0.7 * len(numbers), 2):
        return False
    # Kinds of tie among the same people would each reach about as many of them.
    return is_unit or min(sizes) < 0.85 * max(sizes)
