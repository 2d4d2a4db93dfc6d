"""The paper's experiments against direct evaluation, enumeration and closed forms."""

import json
from dataclasses import asdict
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from benchmarks.accuracy import Trial, miss_row, run_trial
from largesse import (
    NAMED_ALLOCATIONS,
    as_network,
    custom_allocation,
    generate_network,
    named_allocation,
    sample_network,
    threshold_of,
)
from largesse.compute.experiments import (
    SWEEP_FAMILIES,
    convergence_networks,
    degree_sweep,
    measure_case,
    paths_to_all,
    random_allocations,
    sampling,
    summarize_sweep,
    sweep_cases,
    wealth,
)
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.solving.coefficients import approximate_coefficients, coefficients_of
from largesse.compute.support.errors import LimitError, ParameterError
from tests import truth
from tests.compute.graphs import SMALL, both_forms

KARATE = sample_network("karate")


def sampled(network, **options):
    *_, (fraction, found) = random_allocations(network, coefficients_of(network), **options)
    assert fraction == 1
    return found


def through_json(value):
    return json.loads(json.dumps(value, allow_nan=False))


def true_efficiency(matrix, gifts):
    cost, benefit = truth.cost_and_benefit(matrix, gifts, gifts.sum(axis=1))
    return benefit / cost


@pytest.mark.parametrize("count", [1, 2, 3])
def test_random_allocations_are_uniform_over_all_possible_ones(count):
    network, matrix = both_forms(nx.wheel_graph(5), weighted=True)
    subsets = [combinations(np.flatnonzero(row), count) for row in matrix]
    gifts = (np.eye(5)[np.array(choice)].sum(axis=1) for choice in product(*subsets))
    possible = np.array([true_efficiency(matrix, each) for each in gifts])
    found = sampled(network, recipients=[count], samples=5000)[count]
    distances = np.abs(found[:, None] - possible)
    assert distances.min(axis=1).max() < 1e-10
    assert chisquare(np.bincount(distances.argmin(axis=1), minlength=len(possible))).pvalue > 1e-6


@pytest.mark.parametrize(
    ("graph", "expected"),
    [(nx.star_graph(8), 0), (nx.complete_graph(6), -1 / 5), (nx.cycle_graph(10), 3 / 8)],
)
def test_symmetric_networks_give_their_closed_form_everywhere(graph, expected):
    network = as_network(graph)
    paths = paths_to_all(network, coefficients_of(network))
    samples = sampled(network, recipients=[1, 2, 50], samples=20).values()
    values = np.concatenate([paths.paper, paths.reverse, *paths.random, *samples])
    assert values == pytest.approx(expected, rel=1e-8, abs=0)


def test_samples_depend_on_the_seed_alone(monkeypatch):
    alone = sampled(KARATE, recipients=[2], samples=100, seed=4)[2]
    assert not np.array_equal(alone, sampled(KARATE, recipients=[2], samples=100, seed=5)[2])
    monkeypatch.setattr(sampling, "_DRAWS_PER_BATCH", 3000)
    monkeypatch.setattr(sampling, "_SECONDS_PER_REPORT", 0)
    options = {"recipients": [1, 2, 2], "samples": 100, "seed": 4}
    reports = list(random_allocations(KARATE, coefficients_of(KARATE), **options))
    assert len(reports) > 2
    for fraction, found in reports:
        assert list(found) == [1, 2]
        assert np.array_equal(found[2], alone[: round(100 * fraction)])


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("estimated", [False, True])
def test_paths_match_an_evaluation_of_every_step(weighted, estimated):
    graph = nx.karate_club_graph()
    network = as_network(graph, "weight" if weighted else None)
    coefficients = (approximate_coefficients if estimated else coefficients_of)(network)
    degree, switch = dict(graph.degree), network.degree_threshold
    first, later = [], []
    for donor in sorted(graph, key=lambda node: (degree[node], node)):
        pull = switch / degree[donor] - 1
        ranked = sorted((-pull * degree[node], node) for node in graph[donor])
        first.append((donor, ranked[0][1]))
        later += [(donor, node) for _, node in ranked[1:]]

    paths = paths_to_all(network, coefficients)
    assert paths.totals == list(range(34, 157))
    for curve, order in ((paths.paper, later), (paths.reverse, later[::-1])):
        steps = [custom_allocation(network, first + order[: total - 34]) for total in paths.totals]
        assert curve == pytest.approx([evaluate(step, coefficients).efficiency for step in steps])
    assert len({tuple(curve) for curve in paths.random}) == 10
    assert [curve[-1] for curve in paths.random] == pytest.approx([paths.paper[-1]] * 10)
    assert through_json(asdict(paths)) == asdict(paths)


@pytest.mark.parametrize("most", [2, 20, 122])
def test_thinned_paths_keep_their_ends_and_best_points(most):
    coefficients = coefficients_of(KARATE)
    whole = paths_to_all(KARATE, coefficients, seed=3)
    thin = paths_to_all(KARATE, coefficients, seed=3, most_points=most)
    assert len(thin.totals) <= max(most, 14)
    assert (thin.totals[0], thin.totals[-1]) == (34, 156)
    curves = [[paths.paper, paths.reverse, *paths.random] for paths in (whole, thin)]
    for full, kept in zip(*curves, strict=True):
        assert kept == [full[total - 34] for total in thin.totals]
        assert max(kept) == max(full)


def test_wealth_of_a_star():
    found = wealth(named_allocation(nx.star_graph(9), "hub"))
    assert found.lorenz_y == pytest.approx([0] * 9 + [0.1, 1])
    assert (found.gini, found.top_tenth_share) == pytest.approx((0.88, 0.9))
    assert found.net_losers_share == 0.8


@pytest.mark.parametrize("name", NAMED_ALLOCATIONS)
def test_gini_is_half_the_relative_mean_difference(name):
    allocation = named_allocation(generate_network("barabasi-albert", nodes=300), name)
    received, found = allocation.received, wealth(allocation)
    difference = np.abs(received[:, None] - received).mean()
    assert found.gini == pytest.approx(difference / (2 * received.mean()), abs=1e-9)
    assert found.top_tenth_share == pytest.approx(np.sort(received)[-30:].sum() / received.sum())
    assert len(found.lorenz_x) == len(found.lorenz_y) == 200
    assert through_json(asdict(found)) == asdict(found)


def test_equal_shares_and_no_gifts_make_no_losers():
    graph = nx.complete_graph(8)
    for allocation in (named_allocation(graph, "split"), custom_allocation(graph, [])):
        found = wealth(allocation)
        assert (found.gini, found.net_losers_share) == (0, 0)
        assert found.lorenz_y == pytest.approx(found.lorenz_x)


def test_default_sweep_agrees_with_the_papers_figure():
    sweep = degree_sweep("barabasi-albert")
    assert sweep.networks == 50
    assert (sweep.mean_degrees[0], sweep.mean_degrees[-1]) == pytest.approx((3.92, 48))
    assert 32 < sweep.crossing < 37.5
    shares = np.interp([6, 37.5], sweep.mean_degrees, sweep.share_above)
    assert shares == pytest.approx([0.07, 0.95], abs=0.03)
    for name in ("rule", "hub", "leaf", "random"):
        assert np.all(np.array(sweep.median[name]) <= np.array(sweep.median["optimal"]) + 1e-12)
    assert through_json(asdict(sweep)) == asdict(sweep)


def test_a_case_matches_the_full_chain():
    parameters = {"nodes": 7, "links": 2, "seed": 3}
    found = measure_case({"family": "barabasi-albert", "point": 0, "parameters": parameters})
    _, matrix = both_forms(SMALL["scale-free"], weighted=False)
    assert found["mean_degree"] == pytest.approx(20 / 7)
    assert found["efficiency"]["optimal"] == pytest.approx(truth.best_efficiency(matrix, False))
    for name in set(NAMED_ALLOCATIONS) - {"random"}:
        cost, benefit = truth.cost_and_benefit(matrix, *truth.named_gifts(matrix, name))
        assert found["efficiency"][name] == pytest.approx(benefit / cost)


@pytest.mark.parametrize("family", SWEEP_FAMILIES)
def test_cases_can_travel_and_return_in_any_order(family):
    options = {"nodes": 24, "points": 3, "repeats": 3, "seed": 2}
    cases = sweep_cases(family, **options)
    assert [case["point"] for case in cases] == [0, 1, 2] * 3
    assert len({case["parameters"]["seed"] for case in cases}) == 9
    assert cases != sweep_cases(family, **{**options, "seed": 3})
    results = [through_json(measure_case(through_json(case))) for case in cases]
    assert summarize_sweep(results[::-1]) == degree_sweep(family, **options)
    one = summarize_sweep(results[4:5])
    assert (one.networks, one.crossing, one.low) == (1, None, one.high)


def test_points_that_coincide_are_merged():
    cases = sweep_cases("watts-strogatz", nodes=14, repeats=1)
    assert [case["parameters"]["degree"] for case in cases] == [4, 6]


def test_a_sweep_beyond_the_exact_limit_says_so(monkeypatch):
    options = {"nodes": 20, "points": 2, "repeats": 1}
    assert not degree_sweep("erdos-renyi", **options).estimated
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "5")
    assert degree_sweep("erdos-renyi", **options).estimated


def result_at(point, leaf):
    efficiency = dict.fromkeys((*NAMED_ALLOCATIONS, "optimal"), 0.0) | {"leaf": leaf}
    place = {"point": point, "mean_degree": 10.0 * (point + 1), "share_above": 0.5}
    return {**place, "efficiency": efficiency, "estimated": False}


@pytest.mark.parametrize(
    ("leads", "crossing"),
    [([-3, 1], 17.5), ([-1, 1, -1, 3], 32.5), ([-1, 0, 1], 20), ([1, -1], None), ([0, 1], None)],
)
def test_crossing_is_where_leaves_take_the_lead_for_good(leads, crossing):
    assert summarize_sweep(result_at(*each) for each in enumerate(leads)).crossing == crossing


def test_spread_is_the_range_around_the_median():
    sweep = summarize_sweep(result_at(0, leaf) for leaf in (9, -2, 1))
    assert (sweep.low["leaf"], sweep.median["leaf"], sweep.high["leaf"]) == ([-2], [1], [9])


def test_convergence_networks_are_alike_and_seeded():
    networks = convergence_networks(mean_degree=8)
    assert tuple(networks) == SWEEP_FAMILIES
    for network in networks.values():
        assert network.degrees.mean() == pytest.approx(8, abs=1)
    assert all(a.degrees.std() > b.degrees.std() for a, b in pairwise(networks.values()))
    for seed in (0, 1):
        again = convergence_networks(mean_degree=8, seed=seed)
        assert {again[name].digest == networks[name].digest for name in again} == {seed == 0}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sampled(KARATE, recipients=[]), "numbers of recipients"),
        (lambda: sampled(KARATE, recipients=[0]), "Recipients"),
        (lambda: sampled(KARATE, recipients=[1], samples=0), "Samples"),
        (lambda: paths_to_all(KARATE, coefficients_of(KARATE), seed=-1), "Seed"),
        (lambda: sweep_cases("ring"), "No family"),
        (lambda: sweep_cases("erdos-renyi", nodes=None), "Nodes"),
        (lambda: sweep_cases("erdos-renyi", points=1), "Points"),
        (lambda: sweep_cases("erdos-renyi", repeats=2.5), "Networks per point"),
        (lambda: summarize_sweep([]), "at least one"),
        (lambda: convergence_networks(nodes=20, mean_degree=11), "from 2 to 10"),
    ],
)
def test_bad_parameters_are_named(call, message):
    with pytest.raises(ParameterError, match=message):
        call()


def test_an_oversized_sweep_is_refused_before_any_work():
    with pytest.raises(LimitError, match="LARGESSE_MAX_EDGES"):
        sweep_cases("erdos-renyi", nodes=10_000)


def test_the_accuracy_study_searches_every_allocation():
    network, matrix = both_forms(SMALL["lollipop"], weighted=False)
    trial = run_trial(network)
    assert trial.searched == matrix.sum(axis=1).prod()
    assert trial.best == pytest.approx(truth.best_efficiency(matrix, False))
    assert trial.found["rule"] == pytest.approx(threshold_of(network, "rule").efficiency)


def test_the_accuracy_study_sorts_its_misses():
    pairs = [(0.5, 0.5), (0.5, 0.4), (0.1, -0.1), (-0.1, -0.2)]
    row = miss_row("Any", "rule", [Trial(best, {"rule": found}, 1) for best, found in pairs])
    assert row.value == 3
    assert row.note == (
        "C* too high by 25.00% (median), 25.00% (most); "
        "1 not favored though the best is; 1 where none is favored"
    )
