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
_BYSTANDER = re.compile(r"(?i)observer|site|place|location|season|minutes|seconds|size")


def may_replace(best: Candidate) -> bool:
    return not (best.two_kinds or "the headings name the ends" in best.points)


def propose(view: View, best: Candidate, title: str) -> Iterator[Candidate]:
    """`best` is the best of the other readings, against which these are measured."""
    if family := _member_columns(view, best, title):
        reading = view.reading("edges", dict.fromkeys(family, "members"))
        yield Candidate(reading, {"each row may be a group": best.score - 0.1})
        return
    places = best.reading.columns("source", "target")
    ends = [column for index, column in enumerate(view.columns) if index in places]
    is_weak = bool(best.doubt) or best.points.get("the ends share their names", 0) < 2.5
    # People by films may well have a list of genres beside them.
    has_trait = any(len(end.distinct) < 4 or _BYSTANDER.search(end.heading) for end in ends)
    for index, column in enumerate(view.columns):
        is_named = _TOGETHER.fullmatch(headings.plain(column.heading)) is not None
        if is_weak:
            is_open = bool(best.doubt) or is_named or has_trait or index in places
        else:
            is_open = is_named and all(end.numeric for end in ends)
        if is_open and _lists_members(view, index):
            roles = {index: "members"} | _weight(view, index)
            lead = 3.0 if is_named and is_weak else 1.0
            yield Candidate(view.reading("edges", roles), {"a cell lists ends": best.score + lead})


def _member_columns(view: View, best: Candidate, title: str) -> list[int]:
    """Those headed like "bird 1" to "bird 5", or all below the one heading "individuals"."""
    if not view.header:
        is_named = view.width > 2 and _TOGETHER.fullmatch(headings.plain(title))
        return list(range(view.width)) if is_named and best.reading.shape == "adjacency" else []
    if best.doubt != NO_CHOOSERS:
        return []
    stem = headings.stem(view.heading(best.reading.columns("source", "target")[-1]))
    family = [i for i in range(view.width) if headings.stem(view.heading(i)) == stem]
    return family if len(family) > 2 and not headings.is_nomination(stem) else []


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
    sampled = members_of(column.cells)
    others = (each for place, each in enumerate(view.columns) if place != index)
    return not any(_names_them_too(other, column, sampled, names) for other in others)


def _names_them_too(
    other: SampledColumn, column: SampledColumn, groups: list[list[str]], names: set[str]
) -> bool:
    """A column of choosers, or of one end. Amounts fall among numbered nodes by chance."""
    within = sum(cell in group for cell, group in zip(other.cells, groups, strict=True))
    if other.shared_with(column) > 0.1 or within > 0.6 * len(groups):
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
