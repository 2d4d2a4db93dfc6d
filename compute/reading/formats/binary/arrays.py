"""The network among a file's arrays: a square one is a matrix, and any other a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Parts
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.table import Table, collect_rows, trimmed
from largesse.compute.reading.ties import matrix_ties, numbered
from largesse.compute.support.errors import ReadError
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import quoted

_NETWORK_NAME = re.compile(r"adj|net|graph|edge|(^|\.)[AWG]($|_)", re.IGNORECASE)


@dataclass(frozen=True)
class Array:
    """A 2-D array: dense if `coordinates` is `None`, else values at (rows, columns).

    A dense one may hold text, and then may start with a row of headings.
    """

    name: str
    shape: tuple[int, int]
    values: np.ndarray
    coordinates: tuple[Ints, Ints] | None = None

    def entries(self) -> tuple[Ints, Ints, Floats]:
        if self.coordinates is not None:
            return *self.coordinates, self.values.astype(np.float64)
        require_records(int(np.count_nonzero(self.values)), "matrix entries")
        rows, columns = np.nonzero(self.values)
        return rows, columns, self.values[rows, columns].astype(np.float64)


def sparse_array(
    name: str, shape: tuple[int, int], rows: Ints, columns: Ints, values: np.ndarray
) -> Array:
    """Raises `ValueError` if the entries do not fit the shape."""
    for indices, size in zip((rows, columns), shape, strict=True):
        if indices.shape != (len(values),) or ((indices < 0) | (indices >= size)).any():
            raise ValueError("an entry lies outside the matrix")
    return Array(name, shape, values, (rows, columns))


def array_parts(arrays: Sequence[Array], kind: str, file: str, advice: str) -> Parts:
    """`kind` is the file's word for an array. `advice` is for a file without any."""
    usable = {each.name: each for each in arrays if _is_usable(each)}
    if not usable:
        found = [f"{quoted(a.name)} is {a.shape[0]:,} by {a.shape[1]:,}" for a in arrays[:3]]
        raise ReadError(
            f"The {file} holds no square matrix of real numbers and no list of ties"
            + (f": {', '.join(found)}." if found else f". {advice}")
        )
    best = max(usable.values(), key=_promise)
    return Parts(kind, list(usable), best.name, lambda name: _content(usable[name]))


def _content(array: Array) -> Ties | Table:
    if not _is_matrix(array):
        return _table(array)
    labels = numbered(array.shape[0])
    with np.errstate(all="ignore"):
        rows, columns, values = array.entries()

    def place(entry: int) -> str:
        return f"Row {rows[entry] + 1:,}, column {columns[entry] + 1:,} of {quoted(array.name)}"

    return matrix_ties(labels, rows, columns, values, place)


def _is_text(array: Array) -> bool:
    return array.values.dtype.kind == "U"


def _is_matrix(array: Array) -> bool:
    return array.shape[0] == array.shape[1] > 1 and not _is_text(array)


def _lists_ties(array: Array) -> bool:
    """Whether there is a row for each tie, or in an array of two rows a column."""
    height, width = array.shape
    if array.coordinates is not None or not (height == 2 < width or 2 <= width <= min(height, 3)):
        return False
    if _is_text(array):
        return True
    with np.errstate(all="ignore"):
        ends = _upright(array.values)[:, :2].astype(np.float64)
        return bool((ends == ends.round()).all() and ends.max() > 1)


def _upright(values: np.ndarray) -> np.ndarray:
    return values.T if len(values) == 2 < values.shape[1] else values


def _is_usable(array: Array) -> bool:
    # A sparse rectangle is written out in full, so its entries must justify its size.
    is_table = min(array.shape) >= MIN_NODES and max(array.shape) <= 10 * array.values.size
    return _is_matrix(array) or _lists_ties(array) or is_table


def _promise(array: Array) -> tuple[bool, bool, bool, bool, int]:
    matrix, size = _is_matrix(array), max(array.shape)
    named = bool(_NETWORK_NAME.search(array.name))
    return size > 2, matrix or _lists_ties(array), matrix, named, size


def _table(array: Array) -> Table:
    require_records(max(array.shape), "rows")
    require_records(array.shape[0] * array.shape[1] // 3, "rows of three cells")
    values = array.values
    if array.coordinates is not None:
        values = np.zeros(array.shape)
        with np.errstate(all="ignore"):
            np.add.at(values, array.coordinates, array.values)
    rows = (trimmed(map(_text, row)) for row in _upright(values).tolist())
    table = collect_rows((line, row) for line, row in enumerate(rows, 1) if row)
    turned = ", with a row for each of its columns" if array.shape[0] == 2 else ""
    note = f"Read {quoted(array.name)} as a table{turned}."
    return Table(table.rows, table.lines, notes=(note,))


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(int(value) if isinstance(value, bool) else value)
