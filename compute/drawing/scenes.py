"""Which part of a network is drawn, when there is too much to draw it all."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from compute.network import Network
from compute.types import Ints

_SURROUNDING_NODES = 150


@dataclass(frozen=True, eq=False)
class Scene:
    """`ties` holds one edge per drawn tie. `skeleton` connects `nodes`, for the layout."""

    extent: Literal["whole", "donations", "surroundings"]
    nodes: Ints
    ties: Ints
    skeleton: sparse.csr_array
    center: int | None = None


def choose_scene(network: Network, donations: Ints, most_ties: int, center: int | None) -> Scene:
    """The whole network if it fits, else the ties along `donations`, else around `center`."""
    upward = network.donors < network.recipients
    everyone = np.arange(network.node_count)
    if network.tie_count <= most_ties:
        return Scene("whole", everyone, np.flatnonzero(upward), network.adjacency)
    giving = np.zeros(len(upward), dtype=bool)
    giving[donations] = giving[network.reverse_edges[donations]] = True
    if network.node_count <= most_ties and giving.sum() <= 2 * most_ties:
        ties = np.flatnonzero(giving & upward)
        return Scene("donations", everyone, ties, _connected(network, giving))
    center = int(network.degrees.argmax()) if center is None else center
    return _surroundings(network, giving, most_ties, center)


def _connected(network: Network, giving: np.ndarray) -> sparse.csr_array:
    """The ties that carry donations, and just enough others to join them up."""

    def matrix(values: np.ndarray) -> sparse.csr_array:
        structure = (values.astype(float), network.recipients.copy(), network.offsets.copy())
        return sparse.csr_array(structure, shape=network.adjacency.shape)

    tree = minimum_spanning_tree(matrix(np.where(giving, 1, 2)))
    return sparse.csr_array(tree + tree.T + matrix(giving))


def _surroundings(network: Network, giving: np.ndarray, most_ties: int, center: int) -> Scene:
    nearest = breadth_first_order(network.adjacency, center, return_predecessors=False)
    own = network.edges_of(center)
    # Among a hub's many neighbors, those it exchanges donations with come first.
    nearest[1 : len(own) + 1] = network.recipients[own[np.argsort(~giving[own], kind="stable")]]
    rank = np.empty(network.node_count, dtype=np.int64)
    rank[nearest] = np.arange(network.node_count)
    joins_at = np.maximum(rank[network.donors], rank[network.recipients])
    upward = network.donors < network.recipients
    tie_counts = np.cumsum(np.bincount(joins_at[upward]))
    size = min(_SURROUNDING_NODES, int(np.searchsorted(tie_counts, most_ties, side="right")))
    nodes = np.sort(nearest[:size])
    ties = np.flatnonzero(upward & (joins_at < size))
    return Scene("surroundings", nodes, ties, network.adjacency[nodes][:, nodes], center)
