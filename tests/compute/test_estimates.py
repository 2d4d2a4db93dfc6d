"""The large-network estimate, against exact values, closed forms and sampled walks."""

import math
import threading

import networkx as nx
import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from largesse import (
    Constraints,
    Threshold,
    as_network,
    coefficients_of,
    evaluate,
    generate_network,
    named_allocation,
    solve,
    threshold_of,
)
from largesse.compute.estimation import UNFINISHED, effort, estimates, stages
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.support.errors import LimitError
from largesse.compute.text.claims import ranking_sentence
from tests.compute.graphs import KINDS
from tests.walks import sampled_efficiency


def weighted(graph):
    weights = np.random.default_rng(0).lognormal(size=len(graph.edges))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return as_network(graph, "weight")


# All have more nodes than there are columns, so the probes are noisy.
NOISY = {
    "scale-free": as_network(nx.barabasi_albert_graph(600, 3, seed=1)),
    "clustered": as_network(nx.powerlaw_cluster_graph(600, 4, 0.8, seed=1)),
    "small world": as_network(nx.watts_strogatz_graph(600, 6, 0.1, seed=1)),
    "dense": as_network(nx.gnp_random_graph(400, 0.15, seed=1)),
    "weighted": weighted(nx.barabasi_albert_graph(500, 3, seed=2)),
    "grid": as_network(nx.grid_2d_graph(20, 20)),
    "cliques": as_network(nx.ring_of_cliques(12, 25)),
}
PLAIN = NOISY["scale-free"]


def holds(threshold, efficiency):
    return threshold.bounds[0] <= efficiency <= threshold.bounds[1]


@pytest.mark.parametrize("kind", KINDS)
def test_with_a_column_for_each_node_it_finds_every_cost_and_gain(kind):
    exact, found = coefficients_of(KINDS[kind]), coefficients_of(KINDS[kind], estimate=True)
    for name in ("cost", "gain"):
        assert getattr(found, name) == pytest.approx(
            getattr(exact, name), abs=2e-3 * exact.cost.max()
        )


@pytest.mark.slow
@pytest.mark.parametrize("recipients", ["single", "multiple"])
@pytest.mark.parametrize("kind", NOISY)
def test_the_optimum_is_close_and_its_donations_lose_little(kind, recipients):
    network = NOISY[kind]
    best, found = solve(network, recipients), solve(network, recipients, estimate=True)
    assert found.critical_ratio == pytest.approx(best.critical_ratio, rel=0.01)
    assert threshold_of(network, found).critical_ratio <= 1.005 * best.critical_ratio
    assert found.interval[0] < found.critical_ratio < found.interval[1] < 1.03 * found.interval[0]
    assert (found.optimum, found.best.certified) == (None, False)
    assert "certified" not in repr(found) + repr(found.best)


def test_intervals_hold_the_exact_value_at_every_round_and_narrow():
    held = []
    for network in (PLAIN, NOISY["clustered"], NOISY["small world"], NOISY["weighted"]):
        truth = solve(network).threshold.efficiency
        for seed in range(4):
            rounds = list(estimates(network, seed))
            found = [find_optimum(network, each, "single").threshold for each in rounds]
            held += [holds(each, truth) for each in found]
            assert np.ptp(found[-1].bounds) < np.ptp(found[0].bounds)
            caveats = [each.repeats.caveat for each in rounds]
            assert caveats == [*[UNFINISHED] * (len(rounds) - 1), ""]
    assert np.mean(held) >= 0.9


@pytest.mark.slow
def test_choosing_does_not_flatter_the_score():
    # On a regular network without triangles nearly all choices are ties, so noise decides them.
    network = generate_network("regular", nodes=3000, degree=4)
    first = next(estimates(network))
    chosen = find_optimum(network, first, "single").allocation
    truth = evaluate(chosen, coefficients_of(network)).efficiency
    flattered, scored = (evaluate(chosen, each).efficiency for each in (first.for_choosing, first))
    assert flattered > truth + 5 * abs(scored - truth)


def test_limits_and_rmsprop_work_on_an_estimate():
    cap = Constraints(max_received=4, banned=[("0", "1")])
    capped = solve(PLAIN, constraints=cap, estimate=True)
    assert capped.allocation.received.max() == 4
    assert capped.critical_ratio == pytest.approx(
        solve(PLAIN, constraints=cap).critical_ratio, 0.01
    )
    searched = solve(PLAIN, method="rmsprop", estimate=True)
    assert searched.critical_ratio == pytest.approx(solve(PLAIN).critical_ratio, 0.02)


def test_a_seed_repeats_it_on_any_number_of_threads():
    def gains(seed, threads):
        with threadpool_limits(threads):
            return list(estimates(PLAIN, seed))[-1].repeats.gains

    assert np.array_equal(gains(1, 1), gains(1, 2))
    assert np.array_equal(gains(1, 1), coefficients_of(PLAIN, estimate=True, seed=1).repeats.gains)
    assert not np.array_equal(gains(1, 1), gains(2, 1))


def test_beyond_the_exact_limit_it_meets_the_closed_form():
    nodes, degree = 12_000, 4
    found = threshold_of(generate_network("regular", nodes=nodes, degree=degree))
    assert holds(found, (nodes / degree - 2) / (nodes - 2))
    assert found.interval[1] < 1.01 * found.interval[0]


def test_beyond_the_exact_limit_it_agrees_with_sampled_walks():
    small = named_allocation(PLAIN, "hub")
    walked, error = sampled_efficiency(small, pairs=100_000, steps=40)
    assert walked == pytest.approx(threshold_of(PLAIN, small).efficiency, abs=4 * error)
    best = solve(generate_network("barabasi-albert", nodes=12_000))
    walked, error = sampled_efficiency(best.allocation, pairs=200_000, steps=40)
    assert best.threshold.efficiency == pytest.approx(walked, abs=4 * error)
    assert error < 0.02 * walked


def test_a_network_that_has_not_settled_gets_a_wide_interval_and_a_reason(monkeypatch):
    network = NOISY["cliques"]
    monkeypatch.setattr(stages, "_LAST_HORIZON", 64)
    last = list(estimates(network))[-1]
    found, truth = find_optimum(network, last, "single").threshold, solve(network).threshold
    assert abs(found.critical_ratio / truth.critical_ratio - 1) > 0.02
    assert holds(found, truth.efficiency)
    assert "had not settled after about 64 steps" in last.repeats.caveat


def test_a_star_above_the_limit_is_not_said_to_favor_cooperation():
    solution = solve(generate_network("star", nodes=20_000))
    assert {each.verdict for each in solution.baselines.values()} == {"never"}
    assert "the sign is unknown" in solution.answer
    assert solution.interval == (-math.inf, math.inf)


@pytest.mark.parametrize(
    ("graph", "verdict"),
    [
        (nx.complete_graph(60), "spite"),
        (nx.gnp_random_graph(60, 0.7, seed=1), "spite"),
        (nx.complete_bipartite_graph(15, 45), "never"),
        (nx.wheel_graph(60), "favored"),
    ],
)
def test_the_estimate_has_the_exact_verdict_and_says_it_is_one(graph, verdict):
    assert solve(graph).verdict == verdict
    solution = solve(graph, estimate=True)
    assert (solution.verdict, solution.optimum) == (verdict, None)
    assert "estimate" in solution.answer


def test_an_unknown_sign_leaves_the_interval_open_and_overlapping_ones_are_not_ranked():
    assert Threshold(1, 0.1, 9, True, (-0.1, 0.25)).interval == (4, math.inf)
    assert Threshold(1, -0.1, 9, True, (-0.25, 0.1)).interval == (-math.inf, -4)
    close = [(str(b), Threshold(1, b, 9, True, (b - 0.02, b + 0.02))) for b in (0.5, 0.49)]
    assert "too close to call" in ranking_sentence(close)


def test_an_error_in_progress_stops_it_and_leaves_no_thread():
    def stop(stage, fraction):
        if fraction:
            raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        list(estimates(PLAIN, progress=stop))
    assert threading.active_count() == before


def test_too_little_memory_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(stages, "available_memory", lambda: effort.memory_needed(PLAIN) - 1)
    with pytest.raises(LimitError, match="MB of memory"):
        next(estimates(PLAIN))
