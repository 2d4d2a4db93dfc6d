import math

import networkx as nx
import numpy as np
import pytest

from largesse import (
    NAMED_ALLOCATIONS,
    as_network,
    custom_allocation,
    named_allocation,
    threshold_of,
)
from largesse.compute.support.errors import ParameterError
from tests import truth
from tests.compute.graphs import SMALL, both_forms, gifts_of


def test_the_chain_itself_is_neutral_without_selection():
    _, weights = both_forms(SMALL["lollipop"], weighted=True)
    gifts, paid = truth.named_gifts(weights, "everyone")
    assert truth.fixation(weights, gifts, paid, 3, 1, delta=0) == pytest.approx(1 / 7)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", SMALL)
@pytest.mark.parametrize("name", NAMED_ALLOCATIONS)
def test_the_formula_is_the_slope_of_the_full_chain(name, shape, weighted):
    network, weights = both_forms(SMALL[shape], weighted)
    if name == "random":
        gifts = gifts_of(named_allocation(network, name))
        paid = gifts.sum(axis=1)
    else:
        gifts, paid = truth.named_gifts(weights, name)
    found = threshold_of(network, name)
    expected = truth.cost_and_benefit(weights, gifts, paid)
    assert (found.cost, found.benefit) == pytest.approx(expected, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("weighted", [False, True])
def test_fractional_donations_match_the_chain(weighted):
    network, weights = both_forms(SMALL["random"], weighted)
    gifts = np.random.default_rng(1).uniform(0, 3, weights.shape) * (weights > 0)
    gifts[0] = 0
    allocation = custom_allocation(network, np.argwhere(gifts).tolist(), gifts[gifts > 0])
    found = threshold_of(network, allocation)
    expected = truth.cost_and_benefit(weights, gifts, gifts.sum(axis=1))
    assert (found.cost, found.benefit) == pytest.approx(expected, rel=1e-7)


def test_the_chain_favors_cooperation_just_above_the_threshold_and_not_below():
    network, weights = both_forms(SMALL["tree"], weighted=False)
    threshold = threshold_of(network, "hub")
    gifts, paid = truth.named_gifts(weights, "hub")
    for factor in (0.95, 1.05):
        benefit = factor * threshold.critical_ratio
        exact = truth.fixation(weights, gifts, paid, benefit, 1, delta=1e-5)
        assert (exact > 1 / 7) == (factor > 1)
        assert threshold.fixation(benefit, 1e-5) - 1 / 7 == pytest.approx(exact - 1 / 7, rel=1e-2)


@pytest.mark.parametrize(("nodes", "degree"), [(10, 2), (20, 3), (50, 6), (12, 8), (9, 8)])
@pytest.mark.parametrize("name", ["everyone", "averaged", "split"])
def test_regular_graphs_have_a_closed_form(name, nodes, degree):
    ring = nx.circulant_graph(nodes, range(1, degree // 2 + 1))
    graph = nx.random_regular_graph(degree, nodes, seed=1) if degree % 2 else ring
    assert threshold_of(graph, name).critical_ratio == pytest.approx(
        (nodes - 2) / (nodes / degree - 2)
    )


def test_a_regular_graph_of_half_density_is_the_pole():
    threshold = threshold_of(nx.circulant_graph(12, [1, 2, 3]))
    assert (threshold.verdict, threshold.critical_ratio) == ("never", math.inf)
    assert threshold.efficiency == 0


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_of_the_weights_does_not_matter(scale):
    network, weights = both_forms(SMALL["barbell"], weighted=True)
    scaled = as_network(nx.from_numpy_array(scale * weights), "weight")
    assert threshold_of(scaled).efficiency == pytest.approx(threshold_of(network).efficiency)


def test_an_allocation_that_does_not_fit_at_all_is_refused():
    with pytest.raises(ParameterError, match="different network"):
        threshold_of(nx.cycle_graph("abcde"), named_allocation(nx.path_graph(5), "hub"))
