"""The simulator and the chain against brute force. Bounds are wide enough for any seed."""

import json
import re
from dataclasses import asdict
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import as_network, custom_allocation, named_allocation, simulate
from largesse.compute.simulation import (
    MOST_EXACT_NODES,
    exact_fixation,
    fixation_batches,
    kernels,
    largest_delta,
    mechanism_batches,
    sampler,
    warm_up,
)
from largesse.compute.simulation.summary import fixation_notes, fixation_sentences
from largesse.compute.support.errors import LimitError, NetworkError, ParameterError
from tests import truth
from tests.compute.populations import drawn
from tests.real_networks import real_file

ERRORS = 4.5
TIES = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 4), (4, 5), (5, 6), (2, 5)]


def irregular(weighted=False):
    graph = nx.Graph()
    graph.add_weighted_edges_from((*tie, 0.3 + place % 4 * 1.7) for place, tie in enumerate(TIES))
    return as_network(graph, weight="weight" if weighted else None)


def true_fixation(network, name, benefit, delta):
    weights = network.adjacency.toarray()
    return truth.fixation(weights, *truth.named_gifts(weights, name), benefit, 1, delta)


@pytest.mark.parametrize("delta", [0.002, 0.2])
@pytest.mark.parametrize("name", ["everyone", "averaged", "split", "hub", "leaf"])
@pytest.mark.parametrize("weighted", [False, True])
def test_both_estimates_and_the_chain_agree_with_brute_force(weighted, name, delta):
    network = irregular(weighted)
    expected = true_fixation(network, name, 4, delta)
    assert exact_fixation(named_allocation(network, name), 4, delta) == pytest.approx(
        expected, abs=1e-11
    )
    result = simulate(network, name, 4, delta, runs=100_000, seed=1)
    assert abs(result.fixation - expected) < ERRORS * result.stderr
    assert abs(result.counted - expected) < ERRORS * result.counted_stderr
    assert (result.runs, result.unfinished) == (100_000, 0)


@pytest.mark.parametrize("delta", [0.005, 0.3])
def test_intervals_cover_the_truth_as_often_as_they_claim(delta):
    network = irregular(weighted=True)
    expected = true_fixation(network, "hub", 4, delta)
    results = [simulate(network, "hub", 4, delta, runs=1500, seed=seed) for seed in range(300)]
    for scores in (
        np.array([(each.fixation - expected) / each.stderr for each in results]),
        np.array([(each.counted - expected) / each.counted_stderr for each in results]),
    ):
        assert np.mean(np.abs(scores) < 1.96) > 0.89
        assert 0.82 < scores.std() < 1.2


def test_neutral_drift_gives_one_in_n():
    result = simulate(irregular(weighted=True), "hub", 4, 0, runs=100_000)
    assert (result.fixation, result.stderr, result.weak_selection) == (1 / 7, 0, 1 / 7)
    assert abs(result.counted - 1 / 7) < ERRORS * result.counted_stderr


def test_the_thread_count_changes_no_batch_but_the_seed_does(monkeypatch):
    allocation = named_allocation(nx.karate_club_graph(), "rule")

    def batches(threads, seed):
        monkeypatch.setattr(sampler, "thread_count", lambda: threads)
        return list(fixation_batches(allocation, 3, 0.01, runs=20_000, seed=seed))

    alone = batches(1, seed=2**70)
    assert len(alone) > 1
    assert all(before.runs < after.runs for before, after in pairwise(alone))
    assert alone == batches(5, seed=2**70)
    assert alone != batches(1, seed=2**70 + 1)
    assert json.loads(json.dumps(asdict(alone[-1]), allow_nan=False))["runs"] == 20_000


def test_it_stops_at_the_first_batch_that_is_precise_enough():
    allocation = named_allocation(irregular(), "hub")
    *earlier, last = fixation_batches(allocation, 4, 0.01, runs=10**8, seed=0, precision=2e-5)
    assert last.stderr <= 2e-5 < earlier[-1].stderr


def test_runs_cut_off_are_reported_and_are_not_losses():
    result = simulate(irregular(weighted=True), "hub", 4, 0, runs=100_000, max_steps=3)
    assert result.unfinished > 20_000
    assert abs(result.counted - 1 / 7) < ERRORS * result.counted_stderr


@pytest.mark.parametrize("name", ["everyone", "split", "averaged"])
def test_a_refused_delta_names_one_that_works(name):
    network = irregular(weighted=True)
    allocation = named_allocation(network, name)
    largest = largest_delta(allocation, 4)
    with pytest.raises(ParameterError, match=re.escape(f"works is {largest:g}.")):
        fixation_batches(allocation, 4, largest * 1.011, runs=10, seed=0)
    result = simulate(network, allocation, 4, largest, runs=50_000)
    expected = true_fixation(network, name, 4, largest)
    assert abs(result.fixation - expected) < ERRORS * result.stderr


def test_without_donations_nothing_is_selected():
    nobody = custom_allocation(irregular(), [])
    delta = largest_delta(nobody, 4)
    assert exact_fixation(nobody, 4, delta) == 1 / 7
    assert simulate(nobody.network, nobody, 4, delta, runs=100).fixation == 1 / 7


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"benefit": float("nan")}, "benefit"),
        ({"benefit": 1e14}, "too large"),
        ({"delta": -0.1}, "selection strength"),
        ({"runs": 0}, "runs"),
        ({"runs": 10**9 + 1}, "LARGESSE_MAX_RUNS"),
        ({"seed": -1}, "seed"),
        ({"precision": 0}, "precision"),
        ({"max_steps": 0}, "step limit"),
        ({"allocation": named_allocation(nx.path_graph(7), "hub")}, "different network"),
    ],
)
def test_bad_settings_are_refused_by_name(setting, message):
    with pytest.raises(largesse.LargesseError, match=message):
        simulate(irregular(), **{"allocation": "hub", "benefit": 4} | setting)


def test_the_largest_chain_has_the_slope_of_the_theory():
    network = as_network(nx.barabasi_albert_graph(MOST_EXACT_NODES, 2, seed=1))
    exact = exact_fixation(named_allocation(network, "rule"), 9, 1e-7)
    theory = largesse.threshold_of(network, "rule").fixation(9, 1e-7)
    assert exact - 1 / MOST_EXACT_NODES == pytest.approx(theory - 1 / MOST_EXACT_NODES, rel=1e-4)
    with pytest.raises(LimitError, match="full chain"):
        exact_fixation(named_allocation(nx.path_graph(MOST_EXACT_NODES + 1), "hub"), 9, 0.01)


@pytest.mark.parametrize("bridge", [1e-3, 1e-6, 1e-8])
def test_the_chain_is_solved_across_a_very_weak_tie(bridge):
    graph = nx.barbell_graph(4, 0)
    nx.set_edge_attributes(graph, 1.0, "weight")
    graph.edges[3, 4]["weight"] = bridge
    network = as_network(graph, weight="weight")
    exact = exact_fixation(named_allocation(network, "hub"), 4, 0.2)
    assert exact == pytest.approx(true_fixation(network, "hub", 4, 0.2), abs=1e-6)


def test_it_reproduces_a_published_simulation():
    network = largesse.read_network(real_file("sf_n100_k6_idx0.mat"))
    for benefit, published in [(6.7, 0.0098666), (7.1, 0.0099897), (7.5, 0.010115)]:
        result = simulate(network, "averaged", benefit, 0.01, runs=60_000)
        # The published values are counts, taken here to be of ten million runs.
        assert abs(result.fixation - published) < ERRORS * np.hypot(result.stderr, 3.2e-5)


def true_rise_and_fall(network, name, benefit, delta):
    """Per count of cooperators, from the expected time that a run spends in each state."""
    weights, size = network.adjacency.toarray(), network.node_count
    gifts, paid = truth.named_gifts(weights, name)
    states, bits = np.arange(2**size), 1 << np.arange(size)
    cooperates = (states[:, None] & bits > 0).astype(float)
    fitness = 1 + delta * (benefit * cooperates @ gifts - cooperates * paid)
    flips = np.abs((fitness * cooperates) @ weights / (fitness @ weights) - cooperates) / size
    leaving = np.diag(flips.sum(axis=1))
    leaving[states[:, None], states[:, None] ^ bits] = -flips
    counts = cooperates.sum(axis=1).astype(int)[1:-1]
    time = np.linalg.solve(leaving[1:-1, 1:-1].T, counts == 1)
    return [
        np.bincount(counts, time * (flips * side).sum(axis=1)[1:-1])[1:]
        / np.bincount(counts, time)[1:]
        for side in (1 - cooperates, cooperates)
    ]


def test_the_mechanism_matches_brute_force_with_honest_errors():
    network = irregular(weighted=True)
    rise, fall = true_rise_and_fall(network, "hub", 4, 0.1)
    copies = [named_allocation(network, "hub")] * 200
    *_, (done, results) = mechanism_batches(copies, 4, 0.1, runs=2000, seed=0)
    assert (done, results[0].cooperators) == (1, [1, 2, 3, 4, 5, 6])
    assert np.mean([each.rise for each in results], axis=0) == pytest.approx(rise, rel=0.02)
    assert np.mean([each.fall for each in results], axis=0) == pytest.approx(fall, rel=0.02)
    scores = [(each.difference - (rise - fall)) / each.difference_stderr for each in results]
    assert np.std(scores, axis=0) == pytest.approx(np.ones(6), abs=0.25)


def test_the_mechanism_is_thinned_and_leaves_unvisited_counts_empty():
    allocation = named_allocation(nx.barabasi_albert_graph(2000, 2, seed=1), "everyone")
    *_, (_, (result,)) = mechanism_batches([allocation], 0, 0.005, runs=5, seed=0)
    assert (len(result.cooperators), result.cooperators[-1]) == (200, 1999)
    assert result.rise[0] > 0
    assert json.loads(json.dumps(asdict(result), allow_nan=False))["difference"][-1] is None


def test_warm_up_leaves_nothing_to_compile():
    warm_up()
    simulate(irregular(weighted=True), "averaged", 4, runs=10, max_steps=5)
    list(mechanism_batches([named_allocation(irregular(), "hub")], 4, 0, runs=10, seed=0))
    assert len(kernels.play.signatures) == 1


@pytest.mark.parametrize(
    ("graph", "benefit", "delta", "theory_is"),
    [
        (nx.cycle_graph(8), 6, 0.001, "right"),
        (nx.cycle_graph(8), 20, 0.1, "off"),
        (nx.cycle_graph(8), 200, 0.3, "above 1"),
        (nx.complete_graph(6), 10, 0.15, "below 0"),
    ],
)
def test_the_theory_is_given_only_as_far_as_it_reaches(graph, benefit, delta, theory_is):
    weights, size = nx.to_numpy_array(graph), len(graph)
    gifts, paid = truth.named_gifts(weights, "everyone")
    cost, gain = truth.cost_and_benefit(weights, gifts, paid)
    linear = (1 + delta * (benefit * gain - cost)) / size
    exact = truth.fixation(weights, gifts, paid, benefit, 1, delta)
    assert (linear < 0, linear > 1) == (theory_is == "below 0", theory_is == "above 1")
    assert (abs(exact - linear) < 0.1 * abs(linear - 1 / size)) == (theory_is == "right")

    result = simulate(graph, "everyone", benefit, delta, runs=20_000)
    assert result.weak_selection == (pytest.approx(linear) if 0 <= linear <= 1 else None)
    assert result.too_strong == (theory_is != "right")
    for words in (repr(result), " ".join(fixation_sentences(result, size))):
        assert ("does not reach so far" in words) == result.too_strong
        assert all(0 <= float(each) <= 1 for each in re.findall(r"-?\d+\.\d+(?![\de])", words))
    assert fixation_notes(result, size, None) == ()


@pytest.mark.parametrize("paced", [False, True])
@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("rule", largesse.UPDATE_RULES)
def test_every_start_matches_the_full_chain(rule, one_way, paced):
    case = drawn(1, rule, paced=paced, one_way=one_way)
    allocation = case.allocation()
    for node in range(6):
        expected = case.fixation(allocation, 4, 0.2, node)
        assert exact_fixation(allocation, 4, 0.2, start=node) == pytest.approx(expected, abs=1e-10)
        strong, weak = (
            simulate(case.network, allocation, 4, delta, runs=runs, start=node)
            for delta, runs in ((0.2, 30_000), (1e-4, 10))
        )
        assert abs(strong.fixation - expected) < ERRORS * strong.stderr
        assert abs(strong.counted - expected) < ERRORS * strong.counted_stderr
        neutral = case.fixation(allocation, 4, 0, node)
        slope = case.fixation(allocation, 4, 1e-30j, node).imag / 1e-30
        assert (weak.start, weak.neutral) == (str(node), pytest.approx(neutral))
        assert (weak.weak_selection - weak.neutral) / 1e-4 == pytest.approx(slope, rel=1e-5)


def test_a_start_is_judged_against_its_own_neutral_chance():
    # The hub's chance is far above 1/N, and giving at b = 0 only lowers it.
    star = nx.relabel_nodes(nx.star_graph(9), {0: ("the", "hub")})
    hub = simulate(star, "hub", 0, 0.005, runs=20_000, start=("the", "hub"))
    assert hub == simulate(star, "hub", 0, 0.005, runs=20_000, start=hub.start)
    assert (hub.neutral, hub.too_strong) == (0.5, False)
    assert "not favored: that is below the 0.50" in fixation_sentences(hub, 10)[1]
    assert hub.start in repr(hub)

    # A leaf takes over once in 18 runs, so 50·N runs are too few, and `precision` waits for more.
    leaf = simulate(star, "hub", 0, 0.005, runs=800, start=1)
    assert "cannot tell" in fixation_sentences(leaf, 10)[1]
    assert "fewer than 900 runs from this start" in fixation_notes(leaf, 10, None)[0]
    assert simulate(star, "hub", 0, 0.005, precision=0.5, start=1).runs >= 900


def test_a_start_that_hardly_ever_dies_out_needs_many_runs_too():
    slow = as_network(nx.cycle_graph(4)).with_rates([1, 99, 99, 99])
    result = simulate(slow, "everyone", 3, runs=1000, start=0)
    assert "1,700 runs from this start, extinctions" in fixation_notes(result, 4, None)[0]


def test_an_unknown_start_is_refused_before_any_work():
    with pytest.raises(NetworkError, match="no node named 'Ann'"):
        simulate(irregular(), "optimal", 4, start="Ann", progress=lambda *_: pytest.fail("ran"))
    with pytest.raises(NetworkError, match="no node named '7'"):
        exact_fixation(named_allocation(irregular(), "hub"), 4, 0.01, start=7)
