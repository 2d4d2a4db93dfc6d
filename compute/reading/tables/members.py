"""Rows that list who was together: a group that was sighted, or a pair in one cell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import MISSING
from largesse.compute.reading.columns import columns_at
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.reading import TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.reading.tables.tie_columns import row_columns
from largesse.compute.reading.ties import named_ties
from largesse.compute.reading.weights import on_lines, weights_in
from largesse.compute.support.errors import ReadError

# The later a mark, the likelier it is to stand within a name.
_MARKS = [
    re.compile(marks)
    for marks in (
        r"[;|\n；]",
        r"[,、，&+]|\sand\s",
        r"<?-+>|[→↔]|--|\s[-–—]\s|\s(?:x|vs\.?|to|with)\s",
        r"[/:~–—]",
        "-",
        "_",
        r"\.",
        r"\s+",
    )
]
_CELLS_COMPARED = 500


def members_of(cells: Sequence[str]) -> list[list[str]]:
    """The names in each cell, cut at the one kind of mark that the column uses."""
    filled = [cell for cell in cells if cell not in MISSING]
    some = filled[:: len(filled) // _CELLS_COMPARED + 1]
    used = (x for x in _MARKS if sum(bool(x.search(cell)) for cell in some) > 0.3 * len(some))
    mark = next(used, _MARKS[0])
    parts = {cell: mark.split(cell.strip("[](){}")) for cell in set(filled)}
    names = {
        cell: [name for part in each if (name := part.strip(" \xa0'\"")) not in MISSING]
        for cell, each in parts.items()
    }
    return [names.get(cell, []) for cell in cells]


def groups_in(body: Table, reading: TableReading) -> list[list[str]]:
    columns = [body.column(index) for index in reading.columns("members")]
    rows = members_of(columns[0]) if len(columns) == 1 else zip(*columns, strict=True)
    blanks = MISSING | reading.no_one
    return [[name for name in dict.fromkeys(row) if name not in blanks] for row in rows]


def member_ties(header: Row, body: Table, reading: TableReading) -> Ties:
    """Each two of a row's members are tied."""
    groups = groups_in(body, reading)
    if header in body.rows:
        groups = [[] if row == header else x for row, x in zip(body.rows, groups, strict=True)]
    counts = np.array([len(group) * (len(group) - 1) // 2 for group in groups])
    if not counts.any():
        raise ReadError("No row lists two members.")
    require_records(int(counts.sum()), "pairs")
    sources, targets = zip(*(x for group in groups for x in combinations(group, 2)), strict=True)
    rows = np.repeat(np.arange(len(groups)), counts)
    weights = None
    if (column := reading.column("weight")) is not None:
        cells = list(map(body.column(column).__getitem__, rows.tolist()))
        lines = on_lines(np.asarray(body.lines)[rows])
        weights = weights_in(cells, lines, semicolons=body.separator == "semicolon")
    ties = named_ties(sources, targets, weights, lone=list(chain.from_iterable(groups)))
    columns = columns_at(row_columns(header, body, body.width, reading, ()), rows)
    # The order within a pair may be a direction, but not that within a larger group.
    return replace(ties, columns=columns, mutual=bool(counts.max() > 1))
