"""Readings with a row for each tie: which two columns are its ends, and what the others are."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from largesse.compute.reading.cells import is_year
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.applying import konect_kind
from largesse.compute.reading.tables.evidence import (
    Candidate,
    Points,
    SampledColumn,
    View,
    ends_points,
    outcome_points,
)
from largesse.compute.reading.tables.proposals.answers import with_other_columns
from largesse.compute.reading.tables.proposals.layers import twins
from largesse.compute.reading.tables.proposals.nominees import is_list, may_be_weights, names_nodes
from largesse.compute.support.wording import counted, listed

NODE_TABLE = "This looks like a table of nodes and their groups, not of ties."
NO_CHOOSERS = "No column seems to say whose choices these are."

_MOST_ENDS = 30
_MOST_PAIRS = 4

Pair = tuple[int, int]


def propose(view: View) -> Iterator[Candidate]:
    if konect_kind(view.table) and not view.header:
        roles = dict(enumerate(("source", "target", "weight", "time")[: view.width]))
        yield Candidate(view.reading("edges", roles), {"KONECT says so": 50})
        return
    eligible = _eligible(view)
    named, paired = headings.named_ends(view.header), headings.paired_headings(view.header)
    pairs = list(combinations(eligible, 2))
    if named and max(named) < len(view.columns):
        dates = any(view.columns[end].dated for end in named) and len(eligible) > 1
        pairs = [pair for pair in pairs if set(pair) != set(named)] + ([] if dates else [named])
    leading = _leading_pair(view, eligible)
    points = {pair: _pair_points(view, pair, leading, named, paired) for pair in pairs or [(0, 1)]}
    for pair in sorted(points, key=lambda pair: -sum(points[pair].values()))[:_MOST_PAIRS]:
        one, other = (view.columns[end] for end in pair)
        unused = _unused_names(view, pair)
        evidence = points[pair] | outcome_points(one, other, view)
        evidence["no column of nodes is left over"] = -3.0 * min(len(unused), 2)
        if view.fixed.shape is None and not one.binary and is_list(other, one, view):
            evidence["a cell holds one name"] = -8.0
        candidate = Candidate(
            view.reading("edges", {pair[0]: "source", pair[1]: "target"}), evidence
        )
        if pair != named:
            left_out = (f"{counted(len(unused), 'other column')} of nodes",) if unused else ()
            doubt = _doubt(view, pair, eligible)
            candidate = replace(candidate, doubt=doubt, left_out=left_out)
        yield from with_other_columns(candidate, view)


def _eligible(view: View) -> list[int]:
    def may_name_nodes(index: int, column: SampledColumn) -> bool:
        heading = column.heading
        unheaded = (
            view.header and not heading and (index == 0 or column.filled < len(view.rows) / 2)
        )
        if unheaded or headings.is_time(heading) or headings.is_familiar(heading):
            return False
        return bool(column.distinct) and not (column.dated or column.fractional or column.yes_no)

    if view.width == 2:
        return [0, 1]
    return [i for i, column in enumerate(view.columns[:_MOST_ENDS]) if may_name_nodes(i, column)]


def _leading_pair(view: View, eligible: list[int]) -> Pair:
    """The ends mostly come first, after any column that only orders the rows."""
    if len(eligible) < 2:
        return 0, 1
    named = [index for index in eligible if not _is_category(view.columns[index])]
    if len(named) > 1 and view.columns[named[0]].shared_with(view.columns[named[1]]):
        eligible = named
    if len(eligible) > 2 and _only_orders_rows(*(view.columns[index] for index in eligible[:3])):
        return eligible[1], eligible[2]
    return eligible[0], eligible[1]


def _is_category(column: SampledColumn) -> bool:
    is_few = len(column.distinct) < 4 and len(column.cells) > 12
    return is_few and (not column.numeric or all(map(is_year, column.distinct)))


def _only_orders_rows(leading: SampledColumn, one: SampledColumn, other: SampledColumn) -> bool:
    if not leading.rising or one.numeric != other.numeric:
        return False
    if not one.numeric:
        return True
    step = math.gcd(*leading.numbers)
    if step > 1 and len(leading.numbers) > 4 and any(number % step for number in one.numbers):
        return True
    if other.is_scale_beside(one) or one.loops_with(other) > 0.1 * one.filled:
        return False
    with_first, with_next = leading.shared_with(one), one.shared_with(other)
    if leading.clocklike and with_first < 0.1:
        return with_next >= with_first
    # A time or a row number now and then equals the id beside it, and runs past the ids.
    looped = leading.loops_with(one) > 0 and not one.loops_with(other)
    beyond = leading.counting and len(leading.distinct) > 1.3 * len(one.distinct | other.distinct)
    if (leading.counting and _is_row_id(leading)) or looped:
        return with_next > 0.15 or with_first < 0.3
    return beyond and not one.loops_with(other) and with_next > with_first


def _is_row_id(column: SampledColumn) -> bool:
    return bool(column.heading) and headings.is_index(column.heading)


def _pair_points(
    view: View, pair: Pair, leading: Pair, named: Pair | None, paired: list[Pair]
) -> Points:
    one, other = (view.columns[end] for end in pair)
    between = view.columns[pair[0] + 1 : pair[1]]
    points = ends_points(one, other, view)
    points["the ends come first"] = 5.0 if pair == leading else 0.5 * (not between)
    if one.shared_with(other) and (layers := twins(view, pair)):
        # Rows that join a node to itself in another layer make the layers look like ends too.
        are_fewer = len(view.columns[layers[0]].distinct) < len(one.distinct)
        if are_fewer or layers[0] > pair[0]:
            points["each end has its layer"] = 10.0 if are_fewer else 9.0
            points["a row's ends differ"] = 4.0
    elif not view.header and between and all(c.numeric for c in (one, other, *between)):
        points["numbered ends stand side by side"] = -4.0
    numbered = len(view.rows) > 7 and view.columns[0].counting and not other.is_scale_beside(one)
    if pair == (1, 2) != leading and numbered and not view.header and one.shared_with(other) > 0.3:
        points["the first column could number the rows"] = 4.0
    if pair == named:
        points["the headings name the ends"] = 12.0
    elif pair in paired:
        points["the headings are a pair"] = 7.0 if headings.is_node(one.heading) else 4.0
    points["the ends are filled in"] = -4 * (1 - other.filled / max(len(view.rows), 1))
    return points


def _unused_names(view: View, pair: Pair) -> list[int]:
    one, other = (view.columns[end] for end in pair)
    nodes = SampledColumn([*one.cells, *other.cells])
    used = (*pair, *(twins(view, pair) or ()))
    return [
        index
        for index, column in enumerate(view.columns)
        if index not in used
        and names_nodes(column, nodes)
        # Numbers beside a repeated source are weights or times, unless they behave like ids.
        and (
            not may_be_weights(column, (one, other)) or (one.unique and not column.loops_with(one))
        )
    ]


def _doubt(view: View, pair: Pair, eligible: list[int]) -> str | None:
    one, other = (view.columns[end] for end in pair)
    if view.header and view.width - sum(map(headings.is_familiar, view.header)) < 2:
        return f"The header ({listed(view.header)}) leaves no two columns for the ends of a tie."
    if len(view.rows) < 4:
        return None
    if any(end.yes_no and len(end.distinct) > 1 for end in (one, other)):
        return "One of the two columns holds answers, not the names of nodes."
    family = [h for h in view.header if headings.is_ranked(h) and _same_stem(h, one.heading)]
    if len(family) > 2 and _unused_names(view, pair):
        return NO_CHOOSERS
    words = set(map(headings.plain, view.header))
    if "id" in words and words & {"name", "label"} and _once_each(one):
        return None if other.distinct <= one.distinct else NODE_TABLE
    if not one.distinct.isdisjoint(other.distinct):
        return (
            NODE_TABLE
            if _once_each(one) and other.is_scale_beside(one) and _is_trait(other)
            else None
        )
    if other.filled < 0.5 * len(view.rows) and view.width > 2:
        return "No two columns of this table seem to hold the ends of ties."
    if not (_once_each(one) or _once_each(other)) or _only_the_sample_is_sparse(view, pair):
        return None
    # A star is a network, unless its leaves are only the rows' numbers or names go unused.
    star = min(len(one.distinct), len(other.distinct)) == 1
    spare = [view.columns[index] for index in eligible if index not in pair]
    return None if star and all(c.valued or len(c.distinct) < 4 for c in spare) else NODE_TABLE


def _only_the_sample_is_sparse(view: View, pair: Pair) -> bool:
    """A sample of a large, sparse network may show no node twice."""
    if view.whole:
        return False
    one, other = map(view.every_value, pair)
    return max(len(one), len(other)) < 0.99 * len(view.body.rows) or len(one & other) > 200


def _same_stem(one: str, other: str) -> bool:
    return headings.stem(one) == headings.stem(other)


def _once_each(column: SampledColumn) -> bool:
    return len(column.distinct) == len(column.cells)


def _is_trait(column: SampledColumn) -> bool:
    """Group numbers: a node is never its own parent, but person 1 can be in group 1."""
    return headings.describes(column.heading) or column.binary
