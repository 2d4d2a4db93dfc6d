import itertools
import math

import networkx as nx
import numpy as np
import pytest

from largesse import custom_allocation, named_allocation, solve, threshold_of
from largesse.compute.solving.solve import solution_for
from largesse.compute.support.errors import LargesseError
from tests import truth
from tests.compute.graphs import both_forms, gifts_of

PATH = nx.path_graph("abc")


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", ["everyone", "averaged", "split", "hub", "leaf", "rule"])
def test_named_allocations_follow_their_definitions(name, weighted):
    network, weights = both_forms(nx.karate_club_graph(), weighted)
    assert network.degrees.min() < network.degree_threshold < network.degrees.max()
    gifts, paid = truth.named_gifts(weights, name)
    allocation = named_allocation(network, name)
    assert gifts_of(allocation) == pytest.approx(gifts)
    assert allocation.payoffs == pytest.approx(gifts.sum(axis=0) - paid)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_random_baseline_is_the_mean_over_every_draw(weighted):
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 3), (1, 2, 1), (2, 3, 2), (3, 1, 5), (3, 4, 1)])
    network, weights = both_forms(graph, weighted)
    draws = itertools.product(*map(np.flatnonzero, weights))
    terms = [truth.cost_and_benefit(weights, np.eye(5)[list(x)], np.ones(5)) for x in draws]
    mean = np.mean([benefit / cost for cost, benefit in terms])
    found = solve(network)
    assert found.baselines["random"].efficiency == pytest.approx(mean)
    assert found.thresholds["random"] == found.baselines["random"]


def test_a_draw_is_ranked_beside_the_expectation_under_another_title():
    drawn = solution_for(named_allocation(nx.karate_club_graph(), "random"))
    table = drawn.threshold_table()
    ratios = dict(zip(table["title"], table["critical_ratio"], strict=True))
    assert ratios["Random, one draw"] == drawn.critical_ratio
    assert ratios["Random, expected"] == drawn.baselines["random"].critical_ratio
    assert ratios["Random, one draw"] != ratios["Random, expected"]


def test_random_donors_pick_as_many_as_they_can_and_repeat_with_the_seed():
    graph = nx.karate_club_graph()
    first, again, other = (
        named_allocation(graph, "random", recipients=3, seed=seed) for seed in (1, 1, 2)
    )
    assert first.paid.tolist() == np.minimum(first.network.degrees, 3).tolist()
    assert first.donations == again.donations != other.donations


def test_giving_nothing_is_never_favored():
    assert threshold_of(PATH, custom_allocation(PATH, [])).verdict == "never"


def test_a_pair_that_is_listed_twice_gives_twice():
    allocation = custom_allocation(PATH, [("a", "b"), ("a", "b")], [1, 0.5])
    assert allocation.received.tolist() == [0, 1.5, 0]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: named_allocation(PATH, "kin"), "No allocation is named 'kin'"),
        (lambda: named_allocation(PATH, "random", recipients=0), "at least 1"),
        (lambda: custom_allocation(PATH, [("a", "c")]), "not neighbors"),
        (lambda: custom_allocation(PATH, [("a", "z")]), "no node named 'z'"),
        (lambda: custom_allocation(PATH, [("a", "b")], [-1]), "not negative"),
        (lambda: custom_allocation(PATH, [("a", "b")], [math.nan]), "finite"),
        (lambda: custom_allocation(PATH, [("a", "b")], [1, 1]), "one amount"),
    ],
)
def test_impossible_donations_are_refused(attempt, message):
    with pytest.raises(LargesseError, match=message):
        attempt()
