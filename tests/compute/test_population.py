"""Populations with gifts, rates and directions of their own, held to the full Markov chain."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import largesse
from largesse import NAMED_ALLOCATIONS, UPDATE_RULES, Constraints, evaluate, solve, tradeoffs
from largesse.compute.coalescence import exact_coefficients
from largesse.compute.population.pairs import Pairs
from largesse.compute.simulation.chain import exact_fixation
from tests.compute.graphs import gifts_of
from tests.compute.populations import drawn

every_rule = pytest.mark.parametrize("update", UPDATE_RULES)
paced_or_not = pytest.mark.parametrize("paced", [False, True])
one_way_or_not = pytest.mark.parametrize("one_way", [False, True])


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1), st.randoms())
def test_sums_and_choices_over_pairs_allow_for_nodes_without_any(listed, random):
    pairs, distinct = Pairs.between(6, *zip(*listed, strict=True)), sorted(set(listed))
    values = np.array([random.randint(-9, 9) for _ in distinct], float)
    rows = [[p for p, (source, _) in enumerate(distinct) if source == node] for node in range(6)]
    columns = [[p for p, (_, to) in enumerate(distinct) if to == node] for node in range(6)]
    assert pairs.sum_by_source(values).tolist() == [values[row].sum() for row in rows]
    assert pairs.sum_by_target(values).tolist() == [values[column].sum() for column in columns]
    best = [max(row, key=values.__getitem__, default=-1) for row in rows]
    assert pairs.by_node(pairs.best(values)).tolist() == best
    wanted = [(i, j) for i in range(-1, 6) for j in range(-1, 6)]
    places = [distinct.index(pair) if pair in distinct else -1 for pair in wanted]
    assert pairs.find(*zip(*wanted, strict=True)).tolist() == places


@every_rule
@paced_or_not
@one_way_or_not
@pytest.mark.parametrize("seed", range(3))
def test_costs_and_gains_are_the_slope_of_the_full_chain(seed, one_way, paced, update):
    case = drawn(seed, update, paced=paced, one_way=one_way)
    assert any(not case.weights[pair] for pair in case.pairs)
    named = [largesse.named_allocation(case.network, name) for name in NAMED_ALLOCATIONS]
    for method in ("spectral", "pair"):
        coefficients = exact_coefficients(case.network, method=method)
        for allocation in (case.allocation(), *named):
            found = evaluate(allocation, coefficients)
            expected = case.terms(gifts_of(allocation), allocation.paid)
            assert (found.cost, found.benefit) == pytest.approx(expected, rel=1e-8, abs=1e-10)
            assert allocation.paid[seed] == 0


@every_rule
@pytest.mark.parametrize("seed", range(3))
def test_the_optimum_and_its_limits_match_exhaustive_search(seed, update):
    case = drawn(seed, update, paced=seed == 2, one_way=seed > 0)
    subsets, given, received, efficiency = case.every
    single, donors = given.max(axis=1) == 1, len({donor for donor, _ in case.pairs})
    for recipients, limits, fits in (
        ("single", {}, single),
        ("multiple", {}, np.ones_like(single)),
        ("single", {"total": donors, "pinned": case.pairs[-1:]}, single & (subsets[:, -1] == 1)),
        ("multiple", {"total": donors + 2}, subsets.sum(axis=1) == donors + 2),
        ("multiple", {"max_received": 2}, received.max(axis=1) <= 2),
        ("multiple", {"most_per_donor": 2}, given.max(axis=1) <= 2),
    ):
        found = solve(case.network, recipients, constraints=Constraints(**limits))
        assert found.threshold.efficiency == pytest.approx(efficiency[fits].max(), abs=1e-8)
        assert found.optimum.certified
    *_, (_, totals, best) = tradeoffs.best_by_total(case.network)
    assert totals == list(range(donors, len(case.pairs) + 1))
    assert best == pytest.approx([efficiency[subsets.sum(axis=1) == x].max() for x in totals])


def test_the_robust_allocation_matches_exhaustive_search():
    for seed in range(4):
        cases = [drawn(seed, update, one_way=seed > 1) for update in UPDATE_RULES]
        single = cases[0].every[1].max(axis=1) == 1
        best = np.min([case.every[3][single] for case in cases], axis=0).max()
        assert largesse.robust_allocation(cases[0].network).worst.efficiency == pytest.approx(best)


def test_a_node_that_cannot_give_has_no_first_or_second_choice():
    case = drawn(1)
    found = tradeoffs.second_best(case.network)
    assert (found.best[1], found.second[1]) == (-1, -1)
    assert np.nanmax(found.efficiency) <= found.optimum
    nodes = solve(case.network).to_pandas().nodes
    assert (nodes["given"][1], nodes["best_recipient"].isna()[1]) == (0, True)


@every_rule
@paced_or_not
@one_way_or_not
def test_the_chain_and_the_simulator_pay_along_the_gifts(one_way, paced, update):
    case = drawn(4, update, paced=paced, one_way=one_way)
    allocation = case.allocation()
    delta = 0.9 / allocation.paid.max()
    exact = case.fixation(allocation, 6, delta)
    assert exact_fixation(allocation, 6, delta) == pytest.approx(exact, rel=1e-9)
    found = largesse.simulate(case.network, allocation, 6, delta, runs=150_000, seed=3)
    assert abs(exact - 1 / 6) > 8 * found.stderr
    assert abs(found.fixation - exact) < 4 * found.stderr
    assert abs(found.counted - exact) < 4 * found.counted_stderr


def with_strangers(size):
    """Every fifth node cannot give; the others can to most neighbors, and two steps away."""
    graph, draws = nx.powerlaw_cluster_graph(size, 3, 0.3, seed=2), np.random.default_rng(0)
    near = [*graph.edges, *(pair[::-1] for pair in graph.edges)]
    further = [(i, draws.choice(list(graph[j]))) for i, j in near[::3]]
    pairs = [(i, j) for i, j in near[::2] + further if i % 5 and i != j]
    return largesse.as_network(graph).with_gifts(pairs)


@every_rule
@pytest.mark.parametrize("rates", ["equal", "degree", "inverse-degree"])
def test_the_estimate_and_rmsprop_choose_among_the_gifts(rates, update):
    network = largesse.as_network(with_strangers(300), update=update, rates=rates)
    found, exact = solve(network, estimate=True), solve(network)
    for name in ("everyone", "hub", "optimal"):
        low, high = found.thresholds[name].bounds
        assert low <= exact.thresholds[name].efficiency <= high
    assert found.critical_ratio == pytest.approx(exact.critical_ratio, rel=0.02)
    searched = solve(network, method="rmsprop")
    assert np.array_equal(searched.allocation.paid, exact.allocation.paid)
    assert 0.8 < searched.threshold.efficiency / exact.threshold.efficiency <= 1 + 1e-9


@pytest.mark.parametrize("limit", ["within", "across"])
@pytest.mark.parametrize("recipients", ["single", "multiple"])
def test_a_limit_by_group_matches_exhaustive_search(recipients, limit):
    case, groups = drawn(3, gifts=16, one_way=True), ["a", "b", "a", "b", "a", ""]
    allowed = [
        (i, j)
        for i, j in case.pairs
        if groups[i] and groups[j] and (groups[i] == groups[j]) == (limit == "within")
    ]
    _, given, _, efficiency = replace(case, pairs=allowed).every
    fits = given.max(axis=1) <= (1 if recipients == "single" else 9)
    found = solve(
        case.network.with_groups(groups), recipients, constraints=Constraints(by_group=limit)
    )
    assert found.threshold.efficiency == pytest.approx(efficiency[fits].max(), abs=1e-8)
    assert f"gifts only {limit} groups" in found.standing
    assert any("no one to give to" in note and '"5"' in note for note in found.remarks)
    with pytest.raises(largesse.ParameterError, match="needs groups"):
        solve(case.network, constraints=Constraints(by_group=limit))


def test_a_figure_draws_gifts_to_strangers():
    found = solve(with_strangers(30))
    heads = [each for each in largesse.plot_network(found).data if each.fill == "toself"]
    assert sum(len(each.x) for each in heads) == 5 * len(found.donations)


def test_one_population_has_one_digest():
    network = largesse.as_network(nx.cycle_graph(5))
    pairs = largesse.named_allocation(network, "everyone").donations
    assert network.with_gifts(pairs[::-1] * 2).with_rates([1] * 5).digest == network.digest
    others = network.with_gifts(pairs[1:]), network.with_rates({n: 1 + n for n in range(5)})
    assert len({each.digest for each in (network, *others)}) == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda network: network.with_gifts([(0, 0)]), "'0' cannot give to itself"),
        (lambda network: network.with_gifts([(0, 9)]), "no node named '9'"),
        (lambda network: network.with_gifts([]), "At least one gift"),
        (lambda network: network.with_rates([1, 0, 1]), "'1' has 0"),
        (lambda network: network.with_rates([1, 2]), "each of the 3 nodes"),
        (lambda network: network.with_rates({0: 1, 1: 1}), "'2' has no update rate"),
        (lambda network: network.with_rates([1, 1e-9, 1]), "at most 1,000,000 times"),
    ],
)
def test_impossible_gifts_and_rates_are_refused_by_name(change, words):
    with pytest.raises(largesse.LargesseError, match=words):
        change(largesse.as_network(nx.path_graph(3)))


@pytest.mark.parametrize("own_first", [False, True])
def test_a_rule_is_cached_by_what_it_does_and_not_by_its_name(own_first):
    network = largesse.as_network(nx.barabasi_albert_graph(9, 2, seed=70 + own_first))
    pairwise = UPDATE_RULES["pairwise"]
    alike = replace(pairwise, contest="neighbors", pace=1.0)
    other = replace(UPDATE_RULES["imitation"], name="pairwise")
    rules = {"pairwise": pairwise, "death-birth": alike, "imitation": other}
    for acts_as, rule in sorted(rules.items(), reverse=not own_first):
        found = largesse.threshold_of(network, update=rule)
        true = evaluate(
            largesse.named_allocation(network, "everyone"),
            exact_coefficients(network.under(acts_as)),
        )
        assert found.critical_ratio == pytest.approx(true.critical_ratio)
    with pytest.raises(largesse.ParameterError, match="another rule named 'pairwise'"):
        tradeoffs.second_best(network.under(other), largesse.coefficients_of(network.under(alike)))
    robust = largesse.robust_allocation(network, ["death-birth", other])
    expected = largesse.robust_allocation(network, ["death-birth", "imitation"])
    assert robust.worst.critical_ratio == pytest.approx(expected.worst.critical_ratio)
