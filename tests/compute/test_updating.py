"""Every update rule against the full chain, exhaustive search and known limits."""

import math

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import Constraints, evaluate, named_allocation, solve, threshold_of
from largesse.compute.coalescence import coalescence_times, exact_coefficients
from largesse.compute.coalescence import solve as solver
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.updating import UPDATE_RULES, UpdateRule
from largesse.compute.simulation import exact_fixation, largest_delta, mechanism_batches
from largesse.compute.support.errors import ParameterError
from tests import truth
from tests.compute.exhaustive import exhaustive
from tests.compute.graphs import SMALL, both_forms, gifts_of

OTHERS = [name for name, rule in UPDATE_RULES.items() if not rule.is_default]
IRREGULAR = ["star", "lollipop", "tree", "scale-free", "random"]


def _along_any_tie(ties):
    return ties.data, np.full(ties.shape[0], ties.data.sum() / ties.shape[0])


# A fifth rule, to show that a declaration is all that one takes.
LINK = UpdateRule(
    "link", "Link", "The ends of a random tie compare.", "", _along_any_tie, "pair", 0.5
)
RULES = UPDATE_RULES | {"link": LINK}


def small(shape, weighted, update):
    network, weights = both_forms(SMALL[shape], weighted)
    return network.under(RULES[update]), weights


def drawn_allocation(network):
    amounts = np.random.default_rng(1).uniform(-0.5, 1, len(network.gifts)).clip(0)
    return largesse.Allocation(network, "custom", amounts)


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", IRREGULAR)
def test_costs_and_gains_are_the_slope_of_the_full_chain(shape, weighted, update):
    network, weights = small(shape, weighted, update)
    allocation = drawn_allocation(network)
    gifts = gifts_of(allocation)
    expected = truth.cost_and_benefit(weights, gifts, gifts.sum(axis=1), update)
    for method in ("spectral", "pair"):
        found = evaluate(allocation, exact_coefficients(network, method=method))
        assert (found.cost, found.benefit) == pytest.approx(expected, rel=1e-8, abs=1e-10)
        assert found.update == update


@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize("graph", [nx.barabasi_albert_graph(150, 2, seed=1), nx.star_graph(80)])
def test_sparse_and_stiff_networks_solve_their_equations(graph, update):
    network = both_forms(graph, True)[0].under(RULES[update])
    steps, rates, _ = network.copying()
    generator = np.diag(-rates)
    generator[network.gifts.sources, network.gifts.targets] = steps
    generator *= RULES[update].pace
    for method in ("spectral", "pair"):
        times = coalescence_times(network, method=method)
        drift = generator @ times
        assert (drift + drift.T)[~np.eye(len(times), dtype=bool)] == pytest.approx(-1, abs=1e-6)
    shaped = drift if RULES[update].reach == 1 else (2 * np.eye(len(times)) + generator) @ drift
    shaped *= network.copying().stationary[:, None]
    found = exact_coefficients(network)
    assert found.cost == pytest.approx(shaped.diagonal(), abs=1e-7)
    assert found.gain == pytest.approx(
        shaped[network.gifts.targets, network.gifts.sources], abs=1e-7
    )


@pytest.mark.parametrize(
    ("update", "everyone", "best"),
    [
        ("death-birth", 7.638704, 1.837245),
        ("imitation", 11.237032, 2.510920),
        ("pairwise", 29.006800, 2.299184),
        ("birth-death", -26.728577, 34.846057),
    ],
)
def test_the_karate_club_matches_an_independent_solver(update, everyone, best):
    found = solve(largesse.sample_network("karate").under(update))
    ratios = found.baselines["everyone"].critical_ratio, found.critical_ratio
    assert ratios == pytest.approx((everyone, best), abs=1e-6)
    assert found.standing.endswith(f"no limits, and {update} updating under weak selection.")


def test_large_regular_graphs_approach_the_known_limits():
    network = largesse.as_network(nx.random_regular_graph(4, 1000, seed=1))
    found = {update: threshold_of(network.under(update)) for update in UPDATE_RULES}
    assert found["death-birth"].critical_ratio == pytest.approx(4, rel=0.01)
    assert found["imitation"].critical_ratio == pytest.approx(4 + 2, rel=0.01)
    for update in ("pairwise", "birth-death"):
        assert found[update].critical_ratio == pytest.approx(-(1000 - 1))


@pytest.mark.parametrize("update", OTHERS)
@pytest.mark.parametrize("shape", ["lollipop", "tree", "random"])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_optimum_and_its_limits_match_exhaustive_search(shape, weighted, update):
    every = exhaustive(shape, weighted, update)
    first, last = every.pairs[0], every.pairs[-1]
    for recipients, demands in (
        ("single", {}),
        ("multiple", {}),
        ("single", {"max_received": 2 + (shape == "tree"), "pinned": [first]}),
        ("multiple", {"total": every.network.node_count + 2, "pinned": [last]}),
        ("multiple", {"most_per_donor": 2, "max_received": 3}),
    ):
        found = solve(every.network, recipients, constraints=Constraints(**demands))
        best = every.best(recipients, **demands)
        assert found.threshold.efficiency == pytest.approx(best, abs=1e-8)
        assert every.efficiency[every.row_of(found.donations)] == pytest.approx(best, abs=1e-8)
        assert found.optimum.certified


@pytest.mark.parametrize("update", OTHERS)
def test_rmsprop_follows_the_rule(update):
    network = largesse.sample_network("karate").under(update)
    found, best = solve(network, method="rmsprop"), solve(network)
    assert 0.9 < found.threshold.efficiency / best.threshold.efficiency <= 1 + 1e-9


def test_pairwise_and_death_birth_share_one_solve(monkeypatch):
    solves, original = [], solver._solve
    monkeypatch.setattr(solver, "_solve", lambda *given: solves.append(1) or original(*given))
    for seed, order in enumerate([("pairwise", "death-birth"), ("death-birth", "pairwise")], 1):
        network = largesse.as_network(nx.barabasi_albert_graph(41, 2, seed=9000 + seed))
        assert [threshold_of(network.under(each)).update for each in order] == list(order)
        assert len(solves) == seed


def test_one_rules_coefficients_certify_nothing_under_another():
    network = largesse.sample_network("karate")
    with pytest.raises(ParameterError, match="are for imitation updating"):
        find_optimum(network, largesse.coefficients_of(network.under("imitation")), "single")
    with pytest.raises(ParameterError, match="derived for death-birth"):
        largesse.approximate_coefficients(network.under("pairwise"))
    with pytest.raises(ParameterError, match=r"'moran'\. There are death-birth, imitation"):
        network.under("moran")


@pytest.mark.slow
@pytest.mark.parametrize("update", RULES)
@pytest.mark.parametrize(("shape", "weighted"), [("lollipop", True), ("scale-free", False)])
@pytest.mark.parametrize("strength", [0.002, 0.95])
def test_the_chain_and_the_simulator_at_weak_and_strong_selection(
    shape, weighted, update, strength
):
    network, weights = small(shape, weighted, update)
    allocation = drawn_allocation(network)
    gifts, delta = gifts_of(allocation), strength / allocation.paid.max()
    exact = truth.fixation(weights, gifts, gifts.sum(axis=1), 6, 1, delta, update)
    assert exact_fixation(allocation, 6, delta) == pytest.approx(exact, rel=1e-9)
    found = largesse.simulate(network, allocation, 6, delta, runs=150_000, seed=3)
    assert abs(exact - 1 / network.node_count) > 8 * found.stderr
    assert abs(found.fixation - exact) < 4 * found.stderr
    assert abs(found.counted - exact) < 4 * found.counted_stderr


@pytest.mark.parametrize("update", OTHERS)
def test_the_simulator_meets_the_theory_on_a_network_with_hubs(update):
    network = both_forms(nx.barabasi_albert_graph(40, 2, seed=1), True)[0].under(update)
    found = largesse.simulate(network, "optimal", 60, 1e-6, runs=60_000)
    assert abs(found.weak_selection - 1 / 40) > 10 * found.stderr
    assert abs(found.fixation - found.weak_selection) < 4 * found.stderr


@pytest.mark.slow
@pytest.mark.parametrize("update", RULES)
def test_the_mechanism_matches_the_time_that_the_chain_spends_at_each_count(update):
    network, weights = small("lollipop", True, update)
    allocation = named_allocation(network, "hub")
    moves = truth.moves_of(weights, gifts_of(allocation), allocation.paid, 4, 1, 0.5, update)
    counts = np.array([state.bit_count() for state in range(len(moves))])
    inner = np.eye(len(moves) - 2) - moves[1:-1, 1:-1]
    stays = np.linalg.solve(inner.T, (counts[1:-1] == 1).astype(float))
    *_, (_, (found,)) = mechanism_batches([allocation], 4, 0.5, runs=2_000_000, seed=0)
    for change, measured in ((1, found.rise), (-1, found.fall)):
        chances = (moves * (counts == counts[:, None] + change)).sum(axis=1)[1:-1]
        expected = (
            np.bincount(counts[1:-1], stays * chances)[1:] / np.bincount(counts[1:-1], stays)[1:]
        )
        assert measured == pytest.approx(expected, rel=0.03)


def test_only_a_rule_with_fitness_limits_the_strength_of_selection():
    network, weights = small("scale-free", False, "pairwise")
    everyone = named_allocation(network, "everyone")
    assert largest_delta(everyone.under("birth-death"), 3) < 1 < largest_delta(everyone, 3)
    exact = truth.fixation(weights, weights, weights.sum(axis=1), 3, 1, 1.5, "pairwise")
    assert exact_fixation(everyone, 3, 1.5) == pytest.approx(exact, rel=1e-6, abs=1e-12)


ESTIMATED = {
    "scale-free": both_forms(nx.barabasi_albert_graph(300, 3, seed=2), False)[0],
    "weighted, with triangles": both_forms(nx.powerlaw_cluster_graph(120, 3, 0.8, seed=2), True)[0],
    "wheel": largesse.as_network(nx.wheel_graph(60)),
}


@pytest.mark.parametrize("update", [*OTHERS, "link"])
@pytest.mark.parametrize("kind", ESTIMATED)
def test_an_estimate_holds_the_exact_value(kind, update):
    network = ESTIMATED[kind].under(RULES[update])
    found, exact = solve(network, estimate=True), solve(network)
    assert found.threshold.update == update
    for name in ("everyone", "hub", "optimal"):
        low, high = found.thresholds[name].bounds
        assert low <= exact.thresholds[name].efficiency <= high
    if kind != "wheel":
        assert math.isclose(found.critical_ratio, exact.critical_ratio, rel_tol=0.01)


def test_an_estimate_that_cannot_settle_says_so(monkeypatch):
    monkeypatch.setattr("largesse.compute.estimation.effort.most_passes", lambda network: 4000)
    network = largesse.as_network(nx.barabasi_albert_graph(400, 1, seed=5)).under("birth-death")
    found = solve(network, estimate=True, seed=77)
    low, high = found.threshold.bounds
    assert low < solve(network).threshold.efficiency < high
    assert any("had not settled" in note for note in found.notes)
