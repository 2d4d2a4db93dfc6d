"""Derivatives against finite differences, and each start against the full Markov chain."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute.coalescence import solve as solving
from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.improving.starts import start_terms
from tests import truth
from tests.compute.graphs import gifts_of
from tests.compute.populations import drawn

every_rule = pytest.mark.parametrize("update", largesse.UPDATE_RULES)
both_ways = pytest.mark.parametrize("one_way", [False, True])


@both_ways
@every_rule
def test_derivatives_match_finite_differences_of_the_full_chain(update, one_way):
    population, step = drawn(3, update, paced=True, one_way=one_way), 1e-5
    allocation = population.allocation()
    found = SolvedPopulation.of(population.network).derivatives(allocation)

    def slope(field, direction):
        ends = [getattr(population, field) + sign * step * direction for sign in (1, -1)]
        terms = [replace(population, **{field: end}).terms(gifts_of(allocation)) for end in ends]
        return (terms[0][1] / terms[0][0] - terms[1][1] / terms[1][0]) / (2 * step)

    nodes = np.eye(6)
    for node in range(6):
        expected = slope("paces", nodes[node] * population.paces)
        assert found.by_rate[node] == pytest.approx(expected, rel=1e-6, abs=1e-9)
    for i, j in np.argwhere(nodes == 0):
        # Under imitation any new tie adds a whole member to the draw, which is no small step.
        if population.weights[i, j] or update != "imitation":
            expected = slope("weights", np.outer(nodes[i], nodes[j]))
            assert found.by_weight[i, j] == pytest.approx(expected, rel=1e-6, abs=1e-9)


@both_ways
@pytest.mark.parametrize("update", ["death-birth", "birth-death"])
def test_both_methods_give_the_same_derivatives(update, one_way, monkeypatch):
    graph = nx.gnm_random_graph(60, 260, seed=1, directed=True)
    network = largesse.as_network(graph, copying="forward" if one_way else "either", update=update)
    allocation, found = largesse.solve(network).allocation, []
    for method in ("pair", "spectral"):
        monkeypatch.setattr(solving, "_candidates", lambda *_, method=method: [method])
        found.append(SolvedPopulation.of(network).derivatives(allocation).by_weight)
    assert np.abs(found[0] - found[1]).max() < 1e-7 * np.abs(found[0]).max()


@both_ways
@every_rule
def test_each_start_matches_the_full_chain(update, one_way):
    population = drawn(2, update, paced=True, one_way=one_way)
    allocation = population.allocation()
    gifts, terms = gifts_of(allocation), start_terms(allocation)

    def chances(benefit, cost):
        game = gifts, gifts.sum(axis=1), benefit, cost, 1e-30j, update, population.paces
        moves = truth.moves_of(population.weights, *game)
        return np.linalg.solve(np.eye(62) - moves[1:-1, 1:-1], moves[1:-1, -1])[
            2 ** np.arange(6) - 1
        ]

    assert terms.neutral == pytest.approx(chances(1, 0).real)
    assert terms.benefit == pytest.approx(chances(1, 0).imag * 1e30)
    assert terms.cost == pytest.approx(-chances(0, 1).imag * 1e30)


def test_the_starts_of_the_karate_club():
    best = largesse.solve(largesse.sample_network("karate"))
    terms = start_terms(best.allocation)
    ratios = terms.cost / terms.benefit
    assert [round(ratios.min(), 4), round(ratios.max(), 4)] == [1.3727, 2.2317]
    assert terms.chances(3, 0.01).mean() == pytest.approx(best.threshold.fixation(3, 0.01))
