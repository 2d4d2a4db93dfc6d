"""A matrix in JSON: a list of rows, with labels above it, left of it, both or neither."""

from typing import Any

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import is_number
from largesse.compute.reading.formats.declared import display_labels
from largesse.compute.reading.formats.nested.json_values import as_text
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.ties import matrix_ties, numbered


def as_matrix(document: list[Any]) -> Ties | None:
    if len(document) < 3 or not all(isinstance(row, list) and row for row in document):
        return None
    names, body = _without_labels(document)
    if len(body) < 3 or any(len(row) != len(body) for row in body):
        return None
    require_records(len(body) ** 2 // 10, "matrix entries")
    try:
        matrix = np.array(body, dtype=np.float64)
    except (OverflowError, TypeError, ValueError):
        return None
    if matrix.ndim != 2:
        return None
    # Three rows of three numbers could as well be three ties with their weights.
    plain = np.isin(matrix, (0, 1)).all() or not matrix.diagonal().any()
    if len(matrix) == 3 and not (plain or (matrix == matrix.T).all()):
        return None
    labels, notes = display_labels(numbered(len(body)), names or [None] * len(body))
    rows, columns = np.nonzero(matrix)
    first = 1 + len(document) - len(body)
    return matrix_ties(
        labels, rows, columns, matrix[rows, columns], lambda entry: f"Row {rows[entry] + first:,}"
    ).noting(*notes)


def _without_labels(rows: list[list[Any]]) -> tuple[list[str], list[list[Any]]]:
    """The labels above a matrix, left of it or both, and its values."""

    def worded(cells: list[Any]) -> bool:
        return all(isinstance(cell, str) and not is_number(cell) for cell in cells)

    top, below = rows[0], rows[1:]
    left = [row[0] for row in below]
    if top[-len(left) :] == left and (worded(left) or top[0] in ("", None)):
        return list(map(as_text, left)), [row[1:] for row in below]
    if len(top) == len(below) and worded(top):
        return list(map(as_text, top)), below
    if len(top) == len(rows) + 1 and worded([top[0], *left]):
        return list(map(as_text, [top[0], *left])), [row[1:] for row in rows]
    return [], rows
