"""Which part of a network is drawn, when there is too much to draw it all."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from compute.drawing.large_layout import large_layout
from compute.drawing.layout import stress_layout
from compute.network import Network
from compute.types import Floats, Ints

MOST_NODES, MOST_TIES = 10_000, 100_000
# Up to here all pairs of nodes are laid out at once, and the drawing can be edited.
FEW_TIES = 2000
_SURROUNDING_NODES = 150


@dataclass(frozen=True, eq=False)
class Scene:
    """`ties` holds one edge per drawn tie. `skeleton` connects `nodes`, for the layout."""

    extent: Literal["whole", "surroundings"]
    nodes: Ints
    ties: Ints
    skeleton: sparse.csr_array
    center: int | None = None


def layout_for(skeleton: sparse.csr_array) -> Floats:
    return (stress_layout if skeleton.nnz <= 2 * FEW_TIES else large_layout)(skeleton)


def fits_whole(network: Network, most_ties: int = MOST_TIES) -> bool:
    return network.tie_count <= most_ties and network.node_count <= MOST_NODES


def choose_scene(network: Network, donations: Ints, most_ties: int, center: int | None) -> Scene:
    """The whole network if it fits, else the nodes around `center`, its `donations` first."""
    if fits_whole(network, most_ties):
        ties = np.flatnonzero(network.donors < network.recipients)
        return Scene("whole", np.arange(network.node_count), ties, network.adjacency)
    center = int(network.degrees.argmax()) if center is None else center
    nearest = _nearest(network, donations, center)
    rank = np.full(network.node_count, len(nearest))
    rank[nearest] = np.arange(len(nearest))
    edges = np.concatenate([network.edges_of(node) for node in np.sort(nearest)])
    edges = edges[network.donors[edges] < network.recipients[edges]]
    joins_at = np.maximum(rank[network.donors[edges]], rank[network.recipients[edges]])
    tie_counts = np.cumsum(np.bincount(joins_at, minlength=len(nearest)))[: len(nearest)]
    size = int(np.searchsorted(tie_counts, min(most_ties, FEW_TIES), side="right"))
    nodes = np.sort(nearest[:size])
    skeleton = network.adjacency[nodes][:, nodes]
    return Scene("surroundings", nodes, edges[joins_at < size], skeleton, center)


def _nearest(network: Network, donations: Ints, center: int) -> Ints:
    nearest = breadth_first_order(network.adjacency, center, return_predecessors=False)
    own = network.edges_of(center)
    # Among a hub's many neighbors, those it exchanges donations with come first.
    givers = network.donors[donations[network.recipients[donations] == center]]
    exchanges = np.isin(own, donations).astype(int) * 2 + np.isin(network.recipients[own], givers)
    nearest[1 : len(own) + 1] = network.recipients[own[np.argsort(-exchanges, kind="stable")]]
    return nearest[:_SURROUNDING_NODES]
