"""A matrix, or a table of people by events, under a reading. Nothing is guessed here."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from largesse.compute.population.ties import Column, Ties
from largesse.compute.reading.cells import (
    MISSING,
    is_number,
    plain_spaces,
    to_numbers,
    without_guard,
)
from largesse.compute.reading.columns import columns_at, listed_column
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.names import Roster, usual_question, without_question
from largesse.compute.reading.tables.reading import TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.reading.tables.tie_columns import table_columns
from largesse.compute.reading.ties import matrix_ties, numbered, positions_of, two_mode_labels
from largesse.compute.reading.weights import on_lines
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted, listed, quoted

# The commonest spellings, which spare a large matrix a closer look at most of its cells.
ZEROS = frozenset({"0", "0.0", "0,0", "", "0.000000000000000000e+00"})


def grid_ties(header: Row, body: Table, reading: TableReading) -> Ties:
    columns = reading.columns("target")
    top = [_name(header[c]) if c < len(header) else "" for c in columns] if header else []
    notes: list[str] = []
    body, left = _node_rows(header, body, reading, top, notes)
    if reading.shape == "two-mode":
        left, top = _two_kinds(left or numbered(len(body.rows)), top, len(columns), notes)
    else:
        left, top = _one_kind(left, top, body, reading, notes)
    nodes = {name: node for node, name in enumerate(dict.fromkeys([*left, *top]))}
    require_nodes(len(nodes))
    row_nodes, column_nodes = positions_of(left, nodes), positions_of(top, nodes)
    rows, places, cells = _filled_cells(body, columns, reading.no_one)
    sources, targets = row_nodes[rows], column_nodes[places]
    lines = np.asarray(body.lines)[rows]
    values = _values(cells, sources != targets, lines, body)
    labels = _shown_names(list(nodes), left, body, reading)
    written = [listed_column("weight", cells)]
    if len(set(left)) < len(left):
        written += columns_at(_row_descriptions(header, body, reading), rows)
    ties = matrix_ties(labels, sources, targets, values, on_lines(lines), written)
    return ties.noting(*notes)


def _row_descriptions(header: Row, body: Table, reading: TableReading) -> list[Column]:
    """Where a node has several rows, the other columns tell them apart, as a wave does."""
    unused = {index + 1 for index in reading.columns("ignored", "time", "relation")}
    columns = [each for each in table_columns(header, body, body.width) if each.number in unused]
    nodes = body.column(reading.roles.index("source"))

    def is_layer(column: Column) -> bool:
        apart = len(set(zip(nodes, column.values, strict=True))) == len(nodes)
        return apart and len(set(column.values)) <= len(nodes) / 3

    columns = [replace(each, role="relation") if is_layer(each) else each for each in columns]
    if any(each.role for each in columns) or len(nodes) < 2 * len(set(nodes)):
        return columns
    turns = {node: count(1) for node in nodes}
    numbers = [str(next(turns[node])) for node in nodes]
    return [*columns, replace(listed_column("matrix", numbers), role="relation")]


def _name(cell: str) -> str:
    name = without_guard(cell if cell.isprintable() else plain_spaces(cell))
    return name.removesuffix(".0") if is_number(name) else name


def _node_rows(
    header: Row, body: Table, reading: TableReading, top: Sequence[str], notes: list[str]
) -> tuple[Table, list[str]]:
    """The rows that are nodes, and their names if they have any."""
    if (source := reading.column("source")) is None:
        return body, []
    names = list(map(_name, body.column(source)))
    columns, above = reading.columns("target"), set(top)

    def is_node(name: str, row: Row) -> bool:
        if name in above and name:
            return True
        remark = len(row) <= columns[0] and bool(above.intersection(names))
        return bool(name) and not (headings.is_summary(name) or remark or row == header)

    kept = [index for index, row in enumerate(body.rows) if is_node(names[index], row)]
    if not kept:
        raise ReadError(f"No row of the matrix has a name in column {source + 1}.")
    if len(kept) < len(names):
        skipped = [
            name for name, row in zip(names, body.rows, strict=True) if not is_node(name, row)
        ]
        which = f": {listed(named)}" if (named := list(filter(None, skipped))) else ""
        notes.append(f"Skipped {counted(len(skipped), 'row')} of the matrix without a node{which}.")
    rows, lines = [body.rows[i] for i in kept], [body.lines[i] for i in kept]
    return Table(rows, lines, body.separator), [names[index] for index in kept]


def _two_kinds(
    left: list[str], top: list[str], width: int, notes: list[str]
) -> tuple[list[str], list[str]]:
    top = [name or str(number) for number, name in enumerate(top or [""] * width, 1)]
    labels, naming = two_mode_labels(left, top)
    notes += naming
    return labels[: len(left)], labels[len(left) :]


def _one_kind(
    left: list[str], top: list[str], body: Table, reading: TableReading, notes: list[str]
) -> tuple[list[str], list[str]]:
    """The node of each row and of each column, in one spelling."""
    height, width = len(body.rows), len(reading.columns("target"))
    if left and top and (matched := _matched_by_name(left, top)):
        _require_distinct(matched)
        if len(set(left)) < len(left):
            notes.append("Some nodes have several rows, which were taken together.")
        if absent := [name for name in matched if name not in set(left)][:1000]:
            notes.append(f"Kept {counted(len(absent), 'column')} without a row: {listed(absent)}.")
        return left, matched
    if height != width:
        raise ReadError(
            f"An adjacency matrix must be square, but this one has {counted(height, 'row')} "
            f"and {counted(width, 'column')}."
        )
    if bool(left) != bool(top):
        notes.append("Only one side of the matrix has labels; took the other to be in that order.")
    # R turns 1 into X1 or V1 in column names only.
    elif differing := [(a, b) for a, b in zip(left, top, strict=True) if a not in (b, b[1:])]:
        notes.append(
            f"Row and column labels differ ({quoted(differing[0][0])}, {quoted(differing[0][1])}); "
            "took them to be the same nodes in the same order."
        )
    names = left or top or numbered(height)
    _require_distinct(names)
    return names, names


def _matched_by_name(left: list[str], top: list[str]) -> list[str] | None:
    """The columns' nodes, unless the headings do not name the rows."""
    roster = Roster(left)
    question = usual_question(top, roster)
    names = [without_question(heading, question) or heading for heading in top]
    if all(name[:1] == "X" and name[1:].isdecimal() for name in names):
        names = [roster.find(name) or name[1:] for name in names]
    found = [roster.find(name) for name in names]
    if 2 * sum(map(bool, found)) < min(len(roster.names), len(top)):
        return None
    # Where the two sides agree on the order, an unmatched pair is one name spelled in two ways.
    if len(left) == len(top) and all(f in (None, n) for f, n in zip(found, left, strict=True)):
        return left
    return [known or name for known, name in zip(found, names, strict=True)]


def _require_distinct(labels: Sequence[str]) -> None:
    if "" in labels:
        raise ReadError(f"Node {labels.index('') + 1:,} of the matrix has no label.")
    label, times = Counter(labels).most_common(1)[0]
    if times > 1:
        raise ReadError(f"The matrix uses the label {quoted(label)} {times} times. Rename them.")


def _filled_cells(
    body: Table, columns: Sequence[int], no_tie: frozenset[str]
) -> tuple[Ints, Ints, list[str]]:
    """The row, the place among `columns` and the text of each cell that may be a tie."""
    empty, place_of = ZEROS | no_tie, {column: place for place, column in enumerate(columns)}
    rows: list[int] = []
    places: list[int] = []
    cells: list[str] = []
    for index, row in enumerate(body.rows):
        filled = [c for c, cell in enumerate(row) if cell not in empty and c in place_of]
        rows += [index] * len(filled)
        places += [place_of[column] for column in filled]
        cells += [row[column] for column in filled]
        if not index % 100:
            require_records(len(cells), "matrix entries")
    return np.array(rows, np.int64), np.array(places, np.int64), cells


def _values(cells: list[str], off_diagonal: np.ndarray, lines: Ints, body: Table) -> Floats:
    """Among numbers a word is a fault. In a grid of words, each is a tie."""
    values, _ = to_numbers(cells, semicolons=body.separator == "semicolon")
    unread = np.flatnonzero(np.isnan(values) & off_diagonal).tolist()
    words = [entry for entry in unread if cells[entry] not in MISSING]
    if words and any(map(is_number, set(cells))):
        raise ReadError(
            f"Line {lines[words[0]]:,}: the matrix entry {quoted(cells[words[0]])} is not a number."
        )
    values[words] = 1.0
    return values


def _shown_names(ids: list[str], left: list[str], body: Table, reading: TableReading) -> list[str]:
    if (column := reading.column("label")) is None:
        return ids
    shown = dict(zip(left, map(_name, body.column(column)), strict=True))
    labels = [shown.get(node) or node for node in ids]
    return labels if len(set(labels)) == len(labels) else ids
