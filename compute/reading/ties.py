"""What every reader produces: pairs of nodes as the file has them, before cleaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from compute.errors import ReadError
from compute.reading.attempt import Attempt, quoted
from compute.reading.cells import MISSING, is_number, is_whole, to_numbers, without_guard
from compute.reading.sizes import require_nodes, require_records
from compute.types import Floats, Ints
from compute.wording import counted

# Names the place of a pair in the file, given its position among the pairs: "Line 7".
Place = Callable[[int], str]


@dataclass(frozen=True)
class Ties:
    """`sources` and `targets` index `labels`. `values` is `None` in a file without weights."""

    labels: Sequence[str]
    sources: Ints
    targets: Ints
    values: Floats | None = None
    directed: bool = False


def on_lines(lines: Sequence[int] | Ints) -> Place:
    return lambda pair: f"Line {lines[pair]:,}"


def numbered(count: int) -> list[str]:
    require_nodes(count)
    return [str(node) for node in range(1, count + 1)]


def positions_of(names: Sequence[str], positions: dict[str, int]) -> Ints:
    return np.fromiter(map(positions.__getitem__, names), np.int64, len(names))


def named_ties(
    sources: Sequence[str],
    targets: Sequence[str],
    values: Floats | None = None,
    *,
    lone: Sequence[str] = (),
    directed: bool = False,
) -> Ties:
    """Ties between the names in a table. `lone` adds nodes that may have none."""
    names = list(dict.fromkeys([*sources, *targets, *lone]))
    # A column with gaps comes out of pandas as 3.0 while the one beside it still says 3.
    dotted = [name for name in names if "." in name]
    respell = all(is_whole(name) for name in dotted if is_number(name))
    spellings = {name: str(int(float(name))) for name in dotted if respell and is_whole(name)}
    spellings |= {name: without_guard(name) for name in names if name.startswith("'")}
    labels: dict[str, int] = {}
    positions = {name: labels.setdefault(spellings.get(name, name), len(labels)) for name in names}
    require_nodes(len(labels))
    first, second = positions_of(sources, positions), positions_of(targets, positions)
    return Ties(list(labels), first, second, values, directed)


def checked_weights(cells: Sequence[str], place: Place, attempt: Attempt) -> Floats:
    """The cells as numbers. With weights on, a bad one is refused; with them off it is NaN."""
    values = to_numbers(cells, attempt)
    require_usable(values, place, attempt, cells)
    return values


def require_usable(
    values: Floats, place: Place, attempt: Attempt, cells: Sequence[str] | None = None
) -> None:
    attempt.show(has_weights=True)
    if not attempt.options.weighted:
        return
    bad = np.flatnonzero(~np.isfinite(values) | (values < 0))
    if len(bad):
        pair = int(bad[0])
        cell = f"{values[pair]:g}" if cells is None else cells[pair]
        fault = "is negative" if values[pair] < 0 else "is not a number"
        if cell in MISSING and not cell.endswith(("!", "?")):
            fault = "is missing"
        shown = f" {quoted(cell)}" if cell else ""
        raise ReadError(f"{place(pair)}: the weight{shown} {fault}. Fix it or turn weights off.")


def optional_weights(cells: Sequence[str | None], place: Place, attempt: Attempt) -> Floats | None:
    """Weights in a format where a tie may leave its weight out, which then is 1."""
    absent = cells.count(None)
    if absent == len(cells):
        return None
    if absent and attempt.options.weighted:
        attempt.note(f"Gave weight 1 to {counted(absent, 'tie')} without a weight.")
    return checked_weights(["1" if cell is None else cell for cell in cells], place, attempt)


def matrix_ties(
    labels: Sequence[str], rows: Ints, columns: Ints, values: Floats, place: Place, attempt: Attempt
) -> Ties:
    """Ties from a matrix's entries. A symmetric matrix gives each tie once, not twice."""
    if unknown := int(np.count_nonzero(np.isnan(values) & (rows != columns))):
        attempt.note(f"Took {counted(unknown, 'missing value')} in the matrix as no tie.")
    values = np.where(np.isnan(values), 0.0, values)
    require_usable(values, place, attempt)
    filled = values != 0
    rows, columns, values = rows[filled], columns[filled], values[filled]
    require_records(len(values), "matrix entries")
    binary = bool((values == 1).all())
    attempt.show(has_weights=not binary)

    matrix = sparse.coo_array((values, (rows, columns)), shape=(len(labels),) * 2).tocsr()
    # Rounding can leave the two halves of a computed matrix a last digit apart.
    symmetric = not (abs(matrix - matrix.T) > 1e-9 * abs(matrix)).nnz
    triangular = bool((rows <= columns).all() or (rows >= columns).all())
    if symmetric:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    return Ties(labels, rows, columns, None if binary else values, not (symmetric or triangular))
