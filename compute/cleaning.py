"""From raw pairs to a `Network`, with a note for everything merged or dropped."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from compute.errors import NetworkError, ParameterError
from compute.limits import MIN_NODES, limits
from compute.network import Network
from compute.types import Floats, Ints
from compute.wording import counted

_LARGEST = "Used the largest of"


def label_order(label: str) -> tuple[bool, int, str, str]:
    """Sort key: whole numbers by value, then all other labels as text."""
    if label.isascii() and label.isdigit():
        digits = label.lstrip("0")
        return False, len(digits), digits, label
    return True, 0, label, label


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
    values = None if weights is None else _checked_weights(weights)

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


def as_network(graph: Network | nx.Graph, weight: str | None = None) -> Network:
    """A NetworkX graph as a `Network`. `weight` names the edge attribute to use, if any.

    >>> network = as_network(nx.DiGraph([(1, 2), (2, 1), (2, 3), (3, 3)]))
    >>> network.labels, network.tie_count
    (('1', '2', '3'), 2)
    """
    if isinstance(graph, Network):
        if weight and not (graph.weighted and weight == "weight"):
            has = "only the weights it was made with" if graph.weighted else "no weights"
            raise ParameterError(
                f"A Network keeps {has}, so weight={weight!r} cannot be applied. "
                "Make it again from its graph or file, with the weights."
            )
        return graph
    if not isinstance(graph, nx.Graph):
        raise NetworkError(
            f"This takes a NetworkX graph or a Network, not a {type(graph).__name__}. "
            "largesse.as_network converts matrices, tables, pairs and paths."
        )
    position = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    if weight and edges and not any(weight in data for _, _, data in edges):
        raise NetworkError(f"No edge has the attribute {weight!r} to use as its weight.")
    network = build_network(
        labels_of(graph),
        [position[source] for source, _, _ in edges],
        [position[target] for _, target, _ in edges],
        [data.get(weight, 1) for _, _, data in edges] if weight else None,
        name=str(graph.name or "") or "Network",
        notes=["Directions were dropped."] if graph.is_directed() else [],
    )
    return with_originals(network, graph)


def labels_of(nodes: Iterable[Hashable]) -> list[str]:
    labels = [str(node) for node in nodes]
    for label, times in Counter(labels).most_common(1):
        if times > 1:
            raise NetworkError(f"{times} different nodes are all written {label!r}. Rename them.")
    return labels


def with_originals(network: Network, nodes: Iterable[Hashable]) -> Network:
    """The network, knowing which of `nodes` each of its labels stands for."""
    by_label = {str(node): node for node in nodes}
    return replace(network, originals=tuple(by_label.get(each, each) for each in network.labels))


def is_about_lost_nodes(note: str) -> bool:
    return note.startswith(_LARGEST)


def _checked_weights(weights: ArrayLike) -> Floats:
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
        notes.append(
            f"{_LARGEST} {count:,} connected components, leaving out "
            f"{counted(int(sizes.sum() - sizes[best]), 'node')} and "
            f"{counted(int(ties.sum() - ties[best]), 'tie')}."
        )
    return np.flatnonzero(component == best)
