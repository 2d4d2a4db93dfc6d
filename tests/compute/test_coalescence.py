"""The coalescence solvers against each other, slower methods, closed forms and their limits."""

import subprocess
import sys
import threading
import tracemalloc
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_limits

from benchmarks.support.baselines import direct_times, quartic_times, weight_matrix
from largesse.compute.coalescence import (
    coalescence_times,
    exact_coefficients,
    fits_exactly,
    memory,
    memory_needed,
    meter,
    solve,
    spectral,
    warm_up,
)
from largesse.compute.coalescence.choice import prefers_pairs
from largesse.compute.coalescence.walk import Walk
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.conversion import as_network
from largesse.compute.reading import read_network
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.support.errors import LimitError, ParameterError, SolverError
from tests.real_networks import REFERENCE, real_file

both_methods = pytest.mark.parametrize("method", ["spectral", "pair"])
SMALL = {
    "path": nx.path_graph(25),
    "three nodes": nx.path_graph(3),
    "star": nx.star_graph(12),
    "barbell": nx.barbell_graph(8, 5),
    "grid": nx.grid_2d_graph(5, 6),
    "scale-free": nx.barabasi_albert_graph(30, 2, seed=1),
}


def weighted(graph, orders, seed=1):
    graph, generator = graph.copy(), np.random.default_rng(seed)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = 10 ** generator.uniform(0, orders)
    return as_network(graph, "weight")


def scale_free(size):
    return as_network(nx.barabasi_albert_graph(size, 3, seed=1))


def threshold(network, allocation="everyone", method="auto"):
    coefficients = exact_coefficients(network, method=method)
    return evaluate(named_allocation(network, allocation), coefficients)


def rational_times(network):
    """Gauss–Jordan elimination in fractions, which no spread of weights can upset."""
    weights = [[Fraction(weight) for weight in row] for row in weight_matrix(network).toarray()]
    pairs = list(combinations(range(network.node_count), 2))
    rows = np.full((len(pairs), len(pairs) + 1), Fraction(0))
    for index, pair in enumerate(pairs):
        rows[index, index], rows[index, -1] = Fraction(2), Fraction(1)
        for mover, other in (pair, pair[::-1]):
            for node, weight in enumerate(weights[mover]):
                if node != other:
                    column = pairs.index((min(node, other), max(node, other)))
                    rows[index, column] -= weight / sum(weights[mover])
    for index in range(len(pairs)):
        pivot = rows[index] / rows[index, index]
        rows -= np.outer(rows[:, index], pivot)
        rows[index] = pivot
    times = np.zeros((network.node_count,) * 2)
    times[np.triu_indices(network.node_count, 1)] = rows[:, -1]
    return times + times.T


@both_methods
@pytest.mark.parametrize("orders", [0, 2])
@pytest.mark.parametrize("name", SMALL)
def test_times_match_the_direct_solve(name, orders, method):
    network = weighted(SMALL[name], orders)
    assert_allclose(coalescence_times(network, method=method), direct_times(network), rtol=1e-9)


def test_the_two_baselines_agree():
    network = weighted(SMALL["scale-free"], 2)
    assert_allclose(quartic_times(network), direct_times(network), rtol=1e-9)


@pytest.mark.parametrize("orders", [0, 3])
def test_methods_agree_across_several_blocks_and_threads(orders):
    network = weighted(nx.barabasi_albert_graph(613, 3, seed=2), orders)
    times = coalescence_times(network, method="spectral")
    assert_allclose(coalescence_times(network, method="pair"), times, rtol=1e-9)
    assert_array_equal(times, times.T)


@both_methods
@pytest.mark.parametrize("density", [0.03, 0.4])
def test_coefficients_follow_their_definition(density, method):
    network = weighted(nx.gnp_random_graph(300, density, seed=1), 1)
    weights, times = weight_matrix(network).toarray(), coalescence_times(network)
    steps, shares = weights / weights.sum(axis=1)[:, None], weights.sum(axis=1) / weights.sum()
    two_steps = steps @ steps @ times
    gains = (shares[:, None] * (two_steps - times))[network.gifts.targets, network.gifts.sources]
    coefficients = exact_coefficients(network, method=method)
    assert_allclose(coefficients.cost, shares * two_steps.diagonal(), rtol=1e-9)
    assert_allclose(coefficients.gain, gains, rtol=0, atol=1e-10)


@both_methods
def test_closed_form_times(method):
    complete = coalescence_times(as_network(nx.complete_graph(40)), method=method)
    assert_allclose(complete, 39 / 2 * (1 - np.eye(40)), rtol=1e-10)
    ring = coalescence_times(as_network(nx.cycle_graph(101)), method=method)
    distance = np.abs(np.subtract.outer(np.arange(101), np.arange(101)))
    assert_allclose(ring, distance * (101 - distance) / 2, rtol=1e-10)


@both_methods
@pytest.mark.parametrize(("size", "degree"), [(200, 4), (30, 20), (12, 11)])
def test_regular_graphs_have_the_known_threshold(size, degree, method):
    network = as_network(nx.random_regular_graph(degree, size, seed=1))
    expected = (size - 2) / (size / degree - 2)
    assert threshold(network, method=method).critical_ratio == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("left", "right", "method"),
    [(1, 3000, "auto"), (3, 2000, "auto"), (1, 600, "spectral"), (200, 300, "spectral")],
)
def test_gains_vanish_on_large_complete_bipartite_graphs(left, right, method):
    network = as_network(nx.complete_bipartite_graph(left, right))
    coefficients = exact_coefficients(network, method=method)
    assert np.abs(coefficients.gain).sum() < 1e-9 * coefficients.cost.sum()
    assert evaluate(named_allocation(network, "everyone"), coefficients).verdict == "never"


def test_a_long_path_needs_no_second_spectral_pass(monkeypatch):
    monkeypatch.setattr(spectral, "MAX_REFINEMENTS", 0)
    coefficients = exact_coefficients(as_network(nx.path_graph(1000)), method="spectral")
    assert_allclose(coefficients.cost, coefficients.cost[::-1], rtol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("orders", [3, 6, 9, 12, 16, 30])
@pytest.mark.parametrize("graph", [nx.path_graph(7), nx.barbell_graph(3, 1)], ids=["path", "bar"])
def test_wide_weights_are_solved_or_refused(graph, orders):
    refusals = []
    for seed in range(3):
        network = weighted(graph, orders, seed)
        try:
            assert_allclose(coalescence_times(network), rational_times(network), rtol=1e-6)
        except SolverError as error:
            refusals.append(str(error))
    assert all("turn weights off" in refusal for refusal in refusals)
    assert orders > 9 or not refusals


@pytest.mark.parametrize("weak", [1e-30, 1e-200])
def test_a_vanishing_bridge_is_refused(weak):
    graph = nx.barbell_graph(4, 0)
    graph.edges[3, 4]["weight"] = weak
    with pytest.raises(SolverError, match="turn weights off"):
        exact_coefficients(as_network(graph, "weight"))


@pytest.mark.parametrize("weight", [1e-250, 1e250])
def test_the_scale_of_the_weights_does_not_matter(weight):
    graph = SMALL["barbell"].copy()
    nx.set_edge_attributes(graph, weight, "weight")
    expected = coalescence_times(as_network(graph))
    assert_allclose(coalescence_times(as_network(graph, "weight")), expected, rtol=1e-10)


@both_methods
def test_a_real_network_matches_its_reference(method):
    name = "ca-netscience.mtx"
    found = threshold(read_network(real_file(name)), method=method)
    assert found.critical_ratio == pytest.approx(REFERENCE[name]["everyone"], rel=1e-8)


def test_pairs_are_chosen_only_for_sparse_networks_that_mix_quickly():
    assert prefers_pairs(Walk.on(scale_free(2000)))
    assert not prefers_pairs(Walk.on(as_network(nx.path_graph(2000))))
    assert not prefers_pairs(Walk.on(as_network(nx.complete_graph(400))))


def test_auto_turns_to_the_other_method_and_a_named_one_does_not(monkeypatch):
    monkeypatch.setattr(solve, "prefers_pairs", lambda walk: True)
    monkeypatch.setattr(solve, "_step_budget", lambda walk, solvers: 2)
    network = as_network(SMALL["path"])
    assert_allclose(coalescence_times(network), direct_times(network), rtol=1e-9)
    with pytest.raises(SolverError, match="pair method did not converge"):
        coalescence_times(network, method="pair")


def test_times_that_fail_the_check_are_never_returned(monkeypatch):
    monkeypatch.setattr(spectral._Solver, "correct", lambda solver, residual: 0.0)
    with pytest.raises(SolverError, match="spectral method stalled"):
        coalescence_times(as_network(SMALL["path"]), method="spectral")


def test_the_pair_method_gives_the_same_bits_on_any_number_of_threads():
    network = scale_free(700)
    with threadpool_limits(1):
        alone = coalescence_times(network, method="pair")
    with threadpool_limits(2):
        assert_array_equal(coalescence_times(network, method="pair"), alone)


@both_methods
def test_progress_rises_in_small_steps(method, monkeypatch):
    monkeypatch.setattr(meter, "SECONDS_BETWEEN_REPORTS", 0)
    shares = []
    exact_coefficients(scale_free(600), method=method, progress=lambda _, at: shares.append(at))
    assert (shares[0], shares[-1]) == (0, 1)
    assert 0 <= np.diff(shares).min() <= np.diff(shares).max() <= 0.4
    assert len(set(shares)) > 15


@both_methods
def test_a_listener_can_stop_a_solve_and_no_thread_stays(method, monkeypatch):
    def stop(stage, share):
        if share > 0.2:
            raise InterruptedError

    monkeypatch.setattr(meter, "SECONDS_BETWEEN_REPORTS", 0)
    before = set(threading.enumerate())
    with pytest.raises(InterruptedError):
        exact_coefficients(scale_free(600), method=method, progress=stop)
    assert set(threading.enumerate()) <= before


def test_the_exact_limit_names_its_variable(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    assert fits_exactly(scale_free(20))
    assert not fits_exactly(scale_free(21))
    with pytest.raises(LimitError, match="LARGESSE_MAX_EXACT_NODES"):
        exact_coefficients(scale_free(21))


def test_short_memory_leaves_the_leaner_method_and_then_refuses(monkeypatch):
    network = as_network(SMALL["path"])
    lean = memory.solver_memory(network, "pair")
    monkeypatch.setattr(memory, "available_memory", lambda: lean)
    assert memory_needed(network, lean) == lean
    assert_allclose(coalescence_times(network), direct_times(network), rtol=1e-9)
    monkeypatch.setattr(memory, "available_memory", lambda: lean - 1)
    assert fits_exactly(network)
    with pytest.raises(LimitError, match="MB available"):
        coalescence_times(network)


@both_methods
def test_the_memory_estimate_covers_the_arrays(method):
    network = scale_free(800)
    warm_up()
    tracemalloc.start()
    exact_coefficients(network, method=method)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak <= memory.solver_memory(network, method) <= 2.5 * peak


def test_an_unknown_method_is_refused():
    with pytest.raises(ParameterError, match="auto, spectral or pair"):
        coalescence_times(scale_free(10), method="fast")


@pytest.mark.slow
def test_warm_up_leaves_nothing_to_compile():
    script = """
import networkx as nx
from largesse import as_network
from largesse.compute.coalescence import exact_coefficients, kernels, warm_up

def compiled():
    public = (item for name, item in vars(kernels).items() if not name.startswith("_"))
    return [len(item.signatures) for item in public if hasattr(item, "py_func")]

warm_up()
before = compiled()
for graph in (nx.complete_graph(9), nx.barabasi_albert_graph(300, 2, seed=1)):
    for method in ("spectral", "pair"):
        for update in ("death-birth", "birth-death"):
            exact_coefficients(as_network(graph).under(update), method=method)
print(min(before) > 0, compiled() == before)
"""
    root = Path(__file__).parents[2]
    output = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert output.split() == ["True", "True"]
