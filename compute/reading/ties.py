"""What every reader produces: pairs of nodes as the file has them, before cleaning."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from compute.reading.cells import is_number, is_whole, plain_spaces, without_guard
from compute.reading.sizes import require_nodes, require_records
from compute.reading.weights import Place, Weights, checked_weights
from compute.types import Floats, Ints
from compute.wording import counted


@dataclass(frozen=True)
class Extras:
    """What our own exports hold besides ties.

    `groups` and the rows of `positions` follow the labels. `donations` has a row for each pair:
    what its source gives to its target, and what its target gives back.
    """

    groups: Sequence[str] | None = None
    positions: Floats | None = None
    donations: Floats | None = None


@dataclass(frozen=True)
class Ties:
    """`sources` and `targets` index `labels`. `weights` is `None` in a file without any.

    `left_out` names large parts of the file that the pairs do not cover: "12 of its 40 rows".
    """

    labels: Sequence[str]
    sources: Ints
    targets: Ints
    weights: Weights | None = None
    directed: bool = False
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    extras: Extras = Extras()

    def noting(self, *sentences: str) -> "Ties":
        return replace(self, notes=(*self.notes, *sentences))


def numbered(count: int, first: int = 1) -> list[str]:
    require_nodes(count)
    return [str(node) for node in range(first, first + count)]


def positions_of(names: Sequence[str], positions: dict[str, int]) -> Ints:
    return np.fromiter(map(positions.__getitem__, names), np.int64, len(names))


def named_ties(
    sources: Sequence[str],
    targets: Sequence[str],
    weights: Weights | None = None,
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
    spellings |= {name: without_guard(name) for name in names if "'" in name}
    spellings |= {name: plain_spaces(name) for name in names if not name.isprintable()}
    labels: dict[str, int] = {}
    positions = {name: labels.setdefault(spellings.get(name, name), len(labels)) for name in names}
    require_nodes(len(labels))
    first, second = positions_of(sources, positions), positions_of(targets, positions)
    return Ties(list(labels), first, second, weights, directed)


def matrix_ties(
    labels: Sequence[str], rows: Ints, columns: Ints, values: Floats, place: Place
) -> Ties:
    """Ties from a matrix's entries. A symmetric matrix gives each tie once, not twice."""
    notes = []
    if unknown := int(np.count_nonzero(np.isnan(values) & (rows != columns))):
        notes.append(f"Took {counted(unknown, 'missing value')} in the matrix as no tie.")
    values = np.where(np.isnan(values), 0.0, values)
    fault = checked_weights(values, place).fault
    filled = values != 0
    rows, columns, values = rows[filled], columns[filled], values[filled]
    require_records(len(values), "matrix entries")
    binary = bool((values == 1).all())

    matrix = sparse.coo_array((values, (rows, columns)), shape=(len(labels),) * 2).tocsr()
    # Rounding can leave the two halves of a computed matrix a last digit apart.
    symmetric = not (abs(matrix - matrix.T) > 1e-9 * abs(matrix)).nnz
    triangular = bool((rows <= columns).all() or (rows >= columns).all())
    if symmetric:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    weights = None if binary else Weights(values, fault=fault)
    return Ties(labels, rows, columns, weights, not (symmetric or triangular), tuple(notes))


def two_mode_labels(rows: Sequence[str], columns: Sequence[str]) -> tuple[list[str], list[str]]:
    """Distinct labels for the rows and then the columns, and a note if that took renaming."""
    require_nodes(len(rows) + len(columns))
    if set(rows).isdisjoint(columns):
        return [*rows, *columns], []
    note = "Rows and columns have names in common, so they are named A… and B…."
    return [*("A" + name for name in rows), *("B" + name for name in columns)], [note]
