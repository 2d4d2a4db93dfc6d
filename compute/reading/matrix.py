"""Adjacency matrices in tables, with labels on top, on the left, on both sides or nowhere."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.errors import ReadError
from compute.reading import headings
from compute.reading.attempt import Attempt, quoted
from compute.reading.cells import MISSING, is_number, is_value, present, to_numbers
from compute.reading.sizes import require_records
from compute.reading.splitting import Row
from compute.reading.table import Table
from compute.reading.ties import Ties, matrix_ties, numbered
from compute.wording import counted

_ZEROS = frozenset({"0", "0.0", "0,0", "", "0.000000000000000000e+00"})
# Up to this size, a square of numbers could just as well be a short edge list.
_SMALL = 5


@dataclass(frozen=True)
class Layout:
    """Whether labels take up the top row, and whether they take up the left column."""

    top: bool
    left: bool


def find_layout(table: Table, header: bool | None, *, insist: bool) -> Layout | None:
    """The layout under which the table is a square matrix, if there is one."""
    if len(table.rows) > 2 * table.width + _SMALL and table.rows[0][0]:
        return None
    if not insist and (ends := headings.named_ends(table.rows[0])):
        # Among many nodes, two may be called i and j; those head a row as well.
        word = table.rows[0][ends[1]]
        if len(table.rows[0]) <= _SMALL or (len(word) > 1 and word not in table.column(0)):
            return None
    for top, left in ((True, True), (False, False), (True, False), (False, True)):
        layout = Layout(top, left)
        if header in (None, top) and _fits(table, layout, insist, header is not None):
            return layout
    return None


def _top_labels(table: Table, layout: Layout) -> Row:
    """The corner cell may be filled, empty or, as R writes it, absent."""
    first = table.rows[0]
    return first[1:] if layout.left and len(first) == len(table.rows) else first


def _fits(table: Table, layout: Layout, insist: bool, header_given: bool) -> bool:
    size = len(table.rows) - layout.top
    if size < 2 or table.width > size + layout.left:
        return False
    cells = [row[layout.left :] for row in table.rows[layout.top :][:200]]
    distinct = present(cell for row in cells for cell in row[:200])
    if sum(map(is_value, distinct)) <= len(distinct) / 2:
        return False
    left = table.column(0)[layout.top :]
    # A square of numbers may have no labels at all, so only rising ids count as labels there.
    square = len(table.rows[0]) == len(table.rows) and is_number(table.rows[0][0])
    rising = square or size <= _SMALL
    if layout.top:
        top = _top_labels(table, layout)
        if len(top) != size or "" in top:
            return False
        by_chance = square and not (size > 2 and _are_labels(top, rising))
        if layout.left and set(top) == set(left) and len(set(top)) == size and not by_chance:
            return True
        corner_free = layout.left and table.rows[0][0] in MISSING
        if not (header_given or corner_free or _are_labels(top, rising)):
            return False
    elif table.width < size + layout.left - (len(set(map(len, table.rows))) > 1):
        return False
    if layout.left and not _are_labels(left, rising):
        return False
    return insist or _behaves_like_matrix(cells, size)


def _are_labels(cells: Sequence[str], rising: bool) -> bool:
    if not all(map(is_value, present(cells))):
        return sum(map(is_number, cells)) <= len(cells) / 2
    # Numbers are labels only if they are ids: whole and distinct.
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in cells):
        return False
    ids = [int(cell) for cell in cells]
    return len(set(ids)) == len(ids) and (not rising or ids == sorted(ids))


def _behaves_like_matrix(cells: Sequence[Row], size: int) -> bool:
    def cell(row: int, column: int) -> str:
        text = cells[row][column] if column < len(cells[row]) else ""
        return "0" if text in _ZEROS or text in MISSING else text

    seen = range(len(cells))
    entries = [cell(row, column) for row in seen for column in seen]
    if all(entry in ("0", "1") or not is_number(entry) for entry in entries):
        return all(map(is_value, entries)) or size > _SMALL
    widths = [len(row) for row in cells]
    if len(set(widths)) > 1 and size > _SMALL:
        lower_triangle = widths == list(range(widths[0], widths[0] + len(widths)))
        # A list of neighbors may name node 0, but only once in a row.
        gaps = any("" in row or sum(text in _ZEROS for text in row) > 1 for row in cells)
        return lower_triangle or gaps
    if size > _SMALL and widths[0] == size:
        return True
    hollow = all(cell(node, node) == "0" for node in seen)
    symmetric = all(cell(row, column) == cell(column, row) for row in seen for column in seen)
    full = len(set(widths)) == 1 or any("" in row for row in cells)
    return full and size > 2 and (hollow or symmetric)


def refuse_oblong(table: Table, attempt: Attempt, *, insist: bool) -> None:
    """Refuse a block of numbers that is not square before it can pass for an edge list."""
    rows = table.rows[1:200]
    if not insist:
        if table.width <= 3 or len(rows) < 2 or headings.named_ends(table.rows[0]):
            return
        if headings.paired_headings(table.rows[0]) and len(table.rows) > 2 * table.width <= 10:
            return
        if all(row.count("0") < 2 for row in rows) and len(set(map(len, rows))) > 1:
            return  # Lists of neighbors that include a node 0.
        inner = [cell for row in rows for cell in row[1:200]]
        second = [row[1] for row in rows if len(row) > 1]
        ids_second = len(present(second) - {"0", "1"}) > 0.5 * len(set(second))
        if ids_second and sum(cell in _ZEROS for cell in second) < 0.2 * len(second):
            return
        if sum(cell in _ZEROS and cell != "" for cell in inner) < 0.3 * len(inner):
            return
    attempt.show(format="matrix")
    usual = Counter(map(len, table.rows)).most_common(1)[0][0]
    for line, row in zip(table.lines[1:], table.rows[1:], strict=True):
        if len(row) > usual and abs(len(table.rows) - usual) <= 1:
            raise ReadError(f"Line {line:,} of the matrix has {len(row)} cells, not {usual}.")
    raise ReadError(
        f"An adjacency matrix must be square and hold numbers, but this table has "
        f"{counted(len(table.rows), 'row')} and {counted(table.width, 'column')}, labels included. "
        "If it is not a matrix, set the Format option."
    )


def read_matrix(table: Table, layout: Layout, attempt: Attempt) -> Ties:
    body = table.below(int(layout.top))
    size = len(body.rows)
    top = _top_labels(table, layout) if layout.top else ()
    attempt.show(format="matrix", header=layout.top)
    attempt.show_rows(body.rows, ("", *top) if layout.left and top else top)
    labels = body.column(0) if layout.left else list(top) or numbered(size)
    _require_distinct(labels)
    node_of_column = np.arange(size)
    if top and set(top) == set(labels):
        position = {label: node for node, label in enumerate(labels)}
        node_of_column = np.array([position[label] for label in top])
    elif top:
        _note_unmatched(top, labels, attempt)
    elif size <= _SMALL and attempt.options.format is None:
        attempt.note(f"Read the table as a {size} by {size} adjacency matrix.")
    if layout.top != layout.left:
        attempt.note("Only one side of the matrix has labels; took the other to be in that order.")
    _refuse_cut_row(body, size + layout.left)

    rows: list[int] = []
    columns: list[int] = []
    cells: list[str] = []
    for node, row in enumerate(body.rows):
        entries = row[layout.left :]
        filled = [column for column, cell in enumerate(entries) if cell not in _ZEROS]
        rows += [node] * len(filled)
        columns += filled
        cells += [entries[column] for column in filled]
        if not node % 100:
            require_records(len(cells), "matrix entries")
    values = to_numbers(cells, attempt)
    for entry in np.flatnonzero(np.isnan(values)).tolist():
        if cells[entry] not in MISSING and rows[entry] != node_of_column[columns[entry]]:
            raise ReadError(
                f"Line {body.lines[rows[entry]]:,}: the matrix entry {quoted(cells[entry])} "
                "is not a number."
            )
    sources, targets = np.array(rows, dtype=np.int64), node_of_column[columns]
    return matrix_ties(
        labels, sources, targets, values, lambda pair: f"Line {body.lines[rows[pair]]:,}", attempt
    )


def _require_distinct(labels: Sequence[str]) -> None:
    if "" in labels:
        raise ReadError(f"Node {labels.index('') + 1:,} of the matrix has no label.")
    label, times = Counter(labels).most_common(1)[0]
    if times > 1:
        raise ReadError(f"The matrix uses the label {quoted(label)} {times} times. Rename them.")


def _note_unmatched(top: Row, left: Sequence[str], attempt: Attempt) -> None:
    # R turns 1 into X1 or V1, and "Mary Ann" into "Mary.Ann", in column names only.
    for above, beside in zip(top, left, strict=True):
        if headings.plain(beside) not in (headings.plain(above), headings.plain(above)[1:]):
            attempt.note(
                f"Row and column labels differ ({quoted(beside)}, {quoted(above)}); "
                "took them to be the same nodes in the same order."
            )
            return


def _refuse_cut_row(body: Table, width: int) -> None:
    """Where absent ties are written out as 0, one short row has lost cells."""
    short = [index for index, row in enumerate(body.rows) if len(row) < width]
    if len(short) != 1 or any("" in row for row in body.rows):
        return
    row = body.rows[short[0]]
    if "0" in row:
        raise ReadError(
            f"Line {body.lines[short[0]]:,} of the matrix has {len(row)} cells, not {width}."
        )
