"""Small drawn populations, as a `Network` and as the plain arrays that `tests.truth` takes."""

from dataclasses import dataclass
from functools import cache, cached_property

import networkx as nx
import numpy as np

from largesse import Allocation, Network, as_network, sample_network
from tests import truth
from tests.compute.graphs import gifts_of


@dataclass
class Drawn:
    network: Network
    weights: np.ndarray
    pairs: list
    paces: np.ndarray

    def terms(self, gifts, paid=None):
        """C and B from the full chain."""
        paid = gifts.sum(axis=1) if paid is None else paid
        rule = self.network.update_rule.name
        return truth.cost_and_benefit(self.weights, gifts, paid, rule, self.paces)

    def fixation(self, allocation, benefit, delta, start=None):
        gifts, rule = gifts_of(allocation), self.network.update_rule.name
        game = gifts, gifts.sum(axis=1), benefit, 1, delta, rule, self.paces
        return truth.fixation(self.weights, *game, start)

    def allocation(self):
        amounts = np.random.default_rng(1).uniform(-0.3, 1, len(self.pairs)).clip(0)
        return Allocation(self.network, "custom", amounts)

    @cached_property
    def every(self):
        """Each allocation in which all give who can: its gifts, given, received, and B/C."""
        nodes = np.eye(len(self.weights))
        donors, recipients = (nodes[list(ends)] for ends in zip(*self.pairs, strict=True))
        terms = [self.terms(np.outer(*ends)) for ends in zip(donors, recipients, strict=True)]
        subsets = np.arange(2 ** len(terms))[:, None] >> np.arange(len(terms)) & 1
        subsets = subsets[((subsets @ donors > 0) == donors.any(axis=0)).all(axis=1)]
        cost, gain = (subsets @ np.array(terms)).T
        return subsets, subsets @ donors, subsets @ recipients, gain / cost


@cache
def drawn(seed, update="death-birth", *, size=6, gifts=11, paced=False, one_way=False):
    """Node `seed % size` and perhaps others can give to no one, and some gifts are to strangers."""
    draws = np.random.default_rng(seed)
    graph = nx.connected_watts_strogatz_graph(size, 2, 0.5, seed=seed)
    graph.add_edges_from([(0, 2), (1, 4)])
    weights = np.triu(nx.to_numpy_array(graph, range(size)) * draws.uniform(0.3, 4, (size, size)))
    weights += weights.T
    if one_way:
        weights *= draws.uniform(0.2, 3, (size, size)) * (draws.random((size, size)) < 0.6)
        weights[np.arange(size), np.roll(np.arange(size), 1)] += 0.7
    others = [(i, j) for i in range(size) for j in range(size) if seed % size != i != j]
    pairs = sorted(others[each] for each in draws.choice(len(others), gifts, replace=False))
    rates = draws.uniform(0.5, 6, size) if paced else np.ones(size)
    network = as_network(weights, True, update=update, copying="forward")
    assert network.one_way == one_way
    network = network.with_gifts(pairs).with_rates(rates)
    return Drawn(network, weights, pairs, rates / rates.max())


def studio():
    """One-way copying, gifts of their own, rates, groups and attributes, all at once."""
    relations = {"copy_where": "relation=Advice", "give_where": "relation=Friendship"}
    directions = {"copying": "forward", "giving": "forward", "reverse_weight": 0.1}
    return sample_network("studio", **relations, **directions, rates="meetings", group="team")
