import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from largesse import as_network, named_allocation, solve
from largesse.compute.optimization.optimum import certificate_slack
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.search import Search
from largesse.compute.support.errors import ParameterError
from tests import truth
from tests.compute.graphs import SMALL, both_forms, gifts_of

RECIPIENTS = ["single", "multiple"]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", SMALL)
@pytest.mark.parametrize("recipients", RECIPIENTS)
def test_the_optimum_is_the_best_of_all_allocations(recipients, shape, weighted):
    network, weights = both_forms(SMALL[shape], weighted)
    best = pytest.approx(
        truth.best_efficiency(weights, recipients == "multiple"), rel=1e-7, abs=1e-8
    )
    solution = solve(network, recipients)
    assert solution.threshold.efficiency == best
    assert solution.optimum.certified

    gifts = gifts_of(solution.allocation)
    given_out = gifts.sum(axis=1)
    cost, benefit = truth.cost_and_benefit(weights, gifts, given_out)
    assert benefit / cost == best
    assert set(gifts[weights > 0]) <= {0, 1}
    assert given_out.min() == 1
    assert recipients == "multiple" or given_out.max() == 1


@pytest.mark.parametrize("recipients", RECIPIENTS)
@pytest.mark.parametrize("name", ["hub", "leaf", "rule", "random"])
def test_the_certificate_rejects_a_worse_allocation(name, recipients):
    network = as_network(nx.karate_club_graph())
    rival = named_allocation(network, name)
    assert certificate_slack(rival, coefficients_of(network), recipients) > 1e-4


def test_the_certificate_measures_the_distance_to_the_single_optimum():
    network, weights = both_forms(SMALL["lollipop"], weighted=True)
    cost, benefit = truth.cost_and_benefit(weights, *truth.named_gifts(weights, "leaf"))
    slack = certificate_slack(named_allocation(network, "leaf"), coefficients_of(network), "single")
    assert slack == pytest.approx(truth.best_efficiency(weights, several=False) - benefit / cost)
    assert slack > 0


@given(st.integers(6, 40), st.integers(1, 5), st.integers(0, 1000))
def test_more_freedom_never_hurts(nodes, links, seed):
    graph = nx.barabasi_albert_graph(nodes, links, seed=seed)
    single, multiple = (solve(graph, recipients) for recipients in RECIPIENTS)
    for name in ("hub", "leaf", "rule", "random", "split"):
        assert single.threshold.efficiency >= single.baselines[name].efficiency - 1e-9
    assert multiple.threshold.efficiency >= single.threshold.efficiency - 1e-9
    assert multiple.threshold.efficiency >= single.baselines["everyone"].efficiency - 1e-9
    assert single.optimum.certified
    assert multiple.optimum.certified


def test_each_round_improves_on_the_last():
    network = as_network(nx.les_miserables_graph())
    steps = list(Search(network, coefficients_of(network), "multiple"))
    assert len(steps) > 2
    assert (np.diff(steps[-1].history) > 0).all()
    assert (steps[0].fraction, steps[-1].fraction) == (0, 1)


@pytest.mark.parametrize("choice", [{"recipients": "few"}, {"method": "annealing"}])
def test_unknown_choices_are_refused(choice):
    with pytest.raises(ParameterError, match="is not one of"):
        solve(nx.path_graph(4), **choice)
