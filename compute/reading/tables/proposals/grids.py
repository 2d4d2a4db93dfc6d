"""Readings with a cell for each pair: matrices, survey grids, and people by events."""

from collections.abc import Iterator

from largesse.compute.reading.cells import is_zero
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.frames import split_header
from largesse.compute.reading.tables.proposals.blocks import CORNER, SMALL, Grid, zeroed
from largesse.compute.reading.tables.proposals.incidence import people_by_events
from largesse.compute.reading.tables.proposals.matrices import by_names, by_order
from largesse.compute.reading.tables.reading import Fixed, Span
from largesse.compute.reading.tables.table import Table


def propose(table: Table, span: Span, fixed: Fixed) -> Iterator[Candidate]:
    if fixed.shape is None and holds_lists(table):
        return
    for has_header in (True, False) if fixed.header is None else (fixed.header,):
        grid = Grid(span, *split_header(table, has_header, grid=True))
        if not grid.body.rows:
            continue
        grid = _without_totals(grid)
        if fixed.shape != "two-mode" and len(grid.body.rows) <= 4 * grid.width + SMALL:
            yield from by_names(grid) if has_header else ()
            yield from by_order(grid, fixed)
        if fixed.shape != "matrix":
            yield from people_by_events(grid, fixed)


def _without_totals(grid: Grid) -> Grid:
    """A last row that adds up or counts the cells above it is no node, whatever it is called."""
    *rows, last = grid.body.rows[:CORNER]
    if len(rows) < 3 or len(grid.body.rows) > CORNER or headings.is_summary(last[0]):
        return grid
    totals = {
        index: int(cell)
        for index, cell in enumerate(last[1:CORNER], 1)
        if cell.isdecimal() and len(cell) < 9
    }
    agreeing = 0
    for index, total in totals.items():
        marks = [row[index] for row in rows if index < len(row) and zeroed(row[index]) != "0"]
        agreeing += total in (
            len(marks),
            sum(int(m) for m in marks if m.isdecimal() and len(m) < 9),
        )
    if agreeing < max(0.8 * len(totals), 3) or sum(total > 1 for total in totals.values()) < 3:
        return grid
    end = grid.body.lines[-2]
    return Grid((grid.span[0], end), grid.header, grid.body.between(1, end))


def holds_lists(table: Table) -> bool:
    """Whether the rows list other rows' names, packed to the left, in place of values."""
    rows = table.rows[:CORNER]
    heads = {row[0] for row in table.sample()}
    cells = [cell for row in rows[1:] for cell in row[1:CORNER]]
    packed = sum("" not in row and len(set(row)) == len(row) for row in rows)
    # Ranks from 1 up look the same, but leave the diagonal empty.
    hollow = all(node < len(row) and is_zero(row[node]) for node, row in enumerate(rows))
    listing = sum(cell in heads for cell in cells) >= 0.8 * len(cells)
    return listing and packed > 0.9 * len(rows) and not hollow
