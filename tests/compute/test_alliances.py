"""The chances that explain a gain: a closed form, plain simulation, and the gains themselves."""

import random

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute.simulation.alliances import Alliances
from largesse.compute.simulation.chain import ally_chances
from largesse.compute.text.best_choice import why_best


def drawn(seed, weighted=False):
    graph, lots = nx.barabasi_albert_graph(9, 1 + seed % 3, seed=seed), random.Random(seed)
    nx.set_edge_attributes(graph, {tie: lots.uniform(1, 5) for tie in graph.edges}, "weight")
    return largesse.as_network(graph, weight="weight" if weighted else None)


@pytest.mark.parametrize("size", [3, 6, 10])
def test_allies_in_a_complete_network(size):
    # The Moran process spends a time in proportion to 1/k with k cooperators.
    chances = ally_chances(largesse.as_network(nx.complete_graph(size)))
    assert chances[0, 1] == pytest.approx((size - 2) / (2 * (size - 1)))


def test_ally_chances_are_shares_of_time_in_plain_runs():
    graph, lots, together = nx.lollipop_graph(3, 2), random.Random(1), np.zeros((5, 5))
    for run in range(10_000):
        cooperates = np.arange(5) == run % 5
        while 0 < cooperates.sum() < 5:
            together += np.outer(cooperates, cooperates)
            node = lots.randrange(5)
            cooperates[node] = cooperates[lots.choice(list(graph[node]))]
    shares = together / together.diagonal()[:, None]
    assert ally_chances(largesse.as_network(graph)) == pytest.approx(shares, abs=0.015)


@pytest.mark.parametrize("seed", range(6))
def test_a_gifts_worth_is_its_gain_and_the_reason_given_is_true(seed):
    network = drawn(seed, weighted=seed >= 3)
    coefficients, alliances = largesse.coefficients_of(network), Alliances(network)
    gifts = [
        gift
        for donor in range(9)
        for gift in sorted(alliances.gifts(donor), key=lambda each: each.recipient)
    ]
    worths, gains = np.array([gift.worth for gift in gifts]), coefficients.gain
    assert worths / np.abs(worths).max() == pytest.approx(gains / np.abs(gains).max(), abs=1e-8)
    assert all(gift.converts for gift in gifts if gift.helps)
    for edge, other in enumerate(gifts):
        first = int(network.gifts.best(gains)[other.donor])
        if gains[first] - gains[edge] < 1e-8:
            continue
        best = gifts[first]
        names = {best.recipient: "Best", other.recipient: "Other"}
        reason = why_best(network, coefficients, first, edge, names.get)
        leads = [gift.ally - gift.competitors for gift in (best, other)]
        reach = network.strengths[[best.recipient, other.recipient]]
        assert reason.startswith("None") == (not best.helps)
        assert ("feeds a rival" in reason) == (best.helps and other.backfires)
        is_praised = "better ally" in reason and not reason.startswith("Other is")
        assert is_praised == (other.helps and leads[0] > leads[1] + 1e-8)
        assert ("Other has more sway" in reason) == (other.helps and reach[1] > reach[0])
