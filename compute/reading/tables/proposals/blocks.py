"""A block of values, and the tests of its labels that all grid readings share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from largesse.compute.reading.cells import MISSING, is_moment, is_number, is_value, is_zero, present
from largesse.compute.reading.tables.evidence import Candidate, Points
from largesse.compute.reading.tables.proposals.codes import is_no_one
from largesse.compute.reading.tables.reading import Fixed, Span, TableReading
from largesse.compute.reading.tables.table import Row, Table

CORNER = 200
# Up to this size, a square of numbers could just as well be a short edge list.
SMALL = 5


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
            tuple(zeroed(row[c]) if c < len(row) else "0" for c in columns[:CORNER])
            for row in self.body.rows[:CORNER]
        ]


def zeroed(cell: str) -> str:
    return "0" if cell in MISSING or is_zero(cell) else cell


def is_top(header: Row, lead: int, size: int, fixed: Fixed) -> bool:
    top = header[lead : lead + size]
    if "" in top or sum(map(is_no_one, top)) > 1:
        return False
    if fixed.header or (lead and header[0] in MISSING):
        return True
    if lead and is_number(header[0]) and size <= 2:
        return False
    return are_labels(top, rising=size <= SMALL or is_number(header[0]))


def are_labels(cells: Sequence[str], rising: bool) -> bool:
    if not all(map(is_value, present(cells))):
        named = sum(map(is_number, cells)) <= len(cells) / 2 and not is_moment(cells[0])
        return named and len(set(cells)) > 0.7 * len(cells)
    # Numbers are labels only if they are ids: whole and distinct.
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in cells):
        return False
    ids = [int(cell) for cell in cells]
    return len(set(ids)) == len(ids) and (not rising or ids == sorted(ids))


def behaves_like_matrix(grid: Grid, columns: Sequence[int]) -> bool:
    cells, size = grid.corner(columns), len(columns)
    seen = range(min(len(cells), len(cells[0])))
    entries = {cell for row in cells for cell in row}
    if all(entry in ("0", "1") or not is_number(entry) for entry in entries):
        return all(map(is_value, entries)) or size > SMALL
    rows = [row[columns[0] :] for row in grid.body.rows[:CORNER]]
    widths = [len(row) for row in rows]
    if len(set(widths)) > 1 and size > SMALL:
        lower_triangle = widths == list(range(widths[0], widths[0] + len(widths)))
        # A list of neighbors may name node 0, but only once in a row.
        gaps = any("" in row or sum(map(is_zero, row)) > 1 for row in rows)
        return lower_triangle or gaps
    if size > SMALL and widths[0] >= size:
        return True
    hollow = all(cells[node][node] == "0" for node in seen)
    symmetric = all(cells[row][column] == cells[column][row] for row in seen for column in seen)
    full = len(set(widths)) == 1 or any("" in row for row in rows)
    return full and size > 2 and (hollow or symmetric)
