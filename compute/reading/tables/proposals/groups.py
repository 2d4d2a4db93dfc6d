"""Readings in which a row lists who was together, for tables without two columns of ends."""

import re
from collections.abc import Iterator

from largesse.compute.reading.cells import is_number
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate, SampledColumn, View
from largesse.compute.reading.tables.members import members_of
from largesse.compute.reading.tables.proposals.ties import NO_CHOOSERS

_TOGETHER = re.compile(
    r"(dyad|pair|couple|edge|link|tie)s?(id|name)?|(group|party)?(members|composition)"
    r"|(individual|participant|attendee|author|animal|bird|player)s(seen|present)?|present"
)


def may_replace(best: Candidate) -> bool:
    return not (best.two_kinds or "the headings name the ends" in best.points)


def propose(view: View, best: Candidate) -> Iterator[Candidate]:
    """`best` is the best of the other readings, against which these are measured."""
    if best.doubt == NO_CHOOSERS:
        used = best.reading.columns("source", "target")
        stem = headings.stem(view.heading(used[-1]))
        family = [i for i in range(view.width) if headings.stem(view.heading(i)) == stem]
        if len(family) > 2 and not headings.is_nomination(stem):
            reading = view.reading("edges", dict.fromkeys(family, "members"))
            yield Candidate(reading, {"each row may be a group": best.score - 0.1})
        return
    is_weak = best.doubt or best.points.get("the ends share their names", 0) < 2.5
    ends = best.reading.columns("source", "target")
    numbered = all(column.numeric for i, column in enumerate(view.columns) if i in ends)
    for index, column in enumerate(view.columns):
        is_named = _TOGETHER.fullmatch(headings.plain(column.heading)) is not None
        if (is_weak or (is_named and numbered)) and _lists_members(view, index):
            roles = {index: "members"} | _weight(view, index)
            lead = 3.0 if is_named and (is_weak or view.width > 2) else 1.0
            yield Candidate(view.reading("edges", roles), {"a cell lists ends": best.score + lead})


def _lists_members(view: View, index: int) -> bool:
    column = view.columns[index]
    if column.dated or column.numeric or column.filled < max(0.8 * len(view.rows), 3):
        return False
    if sum(cell.isalnum() for cell in column.cells) > 0.7 * column.filled:
        return False
    groups = [group for group in members_of(view.body.column(index)) if len(group) > 1]
    first, later = {group[0] for group in groups}, {n for group in groups for n in group[1:]}
    names = first | later
    # The halves of "Alder, Ada" or "1-5000" never change places.
    if len(names) < 4 or len(first & later) < 0.2 * len(names):
        return False
    if len(names) > 0.7 * sum(map(len, groups)):
        return False
    others = (each for place, each in enumerate(view.columns) if place != index)
    return not any(_names_them_too(other, column, names) for other in others)


def _names_them_too(other: SampledColumn, column: SampledColumn, names: set[str]) -> bool:
    """A column of choosers, or of one end. Amounts fall among numbered nodes by chance."""
    if other.shared_with(column) > 0.1:
        return True
    if all(map(is_number, other.distinct)) and not other.unique:
        return False
    return len(other.distinct & names) > 0.6 * len(other.distinct)


def _weight(view: View, members: int) -> dict[int, str]:
    free = [i for i, column in enumerate(view.columns) if i != members and column.valued]
    marked = headings.weight_column([view.heading(i) for i in range(view.width)], free)
    if marked is not None:
        return {marked: "weight"}
    # A 0 under an unknown heading must not remove a tie.
    amounts = [
        index
        for index in free
        if index > members and not headings.describes(view.heading(index))
        if view.columns[index].numeric and "0" not in view.every_value(index)
    ]
    return {amounts[0]: "weight"} if len(amounts) == 1 else {}
