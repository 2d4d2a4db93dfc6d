"""Columns that sort the rows: layers of one network, or classes that each number their own."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from largesse.compute.population.contents import names_relations
from largesse.compute.reading.cells import as_id
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate, SampledColumn, View, components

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
    """Whether a column sorts the ties into a few kinds, whatever any heading says."""
    column, nodes = view.columns[index], view.columns[ends[0]]
    kinds = len(column.distinct)
    if column.dated or not 1 < kinds <= min(column.filled / 4, _MOST_LAYERS):
        return False
    if view.header and (column.valued or not _is_in_blocks(column, 1)):
        return False
    if column.filled < 0.9 * len(column.cells):
        return False  # Remarks.
    if column.valued:
        # Numbers after the ends are weights, and many before them are times.
        counts = column.numbers in (list(range(kinds)), list(range(1, kinds + 1)))
        return index < ends[0] and counts and kinds <= min(column.filled / 10, 12)
    return not any(is_trait(column, end) for end in (nodes, view.columns[ends[1]]))


def _is_in_blocks(column: SampledColumn, runs_each: int) -> bool:
    return sum(1 for _ in groupby(column.cells)) <= runs_each * len(column.distinct)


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
    if source >= len(view.columns) or not targets:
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
    in_blocks = _is_in_blocks(column, 3)
    if not (is_unit or in_blocks):
        return False
    ids = view.columns[source].distinct
    if sum(_NUMBERED.fullmatch(name) is not None for name in ids) < 0.9 * len(ids):
        return False
    units = view.body.column(index)
    numbers = _numbers_by_unit(view, units, [source, *targets])
    lowest = min(map(min, numbers), default=0)
    # The highest number may be a code for no one.
    spans = [(len(each), each[-2] - lowest + 2) for each in numbers]

    def filled(share: float) -> list[int]:
        found = [span for count, span in spans if count >= share * span]
        return found if len(found) >= max(0.7 * len(spans), 2) else []

    if len(targets) == 1 and _divide_one_network(view, units, (source, targets[0]), lowest):
        return False
    if is_unit and in_blocks:
        return bool(filled(0.6))
    # Kinds of tie among the same people would all reach the highest ids, and share many pairs.
    full = filled(0.9)
    if not (full and min(full) < 0.85 * max(full)):
        return False
    return is_unit or not _share_pairs(view, units, (source, targets[0]))


def _numbers_by_unit(view: View, units: list[str], ends: list[int]) -> list[list[int]]:
    numbers: dict[str, set[int]] = {}
    for end in ends:
        for unit, name in set(zip(units, view.body.column(end), strict=True)):
            if found := _NUMBERED.fullmatch(as_id(name)):
                numbers.setdefault(unit, set()).add(int(found[1]))
    return [sorted(each) for each in numbers.values() if len(each) > 2]


def _divide_one_network(view: View, units: list[str], ends: Pair, lowest: int) -> bool:
    """Classes would each hang together and have some pairs in common, if only by chance."""
    rows = set(zip(units, *map(view.body.column, ends), strict=True))
    pairs = {(unit, min(a, b), max(a, b)) for unit, a, b in rows}
    if len({pair[1:] for pair in pairs}) < len(pairs):
        return False
    largest = Counter(units).most_common(1)[0][0]
    sources, targets = zip(*(pair[1:] for pair in pairs if pair[0] == largest), strict=True)
    found = (_NUMBERED.fullmatch(as_id(name)) for name in {*sources, *targets})
    highest = max((int(each[1]) for each in found if each), default=0)
    return bool(np.bincount(components(sources, targets)[2]).max() <= highest - lowest)


def _share_pairs(view: View, units: list[str], ends: Pair) -> bool:
    """Whether the other units mostly repeat the pairs of the largest."""
    largest = Counter(units).most_common(1)[0][0]
    rows = list(zip(units, *map(view.body.column, ends), strict=True))
    known = {row[1:] for row in rows if row[0] == largest}
    repeats = [row[1:] in known for row in rows if row[0] != largest]
    return sum(repeats) > 0.6 * len(repeats)
