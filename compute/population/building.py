"""The one step from ties as written to a `Network`, with a note for all that it merges or drops."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note
from largesse.compute.population.ties import Ties
from largesse.compute.support.errors import NetworkError, ReadError
from largesse.compute.support.limits import MIN_NODES, limits
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted

_DIRECTIONS = {
    "file": "The file's ties have directions, which were dropped.",
    "matrix": "The matrix is not symmetric, so directions were dropped.",
}


def label_order(label: str) -> tuple[bool, int, str, str]:
    """Sort key: whole numbers by value, then all other labels as text."""
    if label.isascii() and label.isdigit():
        digits = label.lstrip("0")
        return False, len(digits), digits, label
    return True, 0, label, label


def network_from(ties: Ties, name: str = "Network", weighted: bool = False) -> Network:
    """The population that a file, a graph, a matrix or a list describes."""
    if weighted and ties.weights and ties.weights.fault:
        # Turning weights off is advice only if that gives a network.
        network_from(ties, name, weighted=False)
        raise ReadError(f"{ties.weights.fault} Fix it or turn weights off.")
    notes = list(ties.notes)
    if ties.directed:
        notes.append(Note(_DIRECTIONS.get(ties.holder, "Directions were dropped."), "directions"))
    rows = _weighed(ties, weighted, notes)
    network = build_network(ties.labels, *rows, name=name, notes=dict.fromkeys(notes))
    if ties.originals is None and not ties.attributes:
        return network
    places = {label: place for place, label in enumerate(ties.labels)}
    kept = [places[label] for label in network.labels]

    def of_kept(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(map(values.__getitem__, kept))

    originals = None if ties.originals is None else of_kept(ties.originals)
    attributes = {name: of_kept(values) for name, values in ties.attributes.items()}
    return replace(network, originals=originals, attributes=attributes)


def build_network(
    labels: Sequence[str],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    name: str = "Network",
    notes: Iterable[str] = (),
) -> Network:
    """The largest component of the simple undirected network that the pairs describe.

    `sources` and `targets` index into `labels`, which must be distinct. With `weights`,
    repeated pairs add up and a weight of 0 means no tie.
    """
    said = list(notes)
    size = len(labels)
    limits().require("max_nodes", size, f"The network has {size:,} nodes")
    order = sorted(range(size), key=lambda node: label_order(labels[node]))
    rank = np.empty(size, dtype=np.int64)
    rank[order] = np.arange(size)
    first = rank[np.asarray(sources, dtype=np.int64)]
    second = rank[np.asarray(targets, dtype=np.int64)]
    values = None if weights is None else usable_weights(weights)

    adjacency = _simple_adjacency(size, first, second, values, said)
    ties = adjacency.nnz // 2
    limits().require("max_edges", ties, f"The network has {ties:,} ties")
    kept = _largest_component(adjacency, said)
    if len(kept) < size:
        adjacency = adjacency[kept][:, kept]
    adjacency.sort_indices()
    adjacency.indices = adjacency.indices.astype(np.int32)
    adjacency.indptr = adjacency.indptr.astype(np.int32)
    names = tuple(labels[order[node]] for node in kept.tolist())
    return Network(names, adjacency, name, weights is not None, tuple(said))


def labels_of(nodes: Iterable[Hashable]) -> list[str]:
    labels = [str(node) for node in nodes]
    for label, times in Counter(labels).most_common(1):
        if times > 1:
            raise NetworkError(f"{times} different nodes are all written {label!r}. Rename them.")
    return labels


def _weighed(ties: Ties, weighted: bool, notes: list[str]) -> tuple[Ints, Ints, Floats | None]:
    sources, targets = ties.sources, ties.targets
    if ties.weights is None:
        if weighted and _has_repeats(ties):
            notes.append("The file has no weights, so a tie weighs as often as it is listed.")
            return sources, targets, np.ones(len(sources))
        if weighted:
            notes.append("The file has no weights, so every tie weighs the same.")
        return sources, targets, None
    values = ties.weights.values
    if weighted:
        notes += ties.weights.notes
        return sources, targets, values
    if (positive := values[values > 0]).size and positive.min() < positive.max():
        sentence = "The file's weights were not used; turn weights on to use them."
        notes.append(Note(sentence, "unused-weights"))
    if absent := int(np.count_nonzero(values == 0)):
        notes.append(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
    if negative := int(np.count_nonzero(values < 0)):
        notes.append(f"Kept {counted(negative, 'pair')} of negative weight as tied.")
    return sources[values != 0], targets[values != 0], None


def _has_repeats(ties: Ties) -> bool:
    low = np.minimum(ties.sources, ties.targets).astype(np.int64)
    pairs = np.sort(low * len(ties.labels) + np.maximum(ties.sources, ties.targets))
    return bool((pairs[1:] == pairs[:-1]).any())


def usable_weights(weights: ArrayLike) -> Floats:
    try:
        values = np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise NetworkError("Every weight must be a number.") from error
    bad = ~np.isfinite(values) | (values < 0)
    if bad.any():
        raise NetworkError(f"Weights must be finite and not negative; one is {values[bad][0]:g}.")
    return values


def _simple_adjacency(
    size: int, first: Ints, second: Ints, weights: Floats | None, notes: list[str]
) -> sparse.csr_array:
    values = np.ones(len(first)) if weights is None else weights
    if absent := int((values == 0).sum()):
        notes.append(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
    if loops := int(((first == second) & (values > 0)).sum()):
        notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    real = (first != second) & (values > 0)
    first, second, values = first[real], second[real], values[real]

    ends = (np.minimum(first, second), np.maximum(first, second))
    upper = sparse.coo_array((values, ends), shape=(size, size)).tocsr()
    if merged := len(first) - upper.nnz:
        distinct = sparse.coo_array((values, (first, second)), shape=(size, size)).tocsr().nnz
        notes.append(_merge_note(merged, distinct - upper.nnz, weights is not None))
    if weights is None:
        upper.data[:] = 1.0
    with np.errstate(over="ignore"):
        total_strength = 2 * upper.data.sum()
    if not np.isfinite(total_strength):
        raise NetworkError("The weights are too large to add up. Divide them by a constant.")
    return sparse.csr_array(upper + upper.T)


def _merge_note(merged: int, reversed_pairs: int, weighted: bool) -> str:
    kinds = []
    if merged > reversed_pairs:
        kinds.append(counted(merged - reversed_pairs, "repeated pair"))
    if reversed_pairs:
        kinds.append(counted(reversed_pairs, "reversed pair") + " (ties have no direction)")
    return f"Merged {' and '.join(kinds)}{', adding up their weights' if weighted else ''}."


def _largest_component(adjacency: sparse.csr_array, notes: list[str]) -> Ints:
    if adjacency.nnz == 0:
        raise NetworkError("The network has no ties between two different nodes.")
    count, component = connected_components(adjacency, directed=False)
    sizes = np.bincount(component)
    ties = np.bincount(component, weights=np.diff(adjacency.indptr)).astype(int) // 2
    # Components are numbered by their first label, which settles what size and ties do not.
    best = np.lexsort((-ties, -sizes))[0]
    if sizes[best] < MIN_NODES:
        raise NetworkError(
            f"The model needs at least {MIN_NODES} connected nodes; "
            f"the largest connected part here has {sizes[best]}."
        )
    if count > 1:
        sentence = (
            f"Used the largest of {count:,} connected components, leaving out "
            f"{counted(int(sizes.sum() - sizes[best]), 'node')} and "
            f"{counted(int(ties.sum() - ties[best]), 'tie')}."
        )
        notes.append(Note(sentence, "lost-nodes"))
    return np.flatnonzero(component == best)
