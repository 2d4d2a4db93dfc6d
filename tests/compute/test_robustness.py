"""The robust allocation against exhaustive search, and what is said of it."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import Constraints, robust_allocation
from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.optimization.maximin import maximin_choices
from largesse.compute.population.updating import UPDATE_RULES
from largesse.compute.support.errors import InfeasibleError, ParameterError
from largesse.compute.text.rule_claims import survival_sentence
from tests import truth
from tests.compute.exhaustive import exhaustive
from tests.compute.graphs import KINDS

SUBSETS = [rules for size in (2, 3, 4) for rules in combinations(UPDATE_RULES, size)]


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", ["lollipop", "tree", "random", "scale-free", "ring"])
def test_it_is_the_best_of_all_allocations_at_their_worst(shape, weighted):
    every = {rule: exhaustive(shape, weighted, rule) for rule in UPDATE_RULES}
    first = every["death-birth"]
    for rules in SUBSETS:
        worst = np.min([every[rule].efficiency for rule in rules], axis=0)
        best = worst[first.meeting("single")].max()
        found = robust_allocation(first.network, rules)
        assert worst[first.row_of(found.allocation.donations)] == pytest.approx(best, abs=3e-8)
        assert (found.worst.efficiency, found.bound) == pytest.approx((best, best), abs=3e-8)
        assert found.certified
        for own, other in product(rules, rules):
            scored = every[other].efficiency[first.row_of(found.optima[own].donations)]
            assert found.scores[own][other].efficiency == pytest.approx(scored, abs=1e-8)


@pytest.mark.parametrize("seed", [0, 1, 2, *range(4, 12)])
def test_sums_that_pull_apart_need_the_integer_program(seed, monkeypatch):
    monkeypatch.setattr("largesse.compute.optimization.maximin._FIRST_CORE", 2)
    network = largesse.as_network(nx.barabasi_albert_graph(9, 2, seed=seed))
    values = np.random.default_rng(seed).normal(0, 0.1, (2 + seed % 3, len(network.gifts)))
    choices = np.array(list(product(*map(network.gifts.of, range(9)))))
    best = values[:, choices].sum(axis=2).min(axis=0).max()
    rounds = list(maximin_choices(FeasibleSet(network, "single"), values, 600))
    assert not rounds[0].is_closed
    assert all(each.lowest <= best + 1e-12 and best <= each.bound + 1e-9 for each in rounds)
    assert rounds[-1].is_closed
    assert values[:, rounds[-1].edges].sum(axis=1).min() == pytest.approx(best, abs=3e-8)
    assert network.gifts.sources[rounds[-1].edges].tolist() == list(range(9))


def random_limits(seed):
    """A graph with groups, limits on it, and every allocation within them, by plain counting."""
    draws, graph = np.random.default_rng(seed), nx.barabasi_albert_graph(8, 2, seed=seed)
    groups = dict(enumerate(draws.choice(["a", "b", ""], 8, p=[0.5, 0.45, 0.05]).tolist()))
    nx.set_node_attributes(graph, groups, "group")
    pairs = list(graph.to_directed().edges)
    pinned, banned = (
        [pairs[x] for x in draws.choice(len(pairs), draws.integers(3))] for _ in range(2)
    )
    cap, by_group = draws.choice([None, 1, 2, 2, 3]), draws.choice([None, None, "within", "across"])
    if by_group:
        pairs = [
            (i, j)
            for i, j in pairs
            if groups[i] and groups[j] and (groups[i] == groups[j]) == (by_group == "within")
        ]
    choices = [own for node in graph if (own := [pair for pair in pairs if pair[0] == node])]
    within = [
        frozenset(each)
        for each in product(*choices)
        if each
        and set(pinned) <= set(each)
        and set(banned).isdisjoint(each)
        and max(Counter(j for _, j in each).values()) <= (cap or 8)
    ]
    return graph, Constraints(pinned, banned, max_received=cap, by_group=by_group), within


def pairs_of(allocation):
    return frozenset(allocation.to_pairs())


def efficiencies(graph, rule, allocations):
    weights, nodes = nx.to_numpy_array(graph), np.eye(len(graph))
    terms = {
        (i, j): truth.cost_and_benefit(weights, np.outer(nodes[i], nodes[j]), nodes[i], rule)
        for i, j in frozenset.union(*allocations)
    }
    cost, benefit = np.array([[terms[x] for x in each] for each in allocations]).sum(axis=1).T
    return benefit / cost


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(x, marks=pytest.mark.slow) for x in range(4, 40))]
)
def test_under_limits_it_is_the_best_of_all_allocations_within_them(seed):
    (graph, limits, within), rules = random_limits(seed), SUBSETS[seed % len(SUBSETS)]
    if not within:
        with pytest.raises(InfeasibleError):
            robust_allocation(graph, rules, constraints=limits, group="group")
        return
    found = robust_allocation(graph, rules, constraints=limits, group="group")
    every = {rule: efficiencies(graph, rule, within) for rule in rules}
    worst = np.min(list(every.values()), axis=0)
    reached = worst[within.index(pairs_of(found.allocation))], found.worst.efficiency, found.bound
    assert reached == pytest.approx([worst.max()] * 3, abs=3e-8)
    assert (found.certified, found.constraints) == (True, limits)
    agreed = []
    for rule, own in every.items():
        optima = [each for each, x in zip(within, own, strict=True) if x > own.max() - 1e-9]
        assert pairs_of(found.optima[rule]) in optima
        assert found.scores[rule][rule].efficiency == pytest.approx(own.max(), abs=1e-8)
        agreed.append(pairs_of(found.optima[rule]) if limits.max_received else set().union(*optima))
    shared = frozenset(agreed[0]).intersection(*agreed)
    assert pairs_of(found.agreed) <= shared
    assert len(found.agreed.edges) == len(dict(shared))


def test_under_limits_the_integer_program_keeps_to_them(monkeypatch):
    monkeypatch.setattr("largesse.compute.optimization.maximin._FIRST_CORE", 1)
    searched = set()
    for seed in range(80):
        graph, limits, within = random_limits(seed)
        if not within:
            continue
        network = largesse.as_network(graph, group="group")
        edge = {pair: network.edge_between(*map(str, pair)) for pair in graph.to_directed().edges}
        choices = [sorted(edge[pair] for pair in each) for each in within]
        values = np.random.default_rng(seed).normal(0, 0.1, (2 + seed % 3, len(edge)))
        best = values[:, choices].sum(axis=2).min(axis=0).max()
        rounds = list(maximin_choices(FeasibleSet(network, "single", limits), values, 600))
        for each in rounds:
            assert each.edges.tolist() in choices, seed
            assert best <= each.bound + 1e-9, seed
        assert rounds[-1].is_closed, seed
        assert values[:, rounds[-1].edges].sum(axis=1).min() == pytest.approx(best, abs=3e-8), seed
        if len(rounds) > 1:
            searched |= {limits.max_received, limits.by_group}
    assert searched == {None, 1, 2, 3, "within", "across"}


@pytest.mark.parametrize(
    "limits",
    [Constraints(max_received=1), Constraints(total=9), Constraints(by_group="within"), {}],
)
def test_impossible_limits_are_refused_before_any_solve(limits, monkeypatch):
    monkeypatch.delattr("largesse.compute.experiments.robustness.coefficients_of")
    with pytest.raises((InfeasibleError, ParameterError)):
        robust_allocation(nx.star_graph(4), constraints=limits)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (None, "with one recipient each and no limits"),
        (
            Constraints([(0, 1)], max_received=3),
            "with one recipient each, 1 pinned donation and at most 3 received by anyone",
        ),
    ],
)
def test_it_names_its_rules_and_limits(limits, words):
    graph, rules = nx.karate_club_graph(), ["death-birth", "pairwise"]
    found = robust_allocation(graph, rules, constraints=limits)
    assert found.allocation.chosen_for == f"death-birth and pairwise updating, {words}"
    assert f"certified that under weak selection no allocation {words} " in found.standing
    assert words in robust_allocation(graph, rules, constraints=limits, estimate=True).standing


def test_a_search_that_stops_early_gives_its_bound_and_gap():
    graph, rules = nx.barabasi_albert_graph(30, 2, seed=0), ["imitation", "pairwise"]
    early, full = (robust_allocation(graph, rules, seconds=seconds) for seconds in (0, 600))
    assert early.worst.efficiency <= full.worst.efficiency < early.bound
    assert early.gap == pytest.approx(early.bound - early.worst.efficiency)
    assert (early.certified, full.certified) == (False, True)
    assert "stopped early" in early.standing
    assert "certified" not in early.standing


def test_agreement_counts_equally_good_choices():
    ring = robust_allocation(KINDS["ring"])
    assert (len(ring.agreed.edges), ring.arbitrary) == (10, 0)
    found = robust_allocation(nx.karate_club_graph())
    common = set.intersection(*(set(each.donations) for each in found.optima.values()))
    assert common <= set(found.agreed.donations)
    assert len(found.agreed.edges) < 34


@pytest.mark.parametrize("kind", KINDS)
def test_its_sentences_follow_the_signs(kind):
    found = robust_allocation(KINDS[kind])
    favored = found.worst.verdict == "favored"
    assert ("under all 4 rules once" in found.standing) == favored
    assert ("no limits favors cooperation under all 4" in found.standing) != favored
    for rule, own in found.scores.items():
        survives = all(each.verdict == "favored" for each in own.values())
        assert (" also " in survival_sentence(rule, found.scores)) == survives


def test_an_estimate_is_never_certified():
    graph = nx.barabasi_albert_graph(60, 2, seed=3)
    found = robust_allocation(graph, ["imitation", "pairwise"], estimate=True)
    low, high = found.worst.bounds
    assert low <= robust_allocation(graph, ["imitation", "pairwise"]).worst.efficiency <= high
    assert not found.certified
    assert "certified" not in found.standing


@pytest.mark.parametrize("rules", [[], "imitation", ["pairwise", "pairwise"]])
def test_it_needs_two_rules(rules):
    with pytest.raises(ParameterError, match="at least two"):
        robust_allocation(nx.path_graph(5), rules)
