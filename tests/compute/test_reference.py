"""Thresholds from an independent solver and from the literature."""

import networkx as nx
import numpy as np
import pytest

from largesse import as_network, read_network, solve, threshold_of
from tests.real_networks import REFERENCE, real_file


def assert_matches(network, expected):
    single = solve(network)
    found = {name: each.critical_ratio for name, each in single.baselines.items()}
    found["best_single"] = single.critical_ratio
    found["best_multiple"] = solve(network, "multiple").critical_ratio
    for name in ("everyone", "averaged", "split", "best_single", "best_multiple"):
        assert found[name] == pytest.approx(expected[name], rel=1e-6), name
    return found


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.large] if facts["nodes"] > 2000 else [])
        for name, facts in REFERENCE.items()
    ],
)
def test_thresholds_match_the_reference(name):
    found = assert_matches(read_network(real_file(name)), REFERENCE[name])
    for rule in ("hub", "leaf", "rule"):
        # Ways to break ties span an interval of B/C, which may straddle the pole of C*.
        low, high = sorted(1 / end for end in REFERENCE[name][f"{rule}_range"])
        assert low - 1e-6 * abs(low) <= 1 / found[rule] <= high + 1e-6 * abs(high), rule


@pytest.mark.parametrize("name", [name for name in REFERENCE if "weighted" in REFERENCE[name]])
def test_weighted_thresholds_match_the_reference(name):
    assert_matches(read_network(real_file(name), weighted=True), REFERENCE[name]["weighted"])


@pytest.mark.parametrize(
    ("name", "weighted", "published"),
    [("dolphins.net", False, 6.52373875125469), ("asnr_Network_505.graphml", True, 14.1949487)],
)
def test_values_of_maclaren_meng_collier_and_masuda(name, weighted, published):
    network = read_network(real_file(name), weighted=weighted)
    assert threshold_of(network, "averaged").critical_ratio == pytest.approx(published, rel=1e-8)


def test_published_simulations_cross_neutrality_at_the_threshold():
    ratios = [6.7, 6.9, 7.1, 7.3, 7.5]
    fixations = np.array([0.0098666, 0.0099214, 0.0099897, 0.0100443, 0.010115])
    slope, intercept = np.polyfit(ratios, fixations - 1 / 100, 1)
    found = threshold_of(read_network(real_file("sf_n100_k6_idx0.mat")), "averaged").critical_ratio
    assert found == pytest.approx(7.1119, abs=1e-4)
    assert found == pytest.approx(-intercept / slope, abs=0.05)


def scale_free(links):
    return [as_network(nx.barabasi_albert_graph(100, links, seed=seed)) for seed in range(10)]


@pytest.mark.parametrize(("links", "share"), [(3, 0.07), (25, 0.95)])
def test_share_of_nodes_above_the_degree_threshold_as_in_figure_5a(links, share):
    above = [np.mean(each.degrees > each.degree_threshold) for each in scale_free(links)]
    assert np.mean(above) == pytest.approx(share, abs=0.025)


@pytest.mark.parametrize(
    ("links", "winner", "loser"), [(3, "hub", "leaf"), (20, "hub", "leaf"), (25, "leaf", "hub")]
)
def test_hubs_and_leaves_change_places_as_in_figure_5a(links, winner, loser):
    lead = [
        threshold_of(each, winner).efficiency - threshold_of(each, loser).efficiency
        for each in scale_free(links)
    ]
    assert np.mean(lead) > 0
