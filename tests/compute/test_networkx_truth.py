"""Right answers for the networks that ship with NetworkX. Nothing here needs a file."""

import networkx as nx
import numpy as np
import pytest

from largesse import as_network, sample_network, solve, threshold_of
from tests import truth
from tests.compute.graphs import gifts_of

GRAPHS = {
    "karate": nx.karate_club_graph,
    "florentine": nx.florentine_families_graph,
    "miserables": nx.les_miserables_graph,
    "southern-women": nx.davis_southern_women_graph,
}
# Not published: these come from the independent solver behind the real networks' reference.json,
# whose entries for karate.gml and miserables.json are the same graphs.
INDEPENDENT = {
    "karate": [7.638704301, 7.767862112, 2.524122543, 1.837244785, 1.620465314],
    "miserables": [10.7152611, 9.935979993, 2.053221057, 1.458088334, 1.404959005],
}


def numbered(name, weight=None):
    graph = nx.convert_node_labels_to_integers(GRAPHS[name]())
    return as_network(graph, weight), nx.to_numpy_array(graph, range(len(graph)), weight=weight)


@pytest.mark.parametrize("name", INDEPENDENT)
def test_the_samples_match_an_independent_solver(name):
    network = sample_network(name)
    found = [threshold_of(network, each) for each in ("everyone", "averaged", "split")]
    found += [solve(network, recipients).threshold for recipients in ("single", "multiple")]
    assert [each.critical_ratio for each in found] == pytest.approx(INDEPENDENT[name], rel=1e-8)


def test_the_florentine_optimum_is_the_slope_of_the_full_chain():
    network, weights = numbered("florentine")
    best = solve(network)
    gifts = gifts_of(best.allocation)
    expected = truth.large_cost_and_benefit(weights, gifts, gifts.sum(axis=1))
    assert (best.threshold.cost, best.threshold.benefit) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "weight"),
    [*((name, None) for name in GRAPHS), ("karate", "weight"), ("miserables", "weight")],
)
def test_averaged_giving_matches_a_direct_solve_of_the_meeting_times(name, weight):
    network, weights = numbered(name, weight)
    found = threshold_of(network, "averaged").efficiency
    assert found == pytest.approx(truth.averaged_efficiency(weights), abs=1e-9)


def test_the_two_shortcuts_agree_with_the_plain_chain():
    weights = nx.to_numpy_array(nx.lollipop_graph(3, 4)) * np.add.outer(range(7), range(7))
    donations = truth.named_gifts(weights, "averaged")
    cost, benefit = truth.cost_and_benefit(weights, *donations)
    assert truth.large_cost_and_benefit(weights, *donations) == pytest.approx((cost, benefit))
    assert truth.averaged_efficiency(weights) == pytest.approx(benefit / cost)


@pytest.mark.parametrize(
    ("graph", "ratio"),
    [
        (nx.petersen_graph, 6),
        (nx.heawood_graph, 9 / 2),
        (nx.dodecahedral_graph, 27 / 7),
        (nx.frucht_graph, 5),
        (nx.tutte_graph, 33 / 10),
        (nx.icosahedral_graph, 25),
        (nx.octahedral_graph, -8),
        (nx.hoffman_singleton_graph, 28 / 3),
    ],
)
def test_named_regular_graphs_have_the_closed_form(graph, ratio):
    """With N nodes of degree k, C* = (N − 2)/(N/k − 2)."""
    assert threshold_of(graph()).critical_ratio == pytest.approx(ratio, rel=1e-9)
