"""Networks of two kinds of node, such as people and events, and their projections."""

import numpy as np
from scipy import sparse

from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties, Weights
from largesse.compute.reading.columns import weight_column
from largesse.compute.reading.sizes import record_allowance, require_records
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.wording import counted


def has_two_kinds(ties: Ties) -> bool:
    """Whether no source is a target, and there are enough of each for a network of its own."""
    is_source, is_target = np.zeros((2, len(ties.labels)), bool)
    is_source[ties.sources] = is_target[ties.targets] = True
    fewest = int(min(is_source.sum(), is_target.sum()))
    return fewest >= MIN_NODES and not (is_source & is_target).any()


def kinds_note(ties: Ties, network: Network) -> list[str]:
    if not has_two_kinds(ties):
        return []
    sources = {ties.labels[node] for node in np.unique(ties.sources).tolist()}
    count = sum(label in sources for label in network.labels)
    kinds = f"{counted(count, 'source')} and {counted(network.node_count - count, 'target')}"
    return [f"The network has two kinds of node, {kinds}, and ties only between the kinds."]


def projected(ties: Ties, kept: str) -> Ties:
    """The `kept` end's nodes, tied by what they share at the other end and weighing how much."""
    one, other = (ties.sources, ties.targets) if kept == "source" else (ties.targets, ties.sources)
    tied = np.ones(len(one), bool) if ties.weights is None else ties.weights.values != 0
    nodes, members = np.unique(one, return_inverse=True)
    shape = len(nodes), len(ties.labels)
    incidence = sparse.csr_array((np.ones(tied.sum()), (members[tied], other[tied])), shape=shape)
    incidence.data[:] = 1.0
    if len(nodes) ** 2 > record_allowance():
        require_records(int(np.square(incidence.sum(axis=0)).sum()) // 2, "pairs once projected")
    shared = sparse.triu(incidence @ incidence.T, k=1, format="coo")
    dropped = "target" if kept == "source" else "source"
    places = nodes.tolist()
    attributes = ((name, [cells[at] for at in places]) for name, cells in ties.attributes.items())
    return Ties(
        [ties.labels[node] for node in places],
        shared.row,
        shared.col,
        Weights(shared.data, (f"A tie weighs as many {dropped}s as its ends share.",)),
        notes=(*ties.notes, f"Kept only the {kept}s, and tied those that share a {dropped}."),
        left_out=ties.left_out,
        mutual=True,
        columns=(weight_column(shared.data),),
        attributes={name: cells for name, cells in attributes if cells.count(None) < len(cells)},
    )
