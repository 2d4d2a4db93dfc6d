"""The robust allocation against exhaustive search, and what is said of it."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import robust_allocation
from largesse.compute.optimization.maximin import maximin_choices
from largesse.compute.population.updating import UPDATE_RULES
from largesse.compute.support.errors import ParameterError
from largesse.compute.text.rule_claims import survival_sentence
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
    rounds = list(maximin_choices(network, values, 600))
    assert not rounds[0].is_closed
    assert all(each.lowest <= best + 1e-12 and best <= each.bound + 1e-9 for each in rounds)
    assert rounds[-1].is_closed
    assert values[:, rounds[-1].edges].sum(axis=1).min() == pytest.approx(best, abs=3e-8)
    assert network.gifts.sources[rounds[-1].edges].tolist() == list(range(9))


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
