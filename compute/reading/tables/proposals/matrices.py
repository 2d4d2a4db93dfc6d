"""Matrices: those whose headings name the rows, and squares that go by order."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from largesse.compute.reading.cells import is_moment, is_number, is_value, present
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.names import Roster, without_question
from largesse.compute.reading.tables.proposals.blocks import (
    SMALL,
    Grid,
    are_labels,
    behaves_like_matrix,
    is_top,
)
from largesse.compute.reading.tables.proposals.codes import is_no_one
from largesse.compute.reading.tables.reading import Fixed
from largesse.compute.reading.tables.table import Row
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.wording import counted, listed

_MOST_LEADING = 12
_PLACEHOLDER = re.compile(r"([a-df-z]|col(umn)?|var|node|id|person|unnamed)?\d*|[a-z]{1,2}")
_EVENT = re.compile(
    r"(event|club|meeting|party|session|course|project|committee|activity|film|movie|day|week)"
    r"\w{0,4}"
)


def _name_columns(grid: Grid) -> list[int]:
    """Columns that could hold the rows' labels: filled, and seldom the same twice."""
    found = []
    for index in dict.fromkeys(
        [*range(min(grid.width, _MOST_LEADING)), *range(max(grid.width - 3, 0), grid.width)]
    ):
        cells = [cell for cell in grid.body.column(index) if cell]
        names = set(cells)
        is_stacked = len(names) > SMALL and names <= set(grid.header) and _repeats_in_order(cells)
        if is_stacked or (
            len(names) > max(0.7 * len(grid.body.rows), 1) and not is_moment(cells[0])
        ):
            found.append(index)
    return found


def _repeats_in_order(cells: list[str]) -> bool:
    """As the labels of several matrices do, one below another under one header."""
    size = len(set(cells))
    return cells == cells[:size] * (len(cells) // size)


def by_names(grid: Grid) -> Iterator[Candidate]:
    """Matrices whose headings name the rows, in any order and with anything around them."""
    header, labelled = grid.header, _name_columns(grid)
    for source in labelled:
        roster = Roster(present(grid.body.column(source)))
        asked: dict[str, list[int]] = {}
        for index, heading in enumerate(header):
            found = roster.in_heading(heading) if heading and index != source else None
            if found and not headings.is_summary(heading):
                asked.setdefault(found[0], []).append(index)
        grids = {q: cols for q, cols in asked.items() if _are_nodes(grid, source, cols, roster, q)}
        friendly = [question for question in grids if headings.is_nomination(question)]
        for question, matched in grids.items():
            leading = {source: "source"} | _label(grid, source, labelled, matched[0])
            points = {
                "the headings name the rows": 30 + 5 * len(matched) / len(roster.names),
                "it asks for friends": 2.5 * (friendly == [question]),
                "it asks for no dislikes": -1.0 * headings.is_dislike(question),
            }
            taken = {*leading, *(i for cols in grids.values() if cols != matched for i in cols)}
            sure, unsure = _absentees(grid, matched, question, taken)
            for targets in [sorted(sure + unsure), sure] if unsure else [sure]:
                yield _noting_margins(grid, grid.candidate("matrix", leading, targets, points))


def _are_nodes(grid: Grid, source: int, matched: list[int], roster: Roster, question: str) -> bool:
    header, rows = grid.header, len(roster.names)
    if len(matched) < MIN_NODES or matched[0] < source < matched[-1]:
        return False
    if all(map(is_number, roster.names)):
        # Choices can be numbered too, and a list of neighbors is all numbers.
        ids = [header[index] for index in matched]
        corner = source < len(header) and is_number(header[source])
        if corner and not (are_labels(ids, rising=True) and len(ids) == rows > 2):
            return False
        if len(matched) < 0.6 * rows or (
            (question or corner) and _lists_ids(grid.corner(matched), roster)
        ):
            return False
        return not corner or behaves_like_matrix(grid, matched)
    cells = [cell for row in grid.corner(matched) for cell in row if cell != "0"]
    names = sum(cell in roster.names and not is_value(cell) for cell in cells)
    if len({cell for cell in cells if not is_value(cell)}) > max(0.3 * len(cells), 3):
        return False
    return len(matched) >= 0.5 * min(rows, len(header) - 1) and names <= 0.3 * len(cells)


def _lists_ids(cells: Sequence[Row], roster: Roster) -> bool:
    values = {cell for row in cells for cell in row} - {"0"}
    return values <= roster.names and len(values) > 0.7 * len(roster.names)


def _label(grid: Grid, source: int, labelled: Sequence[int], first: int) -> dict[int, str]:
    """A column of names beside the numbers that the headings use."""
    if not all(map(is_number, present(grid.body.column(source)[:-3]))):
        return {}
    names = [i for i in labelled if i < first and not any(map(is_value, grid.body.column(i)))]
    return dict.fromkeys(names[:1], "label")


def _absentees(
    grid: Grid, matched: list[int], question: str, taken: set[int]
) -> tuple[list[int], list[int]]:
    """The columns that are nodes, with those of people who have no row, and those that may be."""
    header = grid.header
    said = Counter(cell for row in grid.corner(matched) for cell in row)
    numbered = all(is_number(header[index]) for index in matched)

    def fits(index: int) -> bool:
        name = without_question(header[index], question) if 0 <= index < len(header) else None
        if name is None or index in taken or headings.is_summary(name):
            return False
        # With a row to spare, a column of answers under a spoiled heading is that row's.
        spoiled = len(matched) + 1 == len(grid.body.rows) and (numbered or not name)
        if question or (numbered and is_number(name)):
            return True
        cells = {row[0] for row in grid.corner([index])}
        alike = cells <= said.keys() or (len(said) > 9 and all(map(is_number, cells)))
        if spoiled or not name:
            return spoiled and alike and len(cells) > 1
        return alike and not (numbered or headings.describes(name) or headings.is_index(name))

    known = set(matched)
    sure = [i for i in range(matched[0], matched[-1] + 1) if i in known or fits(i)]
    outer = []
    for index, step in ((matched[0] - 1, -1), (matched[-1] + 1, 1)):
        while fits(index):
            outer.append(index)
            index += step
    if question or numbered or len(sure) > len(matched):
        return sorted(sure + outer), []
    # At the edge, someone who was absent looks just like a trait such as "smokes".
    return sure, outer


def _noting_margins(grid: Grid, candidate: Candidate) -> Candidate:
    ignored = [
        h
        for h, role in zip(grid.header, candidate.reading.roles, strict=False)
        if h and role == "ignored"
    ]
    if not ignored:
        return candidate
    note = f"Ignored {counted(len(ignored), 'other column')}: {listed(ignored)}."
    return replace(candidate, notes=(note,))


def by_order(grid: Grid, fixed: Fixed) -> Iterator[Candidate]:
    """Square matrices whose columns are the rows' nodes in the same order."""
    header, body, insist = grid.header, grid.body, fixed.shape == "matrix"
    if not insist and headings.named_ends(header) and len(header) <= SMALL + 1:
        return
    totals = sum(headings.is_summary(row[0] or "".join(row[:2])) for row in body.rows[-2:])
    size = len(body.rows) - totals
    width = grid.width - sum(map(headings.is_summary, header[-2:]))
    uneven = len(set(map(len, body.rows))) > 1
    for lead in range(4):
        short = lead + size - width
        # Without a header, empty cells at the ends of all rows leave no trace.
        if size < 2 or short < 0 or short > (0 if header else uneven):
            continue
        targets = range(lead, lead + size)
        labels = [
            i for i in range(lead) if are_labels(body.column(i)[:size], size <= SMALL or not header)
        ]
        if (lead and not labels) or (header and not is_top(header, lead, size, fixed)):
            continue
        values = {cell for row in grid.corner(targets) for cell in row}
        # A word or two is a slip, or an answer in words. More are labels, or another table.
        words = [cell for cell in values if not (is_value(cell) or is_no_one(cell))]
        if len(words) > min(2, len(values) / 2) and not (
            header and lead and len(values) <= 5 < size
        ):
            continue
        if not (insist or behaves_like_matrix(grid, targets)):
            continue
        names = [i for i in labels if not is_number(body.column(i)[0])] or labels
        points = {
            "it is a square of values": 24.0 - 3 * (lead > 1),
            "it has no labels": 3.0 * (not header and not lead),
        }
        if (
            header
            and lead
            and not _has_one_kind(grid.corner(targets), header[lead:], body.column(names[0]))
        ):
            points["its diagonal stands out"] = -9.0
        elif (
            header and not lead and _are_events(header) and not _is_symmetric(grid.corner(targets))
        ):
            points["its columns are events"] = -9.0
        yield grid.candidate("matrix", dict.fromkeys(names[:1], "source"), targets, points)


def _are_events(top: Sequence[str]) -> bool:
    return all(_EVENT.fullmatch(headings.plain(heading)) for heading in top)


def _is_symmetric(cells: Sequence[Row]) -> bool:
    seen = range(min(len(cells), len(cells[0])))
    return all(cells[row][column] == cells[column][row] for row in seen for column in seen)


def _has_one_kind(cells: Sequence[Row], top: Sequence[str], left: Sequence[str]) -> bool:
    """Whether the columns are the rows again, and not as many events as there are people."""
    seen = range(min(len(cells), len(cells[0])))
    even = len({cells[node][node] for node in seen}) == 1
    if _is_symmetric(cells) or list(left[: len(top)]) == [name[1:] for name in top]:
        return True
    if all(map(is_moment, top)):
        return False
    words = list(map(headings.plain, top))
    initials = sum(a[:1].casefold() == b[:1] for a, b in zip(left, words, strict=False))
    if initials > 0.7 * len(top) or all(map(_PLACEHOLDER.fullmatch, words)):
        return even
    # Under other names, only an empty diagonal speaks for one kind of node.
    return even and cells[0][0] == "0" and not _are_events(top)
