"""Sweeps over b/c: their ranges, crossings and warnings."""

import json
from dataclasses import asdict

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import Threshold, named_allocation, threshold_of
from largesse.compute.simulation import (
    exact_fixation,
    fixation_curves,
    suggested_delta,
    suggested_ratios,
)
from largesse.compute.simulation.crossing import find_crossing
from tests.real_networks import real_file

SMALL = nx.barabasi_albert_graph(10, 1, seed=2)


def sweep(graph, names, delta=None, runs=5000, seed=0, **options):
    allocations = [named_allocation(graph, name) for name in names]
    thresholds = [threshold_of(graph, each) for each in allocations]
    ratios = suggested_ratios(thresholds)
    delta = suggested_delta(allocations, ratios[-1]) if delta is None else delta
    options |= {"thresholds": thresholds, "runs": runs, "seed": seed}
    return list(fixation_curves(allocations, ratios, delta, **options))


def test_the_crossing_brackets_the_computed_threshold():
    network = largesse.read_network(real_file("BA_n20_k6_idx2.mat"))
    best = largesse.solve(network)
    ratios, held = suggested_ratios([best.threshold]), 0
    for seed in range(8):
        *_, (_, (curve,)) = fixation_curves(
            [best.allocation], ratios, 0.001, thresholds=[best.threshold], runs=15_000, seed=seed
        )
        assert curve.crossing.high - curve.crossing.low < 1
        held += curve.crossing.low < 4.507846 < curve.crossing.high
    assert held >= 5


@pytest.mark.parametrize("shape", [lambda x: x, lambda x: x + x**2 / 10, lambda x: np.tanh(x / 3)])
@pytest.mark.parametrize("noise", [0.03, 0.3])
def test_crossing_intervals_are_honest_on_curves_that_bend(shape, noise):
    ratios, generator = np.arange(1.0, 8.0), np.random.default_rng(0)
    found = [
        find_crossing(ratios, generator.normal(shape(ratios - 3.3), noise), [noise] * 7)
        for _ in range(250)
    ]
    held = [(each.low or -np.inf) < 3.3 < (each.high or np.inf) for each in found if each]
    assert np.mean(held) > 0.88


def test_a_crossing_is_open_or_absent_where_the_points_do_not_settle_it():
    assert find_crossing([1, 2, 3], [1, 2, 3], [0.1] * 3) is None
    assert find_crossing([1], [0], [0.1]) is None
    crossing = find_crossing([1, 2, 3], [-0.1, 0.9, 1.9], [0.2] * 3)
    assert (crossing.ratio, crossing.low) == (pytest.approx(1.1), None)
    assert 1.1 < crossing.high < 2


def test_points_tighten_together_and_exact_curves_follow_the_first_yield():
    rounds = sweep(SMALL, ["hub", "leaf"], runs=20_000)
    shares, first, last = [share for share, _ in rounds], rounds[0][1], rounds[-1][1]
    assert (shares, shares[-1]) == (sorted(shares), 1)
    assert all(0 < point.runs < 20_000 for curve in first for point in curve.points)
    assert [curve.exact for curve in first] == [None, None]
    for curve in last:
        assert not curve.too_strong
        assert json.loads(json.dumps(asdict(curve), allow_nan=False))["name"] == curve.name
        for point, exact in zip(curve.points, curve.exact, strict=True):
            assert point.runs == 20_000
            assert abs(point.fixation - exact) < 4.5 * point.stderr


def test_each_point_stops_at_the_precision():
    (curve,) = sweep(SMALL, ["hub"], 0.01, runs=10**7, precision=3e-4)[-1][1]
    assert all(point.stderr <= 3e-4 and point.runs < 10**6 for point in curve.points)


@pytest.mark.parametrize("graph", [SMALL, nx.karate_club_graph()], ids=["exact", "simulated"])
@pytest.mark.parametrize("delta", [0, None, 0.5])
def test_only_strong_selection_is_called_too_strong(graph, delta):
    (curve,) = sweep(graph, ["hub"], delta)[-1][1]
    assert curve.too_strong == (delta == 0.5)


@pytest.mark.parametrize("graph", [nx.star_graph(5), nx.complete_graph(5)], ids=["never", "spite"])
def test_a_sweep_without_a_positive_threshold_stays_below_neutral(graph):
    (curve,) = sweep(graph, ["everyone"])[-1][1]
    assert (curve.crossing, curve.ratios[0]) == (None, 1)
    assert curve.critical_ratio in (None, pytest.approx(-4))
    assert max(curve.exact) < 1 / len(graph)


@pytest.mark.parametrize("values", [[0.03], [4.5], [1.8, 31.3], [2, 5000], [7e7]])
@pytest.mark.parametrize("points", [2, 7])
def test_suggested_ratios_surround_every_threshold(values, points):
    thresholds = [Threshold(value, 1, 20) for value in values] + [Threshold(1, -1, 20)]
    ratios = suggested_ratios(thresholds, points)
    assert len(set(ratios)) == points
    assert 0 <= ratios[0] < min(values) <= max(values) < ratios[-1] < 3 * max(values)


@pytest.mark.parametrize("name", ["everyone", "hub", "leaf"])
@pytest.mark.parametrize("benefit", [0, 30])
def test_the_theory_holds_at_the_suggested_delta(name, benefit):
    allocation = named_allocation(SMALL, name)
    delta = suggested_delta([allocation], benefit)
    theory = threshold_of(SMALL, allocation).fixation(benefit, delta)
    assert delta <= 0.01
    assert exact_fixation(allocation, benefit, delta) - 0.1 == pytest.approx(theory - 0.1, rel=0.1)
