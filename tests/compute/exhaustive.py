"""Every allocation of a small graph, scored by `tests.truth` and filtered by plain counting."""

from functools import cache

import networkx as nx
import numpy as np

from tests import truth
from tests.compute.graphs import both_forms

GRAPHS = {
    "path": nx.path_graph(6),
    "ring": nx.cycle_graph(5),
    "star": nx.star_graph(4),
    "complete": nx.complete_graph(4),
    "bipartite": nx.complete_bipartite_graph(2, 3),
    "lollipop": nx.lollipop_graph(4, 2),
    "tree": nx.balanced_tree(2, 2),
    "scale-free": nx.barabasi_albert_graph(6, 2, seed=3),
    "random": nx.gnm_random_graph(6, 8, seed=2),
}


class Exhaustive:
    def __init__(self, graph, weighted, update="death-birth"):
        network, weights = both_forms(graph, weighted)
        self.network = network.under(update)
        self.pairs = [tuple(pair) for pair in np.argwhere(weights).tolist()]
        nodes = np.eye(len(weights))
        donors, recipients = (nodes[list(ends)] for ends in zip(*self.pairs, strict=True))
        terms = [
            truth.cost_and_benefit(weights, np.outer(donor, recipient), donor, update)
            for donor, recipient in zip(donors, recipients, strict=True)
        ]
        subsets = np.arange(2 ** len(terms))[:, None] >> np.arange(len(terms)) & 1
        self.subsets = subsets[(subsets @ donors).min(axis=1) >= 1]
        self.most_given = (self.subsets @ donors).max(axis=1)
        self.most_received = (self.subsets @ recipients).max(axis=1)
        self.totals = self.subsets.sum(axis=1)
        cost, benefit = (self.subsets @ np.array(terms)).T
        self.efficiency = benefit / cost

    def meeting(self, recipients, pinned=(), banned=(), **numbers):
        """A mask of the allocations that meet the constraints."""
        fits = self.most_given <= (1 if recipients == "single" else np.inf)
        fits &= self.most_given <= numbers.get("most_per_donor", np.inf)
        fits &= self.most_received <= numbers.get("max_received", np.inf)
        fits &= self.totals == numbers.get("total", self.totals)
        for pairs, made in ((pinned, 1), (banned, 0)):
            for pair in pairs:
                fits &= self.subsets[:, self.pairs.index(pair)] == made
        return fits

    def best(self, recipients, **demands):
        fits = self.meeting(recipients, **demands)
        return self.efficiency[fits].max() if fits.any() else None

    def row_of(self, donations):
        made = {(int(donor), int(recipient)) for donor, recipient in donations}
        return (self.subsets == [pair in made for pair in self.pairs]).all(axis=1).nonzero()[0][0]


@cache
def exhaustive(shape, weighted, update="death-birth"):
    return Exhaustive(GRAPHS[shape], weighted, update)
