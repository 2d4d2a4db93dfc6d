"""Readings with a cell for each pair: matrices, survey grids, and people by events."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from compute.limits import MIN_NODES
from compute.reading.cells import MISSING, is_moment, is_number, is_value, is_zero, present
from compute.reading.tables import headings
from compute.reading.tables.evidence import Candidate, Points
from compute.reading.tables.frames import split_header
from compute.reading.tables.names import Roster, without_question
from compute.reading.tables.proposals.codes import is_no_one
from compute.reading.tables.reading import Fixed, Span, TableReading
from compute.reading.tables.table import Row, Table
from compute.wording import counted, listed

_CORNER = 200
_MOST_LEADING = 12
# Up to this size, a square of numbers could just as well be a short edge list.
_SMALL = 5


@dataclass(frozen=True)
class Grid:
    """A table within one span, with or without a row of labels on top."""

    span: Span
    header: Row
    body: Table

    @cached_property
    def width(self) -> int:
        return max(self.body.width, len(self.header))

    def candidate(
        self, shape: str, leading: dict[int, str], targets: Sequence[int], points: Points
    ) -> Candidate:
        roles = leading | dict.fromkeys(targets, "target")
        every = tuple(roles.get(i, "ignored") for i in range(max(self.width, max(roles) + 1)))
        return Candidate(TableReading(shape, self.span, bool(self.header), every), points)

    def corner(self, columns: Sequence[int]) -> list[Row]:
        """The first rows' cells in the first of `columns`, with "0" for all that are empty."""
        return [
            tuple(_plain(row[c]) if c < len(row) else "0" for c in columns[:_CORNER])
            for row in self.body.rows[:_CORNER]
        ]


def _plain(cell: str) -> str:
    return "0" if cell in MISSING or is_zero(cell) else cell


def propose(table: Table, span: Span, fixed: Fixed) -> Iterator[Candidate]:
    for has_header in (True, False) if fixed.header is None else (fixed.header,):
        grid = Grid(span, *split_header(table, has_header, grid=True))
        if not grid.body.rows:
            continue
        if fixed.shape != "two-mode" and len(grid.body.rows) <= 4 * grid.width + _SMALL:
            yield from _by_names(grid) if has_header else ()
            yield from _by_order(grid, fixed)
        if fixed.shape != "matrix":
            yield from _two_mode(grid, fixed)


def _name_columns(grid: Grid) -> list[int]:
    """Columns that could hold the rows' labels: filled, and seldom the same twice."""
    found = []
    for index in dict.fromkeys([*range(min(grid.width, _MOST_LEADING)), grid.width - 1]):
        cells = [cell for cell in grid.body.column(index) if cell]
        if len(set(cells)) > max(0.7 * len(grid.body.rows), 1) and not is_moment(cells[0]):
            found.append(index)
    return found


def _by_names(grid: Grid) -> Iterator[Candidate]:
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
    if len(matched) < MIN_NODES:
        return False
    if all(map(is_number, roster.names)):
        # Choices can be numbered too, and a list of neighbors is all numbers.
        ids = [header[index] for index in matched]
        corner = source < len(header) and is_number(header[source])
        if corner and not (_are_labels(ids, rising=True) and len(ids) == rows > 2):
            return False
        if len(matched) < 0.6 * rows or (
            (question or corner) and _lists_ids(grid.corner(matched), roster)
        ):
            return False
        return not corner or _behaves_like_matrix(grid, matched)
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
        if not name or index in taken or headings.is_summary(name):
            return False
        if question or (numbered and is_number(name)):
            return True
        cells = {row[0] for row in grid.corner([index])}
        alike = cells <= said.keys() or (len(said) > 9 and all(map(is_number, cells)))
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


def _by_order(grid: Grid, fixed: Fixed) -> Iterator[Candidate]:
    """Square matrices whose columns are the rows' nodes in the same order."""
    header, body, insist = grid.header, grid.body, fixed.shape == "matrix"
    if not insist and headings.named_ends(header) and len(header) <= _SMALL + 1:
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
            i
            for i in range(lead)
            if _are_labels(body.column(i)[:size], size <= _SMALL or not header)
        ]
        if (lead and not labels) or (header and not _is_top(header, lead, size, fixed)):
            continue
        values = {cell for row in grid.corner(targets) for cell in row}
        # A word or two is a slip, or an answer in words. More are labels, or another table.
        words = [cell for cell in values if not (is_value(cell) or is_no_one(cell))]
        if len(words) > min(2, len(values) / 2) and not (
            header and lead and len(values) <= 5 < size
        ):
            continue
        if not (insist or _behaves_like_matrix(grid, targets)):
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
        yield grid.candidate("matrix", dict.fromkeys(names[:1], "source"), targets, points)


def _is_top(header: Row, lead: int, size: int, fixed: Fixed) -> bool:
    top = header[lead : lead + size]
    if "" in top:
        return False
    if fixed.header or (lead and header[0] in MISSING):
        return True
    if lead and is_number(header[0]) and size <= 2:
        return False
    return _are_labels(top, rising=size <= _SMALL or is_number(header[0]))


def _are_labels(cells: Sequence[str], rising: bool) -> bool:
    if not all(map(is_value, present(cells))):
        named = sum(map(is_number, cells)) <= len(cells) / 2 and not is_moment(cells[0])
        return named and len(set(cells)) > 0.7 * len(cells)
    # Numbers are labels only if they are ids: whole and distinct.
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in cells):
        return False
    ids = [int(cell) for cell in cells]
    return len(set(ids)) == len(ids) and (not rising or ids == sorted(ids))


def _has_one_kind(cells: Sequence[Row], top: Sequence[str], left: Sequence[str]) -> bool:
    """Whether the columns are the rows again, and not as many events as there are people."""
    seen = range(min(len(cells), len(cells[0])))
    even = len({cells[node][node] for node in seen}) == 1
    symmetric = all(cells[row][column] == cells[column][row] for row in seen for column in seen)
    return even or symmetric or list(left[: len(top)]) == [name[1:] for name in top]


def _behaves_like_matrix(grid: Grid, columns: Sequence[int]) -> bool:
    cells, size = grid.corner(columns), len(columns)
    seen = range(min(len(cells), len(cells[0])))
    entries = {cell for row in cells for cell in row}
    if all(entry in ("0", "1") or not is_number(entry) for entry in entries):
        return all(map(is_value, entries)) or size > _SMALL
    rows = [row[columns[0] :] for row in grid.body.rows[:_CORNER]]
    widths = [len(row) for row in rows]
    if len(set(widths)) > 1 and size > _SMALL:
        lower_triangle = widths == list(range(widths[0], widths[0] + len(widths)))
        # A list of neighbors may name node 0, but only once in a row.
        gaps = any("" in row or sum(map(is_zero, row)) > 1 for row in rows)
        return lower_triangle or gaps
    if size > _SMALL and widths[0] >= size:
        return True
    hollow = all(cells[node][node] == "0" for node in seen)
    symmetric = all(cells[row][column] == cells[column][row] for row in seen for column in seen)
    full = len(set(widths)) == 1 or any("" in row for row in rows)
    return full and size > 2 and (hollow or symmetric)


def _two_mode(grid: Grid, fixed: Fixed) -> Iterator[Candidate]:
    """A block of marks or counts whose columns are not its rows, such as people by clubs."""
    header, body, insist = grid.header, grid.body, fixed.shape == "two-mode"
    if not insist and (len(body.rows) < 2 or headings.named_ends(header)):
        return
    rows = body.sample(_CORNER)
    width = min(grid.width, _CORNER)
    cells = [[_plain(row[i]) if i < len(row) else "0" for row in rows] for i in range(width)]
    labels = [i for i in range(min(width, 4)) if _are_labels(_raw(rows, i), rising=not header)]
    labels = [i for i in labels if i == 0 or not is_number(cells[i][0])]
    source = next((i for i in labels if not is_number(cells[i][0])), labels[0] if labels else None)

    def holds_marks(index: int) -> bool:
        heading = header[index] if index < len(header) else ""
        trait = headings.is_summary(heading) or headings.plain(heading) in ("age", "sex", "gender")
        return not trait and (index >= width or all(map(is_value, set(cells[index]))))

    targets = [i for i in range(max(labels, default=-1) + 1, grid.width) if holds_marks(i)]
    top = [header[index] for index in targets if index < len(header)]
    if len(targets) < 2 or (header and not _is_top(header, targets[0], len(top), fixed)):
        return
    block = [cells[index] for index in targets if index < width]
    said = Counter(cell for column in block for cell in column)
    if not insist and (
        _has_two_ends(cells) or not _looks_like_incidence(block, said, rows, source is not None)
    ):
        return
    leading = {} if source is None else {source: "source"}
    points = {"it is a block of marks": 16.0 + 2.5 * bool(header)}
    doubt = (
        f"This table has {counted(len(body.rows), 'row')} and {counted(len(targets), 'column')} "
        "of values. An adjacency matrix must be square, with the same nodes on both sides, so "
        "this may be people by events."
    )
    yield replace(grid.candidate("two-mode", leading, targets, points), doubt=doubt, two_kinds=True)


def _has_two_ends(columns: Sequence[Sequence[str]]) -> bool:
    """Whether two columns draw on the same names, as an edge list with many measures does."""
    named = [set(cells) for cells in columns[:12] if cells.count("0") < 0.2 * len(cells)]
    named = [names for names in named if len(names) > 4]
    return any(len(one & other) > 1 for one, other in combinations(named, 2))


def _raw(rows: Sequence[Row], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def _looks_like_incidence(
    block: Sequence[Sequence[str]], said: Counter[str], rows: Sequence[Row], labelled: bool
) -> bool:
    if len(block) < (3 if labelled else 4) and not (labelled and len(said) == 2):
        return False
    if sum("0" in column and len(set(column)) > 1 for column in block) < 0.7 * len(block):
        return False
    if len(said) == 2 or (len(said) <= 4 and said["0"]):
        return "0" in said
    if said["0"] < 0.25 * said.total():
        return False
    # Choices are packed to the left and never repeat in a row. Counts are neither.
    across = list(zip(*block, strict=True))
    gaps = sum(
        "0" in row[: max((i for i, c in enumerate(row) if c != "0"), default=0)] for row in across
    )
    ids_first = not labelled and all(column.count("0") < 0.2 * len(rows) for column in block[:2])
    return gaps > 0.4 * len(across) and not ids_first and block[0].count("0") > 0.1 * len(rows)
