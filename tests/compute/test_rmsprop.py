import math

import networkx as nx
import numpy as np
import pytest

from largesse import RmspropParameters, as_network, read_network, solve, threshold_of
from largesse.compute.optimization.rmsprop import rmsprop_states
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.support.errors import ParameterError
from tests.real_networks import real_file


def states_of(graph, recipients="single", **parameters):
    network = as_network(graph)
    chosen = RmspropParameters(**parameters)
    return list(rmsprop_states(network, coefficients_of(network), recipients, chosen))


@pytest.mark.parametrize(
    ("recipients", "authors", "optimum"),
    [("single", 4.507848, 4.507846), ("multiple", 3.627942, 3.607160)],
)
def test_it_ends_where_the_authors_code_does(recipients, authors, optimum):
    solution = solve(read_network(real_file("BA_n20_k6_idx2.mat")), recipients, "rmsprop")
    assert solution.optimum.threshold.critical_ratio == pytest.approx(optimum, abs=1e-6)
    assert solution.critical_ratio == pytest.approx(authors, abs=1e-4)


@pytest.mark.parametrize("recipients", ["single", "multiple"])
def test_its_steps_follow_the_numerical_gradient_of_the_papers_penalty(recipients):
    network = as_network(nx.barabasi_albert_graph(12, 2, seed=1))
    coefficients, donors = coefficients_of(network), network.gifts.sources
    assert network.degrees.min() > 1

    def penalty(logits, sigma, gamma):
        gifts = 1 / (1 + np.exp(-logits))
        ratio = (gifts @ coefficients.cost[donors]) / (gifts @ coefficients.gain)
        excess = gifts @ np.eye(12)[donors] - 1
        counts = (excess.real < 0) | (recipients == "single")
        unfinished = (gifts * (1 - gifts)).sum(axis=1)
        return ratio**2 + sigma * (counts * excess**2).sum(axis=1) + gamma * unfinished

    logits, squares = -np.log(network.degrees[donors] - 1.0), 0.0
    for step in range(20):
        nudged = logits + 1e-30j * np.eye(len(logits))
        gradient = penalty(nudged, 1.01**step, 0.01 * 1.01**step).imag / 1e-30
        squares = 0.9 * squares + 0.1 * gradient**2
        logits = logits - 0.1 * gradient / np.sqrt(squares + 1e-6)
    last = states_of(network, recipients, max_steps=20)[-1]
    assert last.allocation.amounts == pytest.approx(1 / (1 + np.exp(-logits)), rel=1e-6)


def test_it_crosses_the_pole_from_a_spiteful_start():
    solution = solve(nx.gnp_random_graph(20, 0.52, seed=1), "single", "rmsprop")
    assert solution.baselines["split"].verdict == "spite"
    assert solution.critical_ratio == pytest.approx(55.34, abs=0.005)


def test_several_recipients_come_close_from_a_spiteful_start():
    solution = solve(nx.gnp_random_graph(20, 0.52, seed=1), "multiple", "rmsprop")
    assert solution.threshold.efficiency > 0.9 * solution.optimum.threshold.efficiency


def test_one_calm_step_does_not_end_it():
    graph = nx.florentine_families_graph()
    last = states_of(graph)[-1]
    assert last.converged
    assert last.step > 500
    assert threshold_of(graph, last.rounded()).efficiency == pytest.approx(
        solve(graph).threshold.efficiency
    )


def test_states_run_from_an_even_split_and_keep_their_own_weights():
    graph = nx.karate_club_graph()
    states = states_of(graph, "multiple")
    assert states[0].history == pytest.approx([threshold_of(graph, "split").efficiency])
    assert (np.diff([state.step for state in states]) > 0).all()
    for state in states:
        assert len(state.history) == state.step + 1
        assert state.history[-1] == pytest.approx(threshold_of(graph, state.allocation).efficiency)
        assert state.rounded().paid.min() == 1


def test_tied_neighbors_are_rounded_to_one_recipient():
    solution = solve(nx.cycle_graph(10), "single", "rmsprop")
    assert solution.allocation.paid.tolist() == [1] * 10
    assert solution.critical_ratio == pytest.approx(8 / 3)


def test_the_cap_on_steps_is_reported():
    solution = solve(nx.path_graph(9), method="rmsprop", parameters=RmspropParameters(max_steps=7))
    assert solution.notes == ("RMSprop stopped at its cap of 7 steps.",)


@pytest.mark.parametrize(
    "bad",
    [
        {"learning_rate": 0},
        {"learning_rate": math.nan},
        {"learning_rate": None},
        {"decay": 1},
        {"growth": 0.5},
        {"sigma_start": 1e5},
        {"gamma_max": math.inf},
        {"max_steps": 2.5},
        {"patience": 0.5},
    ],
    ids=str,
)
def test_bad_parameters_are_refused(bad):
    with pytest.raises(ParameterError):
        RmspropParameters(**bad)


def test_a_whole_number_of_steps_may_come_as_a_float():
    assert states_of(nx.path_graph(9), max_steps=1e1)[-1].step == 10
