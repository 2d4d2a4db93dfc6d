"""Which part of a network is drawn, when there is too much to draw it all."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from largesse.compute.drawing.large_layout import large_layout
from largesse.compute.drawing.layout import stress_layout
from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats, Ints

MOST_NODES, MOST_TIES = 10_000, 100_000
# Up to here all pairs of nodes are laid out at once, and the drawing can be edited.
FEW_TIES = 2000
_SURROUNDING_NODES = 150


@dataclass(frozen=True, eq=False)
class Scene:
    """`ties` has a position in the network's for each drawn tie.

    `skeleton` connects `nodes`, for the layout."""

    extent: Literal["whole", "surroundings"]
    nodes: Ints
    ties: Ints
    skeleton: sparse.csr_array
    center: int | None = None


def layout_for(skeleton: sparse.csr_array) -> Floats:
    return (stress_layout if skeleton.nnz <= 2 * FEW_TIES else large_layout)(skeleton)


def skeleton_of(network: Network) -> sparse.csr_array:
    """Its ties of any kind. A layout reads no weights."""
    return (
        network.adjacency
        if network.has_plain_ties
        else network.ties.matrix(np.ones(len(network.ties)))
    )


def fits_whole(network: Network, most_ties: int = MOST_TIES) -> bool:
    return network.tie_count <= most_ties and network.node_count <= MOST_NODES


def choose_scene(network: Network, donations: Ints, most_ties: int, center: int | None) -> Scene:
    """The whole network if it fits, else the nodes around `center`, its `donations` first."""
    if fits_whole(network, most_ties):
        ties = network.forward_ties
        return Scene("whole", np.arange(network.node_count), ties, skeleton_of(network))
    center = int(network.degrees.argmax()) if center is None else center
    nearest = _nearest(network, donations, center)
    rank = np.full(network.node_count, len(nearest))
    rank[nearest] = np.arange(len(nearest))
    edges = np.concatenate([network.ties.of(node) for node in np.sort(nearest)])
    edges = edges[network.ties.sources[edges] < network.ties.targets[edges]]
    joins_at = np.maximum(rank[network.ties.sources[edges]], rank[network.ties.targets[edges]])
    tie_counts = np.cumsum(np.bincount(joins_at, minlength=len(nearest)))[: len(nearest)]
    size = int(np.searchsorted(tie_counts, min(most_ties, FEW_TIES), side="right"))
    nodes = np.sort(nearest[:size])
    skeleton = skeleton_of(network)[nodes][:, nodes]
    return Scene("surroundings", nodes, edges[joins_at < size], skeleton, center)


def _nearest(network: Network, donations: Ints, center: int) -> Ints:
    nearest = breadth_first_order(skeleton_of(network), center, return_predecessors=False)
    own = network.ties.of(center)
    # Among a hub's many neighbors, those it exchanges donations with come first.
    donors, recipients = network.gifts.sources[donations], network.gifts.targets[donations]
    around = network.ties.targets[own]
    exchanges = 2 * np.isin(around, recipients[donors == center]).astype(int)
    exchanges += np.isin(around, donors[recipients == center])
    nearest[1 : len(own) + 1] = around[np.argsort(-exchanges, kind="stable")]
    return nearest[:_SURROUNDING_NODES]
