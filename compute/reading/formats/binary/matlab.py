"""The network in a MATLAB file: a square matrix, or else an array with a row for each tie."""

import re

from compute.errors import ReadError
from compute.reading.content import Format, Parts, Source
from compute.reading.formats.binary.matfile import Variable, is_mat_file, read_variables
from compute.reading.sizes import require_records
from compute.reading.tables.table import Table
from compute.reading.ties import Ties, matrix_ties, numbered
from compute.wording import quoted

_ADJACENCY_NAME = re.compile(r"adj|net|graph|(^|\.)[AWG]($|_)", re.IGNORECASE)


def _read(source: Source) -> Parts:
    variables = read_variables(source.data)
    usable = {v.name: v for v in variables if _is_square(v) or _is_edge_array(v)}
    if not usable:
        found = [f"{quoted(v.name)} is {v.shape[0]:,} by {v.shape[1]:,}" for v in variables[:3]]
        raise ReadError(
            "The MATLAB file holds no square matrix of real numbers"
            + (f": {', '.join(found)}." if found else ". Save adjacency(G), not a graph object.")
        )
    best = max(usable.values(), key=_promise)
    return Parts("variable", list(usable), best.name, lambda name: _content(usable[name]))


def _content(variable: Variable) -> Ties | Table:
    if not _is_square(variable):
        return _read_edge_array(variable)
    labels = numbered(variable.shape[0])
    rows, columns, values = variable.entries()

    def place(entry: int) -> str:
        return f"Row {rows[entry] + 1:,}, column {columns[entry] + 1:,} of {quoted(variable.name)}"

    return matrix_ties(labels, rows, columns, values, place)


def _is_square(variable: Variable) -> bool:
    return variable.shape[0] == variable.shape[1] > 1


def _is_edge_array(variable: Variable) -> bool:
    height, width = variable.shape
    if variable.coordinates is not None or width not in (2, 3) or height <= width:
        return False
    ends = variable.values[:1000, :2]
    return bool((ends == ends.round()).all() and ends.max() > 1)


def _promise(variable: Variable) -> tuple[bool, bool, bool, int]:
    named = bool(_ADJACENCY_NAME.search(variable.name))
    size = variable.shape[0]
    return size > 2, _is_square(variable), named, size


def _read_edge_array(variable: Variable) -> Table:
    require_records(variable.shape[0], "rows")
    note = f"Read {quoted(variable.name)} as a table, since it is not square."
    rows = [tuple(f"{value:.17g}" for value in row) for row in variable.values.tolist()]
    return Table(rows, range(1, len(rows) + 1), notes=(note,))


FORMAT = Format("mat", "MATLAB", _read, lambda source: is_mat_file(source.data), binary=True)
