"""What the columns beside a tie's ends are. Only a weight or an answer may say "no tie"."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from largesse.compute.reading.cells import MISSING, is_value, is_zero
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate, SampledColumn, View, components
from largesse.compute.reading.tables.proposals import layers
from largesse.compute.reading.tables.proposals.codes import is_no_one, no_tie_choices
from largesse.compute.support.wording import quoted

_HEAD_ROWS = 20_000
_MOST_RELATIONS = 8


def with_other_columns(candidate: Candidate, view: View) -> Iterator[Candidate]:
    """The candidate with a role for each column, in as many ways as are plausible."""
    ends = candidate.reading.roles.index("source"), candidate.reading.roles.index("target")
    free = [i for i, column in enumerate(view.columns) if i not in ends and column.distinct]
    marked = headings.weight_column([view.heading(i) for i in range(view.width)], free)
    if view.header:
        free = [index for index in free if not headings.is_index(view.heading(index))]
    if pair := layers.twins(view, ends):
        free = [index for index in free if index not in pair]
        is_site = layers.is_trait(view.columns[pair[0]], view.columns[ends[0]])
        candidate = _with_roles(candidate, {} if is_site else {pair[0]: "relation"})
    time = next((index for index in free if _is_time(view, index, ends)), None)
    free = [index for index in free if index != time]
    candidate = _with_roles(candidate, {} if time is None else {time: "time"})
    answers = _answers(view, ends, free)
    layered = [i for i in free if i not in answers and layers.is_layer(view, i, ends)][:1]
    candidate = _with_roles(candidate, dict.fromkeys(layered, "relation"))
    if answers:
        yield from _all_pairs(candidate, view, answers, marked)
    elif view.fixed.shape != "pairs":
        free = [index for index in free if index not in layered]
        yield from _some_pairs(candidate, view, ends, free, marked)


def _with_roles(candidate: Candidate, roles: dict[int, str], **changes: object) -> Candidate:
    every = tuple(roles.get(index, role) for index, role in enumerate(candidate.reading.roles))
    return candidate.plus({}, roles=every, **changes)


def _title(view: View, index: int) -> str:
    return quoted(view.heading(index)) if view.heading(index) else f"column {index + 1}"


def _is_time(view: View, index: int, ends: tuple[int, int]) -> bool:
    column = view.columns[index]
    if view.header:
        return headings.is_time(column.heading) or column.dated
    if column.dated or column.unix:
        return True
    if index < ends[0]:
        return column.numeric and not layers.is_layer(view, index, ends)
    pairs = list(zip(view.columns[ends[0]].cells, view.columns[ends[1]].cells, strict=True))
    # A list sorted by weight rises too, but it does not return to the same pair.
    rises = column.rising and (not column.fractional or len(column.whole) > 9)
    return rises and len(set(pairs)) < 0.9 * len(pairs)


def _some_pairs(
    candidate: Candidate, view: View, ends: tuple[int, int], free: list[int], marked: int | None
) -> Iterator[Candidate]:
    valued = [index for index in free if view.columns[index].valued]
    asks = [i for i in valued if headings.says_tie(view.heading(i)) and view.columns[i].binary]
    if marked is not None or asks:
        roles = {} if marked is None else {marked: "weight"}
        yield _with_roles(candidate, dict.fromkeys(asks[:1], "tie") | roles)
        return
    if not view.header:
        valued = [i for i in valued if i > ends[0] or not view.columns[i].counting]
        # The first number after the ends is the weight, unless it is one of many sparse ones.
        sparse = len(valued) > 2 and view.columns[valued[0]].zeros
        valued = valued if sparse else valued[:1]
    measures = [index for index in valued if not headings.describes(view.heading(index))]
    # Among several unknown measures, no one has a better claim to be the weight.
    column = view.columns[measures[0]] if len(measures) == len(valued) == 1 else None
    weighed = _with_roles(candidate, dict.fromkeys(measures[:1], "weight"))
    if (
        column
        and not column.yes_no
        and (not _has_zeros(view, measures[0]) or _is_amount(column, view))
    ):
        yield weighed
        if _may_be_distance(candidate, view, measures[0]):
            yield candidate.plus({"a 0 removes no contact": -0.1})
        return
    if column and not view.header and _marks_known_pairs(candidate, view, measures[0], ends):
        note = (
            f"Column {measures[0] + 1} has only 0 and 1. If it describes ties and removes none, "
            "give it the role ignored."
        )
        known = _with_roles(candidate, {measures[0]: "tie"})
        yield replace(known, notes=(*known.notes, note))
        yield candidate.plus({"a 0 is no tie": -3.0})
        return
    zeroed = [index for index in valued if view.columns[index].zeros]
    notes = [f"Took every row as a tie, whatever {_title(view, i)} says." for i in zeroed[:1]]
    yield replace(candidate, notes=(*candidate.notes, *notes))
    relations = [index for index in measures if view.columns[index].binary]
    friendly = _without_hostile(view, relations)
    if has_hostile := 0 < len(friendly) < len(relations):
        yield _with_roles(candidate, dict.fromkeys(friendly, "tie"))
    for index in [index for index in zeroed if index in measures][:_MOST_RELATIONS]:
        unsure = view.columns[index]
        is_relation = headings.names_relation(unsure.heading) or (has_hostile and unsure.binary)
        if is_relation or _is_dense(view, ends):
            yield _with_roles(candidate, {index: "tie" if unsure.binary else "weight"})
        elif unsure is column and not column.yes_no and (view.fixed.weighted or not view.header):
            yield weighed


def _without_hostile(view: View, relations: list[int]) -> list[int]:
    return [index for index in relations if not headings.is_hostile(view.heading(index))]


def _may_be_distance(candidate: Candidate, view: View, index: int) -> bool:
    """A row with a time is something that happened, even if what follows the time is 0."""
    is_timed = "time" in candidate.reading.roles[:index]
    return is_timed and not (view.header or view.fixed.weighted) and _has_zeros(view, index)


def _marks_known_pairs(candidate: Candidate, view: View, place: int, ends: tuple[int, int]) -> bool:
    """Whether 0 and 1 say which pairs are tied. Two waves would list many pairs under both."""
    if place != max(ends) + 1 or "time" in candidate.reading.roles[:place]:
        return False
    worded = any(not column.numeric for column in view.columns[: min(ends)])
    if worded or not view.columns[place].distinct <= {"0", "1"}:
        return False
    rows = set(zip(*(view.body.column(index) for index in (*ends, place)), strict=True))
    return len({row[:2] for row in rows}) > 0.9 * len(rows)


def _has_zeros(view: View, index: int) -> bool:
    if view.whole or view.columns[index].zeros:
        return bool(view.columns[index].zeros)
    # The sample may have missed the few that would remove ties.
    return any(map(is_zero, view.every_value(index)))


def _is_amount(column: SampledColumn, view: View) -> bool:
    """Whether numbers that no heading explains are weights, zeros and all."""
    if view.header and not view.fixed.weighted:
        return False
    few = len(column.distinct) <= 5 and column.zeros >= 0.15 * column.filled and column.filled > 9
    return column.fractional or not (column.binary or few)


def _pairs_listed(view: View, ends: tuple[int, int]) -> Counter[tuple[str, str]]:
    last = max(ends)
    rows = (row for row in view.body.rows[:_HEAD_ROWS] if len(row) > last)
    return Counter((row[ends[0]], row[ends[1]]) for row in rows if row[ends[0]] != row[ends[1]])


def _coverage(view: View, ends: tuple[int, int]) -> float:
    """The share of the possible pairs that have a row. Each class or team counts by itself."""
    times = _pairs_listed(view, ends)
    # Contacts repeat unevenly. A table of all pairs has each as often as it has waves.
    usual = Counter(times.values()).most_common(1)[0][1] if times else 0
    if len(times) < 6 or usual < 0.7 * len(times):
        return 0.0
    sources, targets, component = components(*zip(*times, strict=True))
    ties = len({frozenset(pair) for pair in times})
    if ties < 1.4 * len(component) and len(times) < 2 * len(component):
        return 0.0
    asks, asked = np.zeros((2, len(component)))
    asks[sources] = asked[targets] = 1
    rows, columns, both = (np.bincount(component, each) for each in (asks, asked, asks * asked))
    possible = (rows * columns - both * (both + 1) / 2).sum()
    unseen = len(view.body.rows) / _HEAD_ROWS if len(times) > 0.9 * _HEAD_ROWS else 1
    return float(ties * max(unseen, 1) / possible)


def _is_dense(view: View, ends: tuple[int, int]) -> bool:
    return len(view.rows) > 30 and _coverage(view, ends) > 0.6


def _answers(view: View, ends: tuple[int, int], free: list[int]) -> dict[int, list[frozenset[str]]]:
    """In a table of all pairs, the columns that may say which are tied, and with what for no."""
    insist = view.fixed.shape == "pairs"
    if not free or (not insist and _coverage(view, ends) < 0.9):
        return {}
    one, other = (view.columns[end].cells for end in ends)
    found = {}
    for index in free:
        column = view.columns[index]
        descriptive = headings.describes(column.heading) and not any(
            map(is_no_one, column.distinct)
        )
        if descriptive or _belongs_to_one_end(column, one, other):
            continue
        said = Counter(c for a, b, c in zip(one, other, column.cells, strict=True) if a != b)
        if any(not cell or is_zero(cell) for cell in said) and (column.valued or len(said) < 6):
            found[index] = no_tie_choices(said, view.fixed.weighted)
        elif not headings.plain(column.heading).startswith("weight") and _has_usual_answer(said):
            choices = no_tie_choices(said, view.fixed.weighted) if len(one) > 14 else []
            found |= {index: choices} if any(choices) else {}
    return found


def _has_usual_answer(said: Counter[str]) -> bool:
    """Most pairs are not tied, so the answer that says so stands out, or says no outright."""
    usual = max(said.values(), default=0) > said.total() * (0.65 if len(said) == 2 else 0.5)
    return usual or any(map(is_no_one, said))


def _belongs_to_one_end(column: SampledColumn, one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether it is a trait of a node, a constant, or the wave that tells a pair's rows apart."""
    cells = column.cells
    if any(len(set(zip(end, cells, strict=True))) == len(set(end)) for end in (one, other)):
        return len(set(one)) > 4 or len(set(cells)) == 1
    pairs = len(set(zip(one, other, strict=True)))
    return len(set(zip(one, other, cells, strict=True))) == len(cells) >= 2 * pairs


def _may_only_describe(column: SampledColumn, view: View) -> bool:
    """Whether all the pairs could be tied, and the column say something about each."""
    if not column.valued:
        # Words that never say no may be remarks, or kinds of tie.
        return not any(map(is_no_one, column.distinct))
    if not column.binary and sum(other.zeros > 0 for other in view.columns[2:]) > 1:
        return True
    often = column.filled - column.zeros > 0.35 * len(column.cells)
    among_others = sum(other.valued and len(other.distinct) < 5 for other in view.columns) > 1
    return often and among_others and not headings.names_relation(column.heading)


def _all_pairs(
    candidate: Candidate, view: View, answers: dict[int, list[frozenset[str]]], marked: int | None
) -> Iterator[Candidate]:
    # Where only every pair has a row, the ends' agreeing now and then means nothing.
    candidate = candidate.plus({"every pair has a row": 3.0}, shape="pairs")
    for index, choices in list(answers.items())[:_MOST_RELATIONS]:
        column = view.columns[index]
        worded = column.binary or any(choices) or not all(map(is_value, column.distinct - MISSING))
        roles = {} if marked in (None, index) else {marked: "weight"}
        roles |= {index: "tie" if worded or roles else "weight"}
        sure = index == marked or headings.says_tie(column.heading)
        points = {
            "the heading names the tie": 3.0 * sure - 1.0 * headings.is_dislike(column.heading),
            "it answers yes or no": 0.5 * worded,
        }
        for no_tie in choices:
            yield _with_roles(candidate, roles, no_one=no_tie).plus(points)
        if not sure and _may_only_describe(column, view):
            yield candidate.plus({}, shape="edges")
    relations = [i for i in answers if view.columns[i].binary]
    for merged in (_without_hostile(view, relations), relations):
        if len(merged) > 1:
            yield _with_roles(candidate, dict.fromkeys(merged, "tie"))
