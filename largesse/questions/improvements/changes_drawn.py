"""New and cut ties in one drawing, with the donations that follow from them."""

import numpy as np

from largesse.compute.improving.tie_changes import changed, ties_lacking
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.questions.finding import Drawn, Marking


def drawn_changes(before: Network, best: Allocation) -> Drawn:
    """`best` is on the changed network. The drawing keeps the cut ties, to mark them."""
    after = best.network
    pairs = {"added": ties_lacking(after, before), "cut": ties_lacking(before, after)}
    both = changed(before, "add", pairs["added"].tolist()) if len(pairs["added"]) else before
    edges = both.gifts.find(after.gifts.sources[best.edges], after.gifts.targets[best.edges])
    is_end = np.isin(range(before.node_count), np.concatenate(list(pairs.values())))
    return Drawn(
        Allocation.from_edges(both, best.name, edges),
        Marking(is_end, "Changes", "node at a change", "other node"),
        {kind: [[before.labels[x] for x in pair] for pair in some] for kind, some in pairs.items()},
    )
