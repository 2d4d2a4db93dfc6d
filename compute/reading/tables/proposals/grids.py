"""Readings with a cell for each pair: matrices, survey grids, and people by events."""

from collections.abc import Iterator

from compute.reading.cells import is_zero
from compute.reading.tables.evidence import Candidate
from compute.reading.tables.frames import split_header
from compute.reading.tables.proposals.blocks import CORNER, SMALL, Grid
from compute.reading.tables.proposals.incidence import people_by_events
from compute.reading.tables.proposals.matrices import by_names, by_order
from compute.reading.tables.reading import Fixed, Span
from compute.reading.tables.table import Table


def propose(table: Table, span: Span, fixed: Fixed) -> Iterator[Candidate]:
    if fixed.shape is None and holds_lists(table):
        return
    for has_header in (True, False) if fixed.header is None else (fixed.header,):
        grid = Grid(span, *split_header(table, has_header, grid=True))
        if not grid.body.rows:
            continue
        if fixed.shape != "two-mode" and len(grid.body.rows) <= 4 * grid.width + SMALL:
            yield from by_names(grid) if has_header else ()
            yield from by_order(grid, fixed)
        if fixed.shape != "matrix":
            yield from people_by_events(grid, fixed)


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
