"""Rows of pairs, merged into one connected network with notes on what is merged or dropped."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note
from largesse.compute.support.errors import NetworkError
from largesse.compute.support.limits import MIN_NODES, limits
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import counted, listed

_MOST_NAMED = 12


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
    directed: bool = False,
    reverse_weight: float = 0.0,
) -> Network:
    """The largest component of the simple network that the pairs describe.

    `sources` and `targets` index into `labels`, which must be distinct. With `weights`,
    repeated pairs add up and a weight of 0 means no tie. If `directed`, a source copies its
    target, and is copied by it with `reverse_weight` times that weight at least.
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

    adjacency = _simple_adjacency(size, first, second, values, directed, said)
    if directed and reverse_weight:
        adjacency = sparse.csr_array(adjacency.maximum(reverse_weight * adjacency.T))
    ties = (adjacency + adjacency.T if directed else adjacency).nnz // 2
    limits().require("max_edges", ties, f"The network has {ties:,} ties")
    ordered = [labels[node] for node in order]
    is_one_way = directed and not reverse_weight and _is_one_way(adjacency.astype(bool))
    if is_one_way:
        kept, left_out = _largest_strong_component(adjacency, ordered, said)
    else:
        kept, left_out = _largest_component(adjacency, said), ()
    if len(kept) < size:
        adjacency = adjacency[kept][:, kept]
    adjacency.sort_indices()
    adjacency.indices = adjacency.indices.astype(np.int32)
    adjacency.indptr = adjacency.indptr.astype(np.int32)
    known = tuple(ordered[node] for node in kept.tolist()), adjacency, name, weights is not None
    one_way = directed and _is_one_way(adjacency)
    return Network(*known, tuple(said), one_way=one_way, left_out=left_out)


def _is_one_way(adjacency: sparse.csr_array) -> bool:
    return bool((adjacency != adjacency.T).nnz)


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
    size: int, first: Ints, second: Ints, weights: Floats | None, directed: bool, notes: list[str]
) -> sparse.csr_array:
    values = np.ones(len(first)) if weights is None else weights
    if absent := int((values == 0).sum()):
        notes.append(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
    if loops := int(((first == second) & (values > 0)).sum()):
        notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    real = (first != second) & (values > 0)
    first, second, values = first[real], second[real], values[real]

    ends = (first, second) if directed else (np.minimum(first, second), np.maximum(first, second))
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
    return sparse.csr_array(upper if directed else upper + upper.T)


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


def _largest_strong_component(
    adjacency: sparse.csr_array, labels: Sequence[str], notes: list[str]
) -> tuple[Ints, tuple[str, ...]]:
    """The nodes among whom a strategy can pass from any to any, and the labels of the rest."""
    _, component = connected_components(adjacency, connection="strong")
    sources, targets = adjacency.nonzero()
    sizes, firsts = np.bincount(component), np.unique(component, return_index=True)[1]
    inside = np.bincount(component[sources], component[sources] == component[targets], len(sizes))
    best = np.lexsort((firsts, -inside, -sizes))[0]
    if sizes[best] < MIN_NODES:
        raise NetworkError(
            f"The model needs at least {MIN_NODES} nodes among whom a strategy can pass from any "
            f"to any other, but with one-way copying the largest such part has {sizes[best]}. Set "
            'a reverse weight such as 0.1, or set copying to "either" (both ways).'
        )
    left_out = tuple(labels[node] for node in np.flatnonzero(component != best).tolist())
    if left_out:
        sentence = (
            "Used the largest part in which a strategy can pass from anyone to anyone, leaving out "
            f"{counted(len(left_out), 'node')}: {listed(left_out, _MOST_NAMED)}."
        )
        notes.append(Note(sentence, "lost-nodes"))
    return np.flatnonzero(component == best), left_out
