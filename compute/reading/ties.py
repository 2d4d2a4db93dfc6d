"""Ties from what many formats hold: pairs of names, or a matrix."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from largesse.compute.population.ties import Column, Ties, Weights
from largesse.compute.reading.cells import is_number, is_whole, plain_spaces, without_guard
from largesse.compute.reading.columns import columns_at, mutual_rows, weight_column
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.reading.weights import Place, checked_weights
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted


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
    dotted = [name for name in names if "." in name or "+" in name]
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
    labels: Sequence[str],
    rows: Ints,
    columns: Ints,
    values: Floats,
    place: Place,
    written: Sequence[Column] = (),
) -> Ties:
    """Ties from a matrix's entries. A symmetric matrix gives each tie once, not twice.

    `written` has a row for each entry, and stands in for the column of their values.
    """
    notes = []
    if unknown := int(np.count_nonzero(np.isnan(values) & (rows != columns))):
        notes.append(f"Took {counted(unknown, 'missing value')} in the matrix as no tie.")
    values = np.where(np.isnan(values), 0.0, values)
    fault = checked_weights(values, place).fault
    filled = np.flatnonzero(values)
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
        filled = filled[upper]
    weights = None if binary else Weights(values, fault=fault)
    mutual = symmetric or triangular
    known = columns_at(written, filled) or (weight_column(values),)
    return Ties(
        labels, rows, columns, weights, not mutual, tuple(notes), mutual=mutual, columns=known
    )


def joined_weights(parts: Sequence[Ties]) -> Weights | None:
    if all(part.weights is None for part in parts):
        return None
    each = [part.weights or Weights(np.ones(len(part.sources))) for part in parts]
    return Weights(
        np.concatenate([weights.values for weights in each]),
        tuple(note for weights in each for note in weights.notes),
        next((weights.fault for weights in each if weights.fault), None),
    )


def stacked_ties(parts: Mapping[str, Ties], heading: str) -> Ties:
    """The rows of all parts, with the part's name and the weight as their columns."""
    every = list(parts.values())
    counts = [len(part.sources) for part in every]
    require_records(sum(counts), "ties")
    labels = list(dict.fromkeys(label for part in every for label in part.labels))
    require_nodes(len(labels))
    positions = {label: node for node, label in enumerate(labels)}
    sources, targets = np.hstack(
        [positions_of(x.labels, positions)[np.array([x.sources, x.targets])] for x in every]
    )
    names = [name for name, count in zip(parts, counts, strict=True) for _ in range(count)]
    weights = joined_weights(every)
    return Ties(
        labels,
        sources,
        targets,
        weights,
        any(part.directed for part in every),
        tuple(note for part in every for note in part.notes),
        mutual=mutual_rows(np.hstack([np.broadcast_to(x.mutual, len(x.sources)) for x in every])),
        columns=(
            Column(heading, names.copy, role="relation"),
            weight_column(weights.values if weights else np.ones(len(names))),
        ),
    )


def two_mode_labels(rows: Sequence[str], columns: Sequence[str]) -> tuple[list[str], list[str]]:
    """Distinct labels for the rows and then the columns, and a note if that took renaming."""
    require_nodes(len(rows) + len(columns))
    if set(rows).isdisjoint(columns):
        return [*rows, *columns], []
    note = "Rows and columns have names in common, so they are named A… and B…."
    return [*("A" + name for name in rows), *("B" + name for name in columns)], [note]
