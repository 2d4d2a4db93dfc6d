"""Improvements against exhaustive search on the full Markov chain, and against known values."""

from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse import Constraints, improve
from largesse.compute.improving import tie_search
from largesse.compute.improving.applying import applied
from largesse.compute.reading.dataset import Dataset
from largesse.server.tasks.selecting import selected
from tests import truth
from tests.compute.populations import drawn
from tests.real_networks import real_file

CLUB, FAMILIES = largesse.sample_network("karate"), largesse.sample_network("florentine")
every_rule = pytest.mark.parametrize("update", largesse.UPDATE_RULES)


def best_on_the_chain(weights, pairs, update, paces):
    """With one recipient each, the cost is fixed, so each donor takes its best gain."""
    nodes, best = np.eye(len(weights)), {}
    for donor, to in pairs:
        gift = np.outer(nodes[donor], nodes[to])
        terms = truth.cost_and_benefit(weights, gift, nodes[donor], update, paces)
        best[donor] = max(best.get(donor, terms), terms, key=lambda each: each[1])
    cost, benefit = np.sum(list(best.values()), axis=0)
    return benefit / cost


@every_rule
@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("change", ["add", "cut"])
def test_one_change_is_the_best_of_all_on_the_full_chain(change, update, one_way):
    population = drawn(4, update, gifts=8, paced=True, one_way=one_way)
    heavier, expected = np.maximum(population.weights, population.weights.T), {}
    for pair in combinations(range(6), 2):
        weights, both = population.weights.copy(), {pair, pair[::-1]}
        is_tied = heavier[pair] or both & set(population.pairs)
        if bool(is_tied) != (change == "cut"):
            continue
        weights[pair] = weights[pair[::-1]] = 0 if is_tied else np.median(heavier[heavier > 0])
        gifts = set(population.pairs) - both if is_tied else set(population.pairs) | both
        keeps_donors = {a for a, _ in gifts} >= {a for a, _ in population.pairs}
        if keeps_donors and nx.is_strongly_connected(nx.DiGraph(weights)):
            level = best_on_the_chain(weights, gifts, update, population.paces)
            expected[tuple(map(str, pair))] = level
    answer = improve(population.network, **{change: 1})
    found = {(x["node"], x["other_node"]): x["benefit_over_cost"] for x in answer.rows}
    assert expected
    assert found == pytest.approx(expected, rel=1e-7)
    assert list(found.values()) == pytest.approx(sorted(expected.values(), reverse=True))
    assert answer.exhaustive


@pytest.mark.parametrize(
    ("network", "lever", "ratio"),
    [
        (CLUB, "add", 1.7466),
        (CLUB, "cut", 1.7408),
        (FAMILIES, "add", 2.1021),
        (FAMILIES, "cut", 1.7795),
    ],
)
def test_the_best_single_changes_of_the_samples(network, lever, ratio):
    answer = improve(network, **{lever: 1})
    assert answer.critical_ratio == pytest.approx(ratio, abs=5e-5)
    assert largesse.solve(answer.network).donations == answer.donations
    assert "none beats" in answer.remarks[0]


@pytest.mark.parametrize(("lever", "ratio"), [("add", 2.7319), ("cut", 2.7744)])
def test_screening_finds_the_best_change_among_the_dolphins(lever, ratio, monkeypatch):
    monkeypatch.setattr(tie_search, "LEADERS", {np.inf: 16})
    answer = improve(real_file("out.dolphins"), **{lever: 1})
    assert answer.critical_ratio == pytest.approx(ratio, abs=5e-5)
    assert not answer.exhaustive
    assert "a better one may exist" in answer.remarks[0]


def test_cuts_keep_the_network_whole_the_least_degree_and_the_protected_ties():
    graph = nx.florentine_families_graph()
    spared = improve(graph, cut=1).changes[0]
    answer = improve(graph, cut=20, protect=[spared[::-1]], least_degree=2)
    levels = [row["benefit_over_cost"] for row in answer.steps]
    assert len(levels) > 1
    assert all(a < b for a, b in pairwise(levels))
    assert spared not in answer.changes
    assert "No further cut" in answer.sentence
    graph.remove_edges_from(answer.changes)
    assert nx.is_connected(graph)
    assert min(graph.degree[node] for pair in answer.changes for node in pair) >= 2
    assert answer.critical_ratio == pytest.approx(largesse.solve(graph).critical_ratio)


def test_new_ties_join_only_whom_they_may():
    graph = nx.path_graph(7)
    nx.set_node_attributes(graph, {node: "ab"[node % 2] for node in graph}, "side")
    allowed = {"within": {2, 4, 6}, "across": {3, 5}, "friends-of-friends": {2}}
    for among, distances in allowed.items():
        rows = improve(graph, add=1, among=among, group="side").rows
        assert {int(x["other_node"]) - int(x["node"]) for x in rows} == distances


def test_limits_hold_after_every_change():
    limits = Constraints(
        pinned=[("Medici", "Ridolfi")], max_received=2, banned=[("Strozzi", "Ridolfi")]
    )
    for lever in ({"cut": 3}, {"add": 1}, {"rates_within": 2}, {"first": True}):
        donations = improve(FAMILIES, constraints=limits, **lever).donations
        assert ("Medici", "Ridolfi") in donations
        assert ("Strozzi", "Ridolfi") not in donations
        assert max(np.unique([to for _, to in donations], return_counts=True)[1]) <= 2


def test_it_says_so_when_nothing_is_allowed():
    assert improve(nx.path_graph(5), cut=1).sentence.startswith("No cut is allowed.")
    whole = improve(nx.complete_graph(4), add=2)
    assert (whole.changes, whole.finished) == ([], True)


@pytest.mark.parametrize(
    ("within", "ratio"), [(1, 1.837245), (2, 1.4142), (10, 0.9404), (1000, 0.9404)]
)
def test_rates_stay_within_their_ratio_and_give_the_threshold_that_is_shown(within, ratio):
    answer = improve(CLUB, rates_within=within)
    assert answer.critical_ratio <= ratio + 1e-4
    assert max(answer.rates.values()) <= within * min(answer.rates.values())
    again = largesse.solve(CLUB.with_rates(answer.rates))
    assert answer.critical_ratio == pytest.approx(again.critical_ratio)
    assert (answer.equal_rates_ratio, answer.inverse_degree_ratio) == pytest.approx(
        (1.837245, 1.094275), abs=1e-6
    )


@every_rule
def test_rates_and_starts_match_the_full_chain_on_a_one_way_population(update):
    population = drawn(4, update, gifts=8, paced=True, one_way=True)
    found = improve(population.network, rates_within=3)
    paces = np.array(list(found.rates.values()))
    level = best_on_the_chain(population.weights, population.pairs, update, paces / paces.max())
    assert 1 / found.critical_ratio == pytest.approx(level, rel=1e-7)
    assert level >= 1 / found.equal_rates_ratio - 1e-9
    first = improve(population.network, first=True, benefit=3, delta=1e-5)
    for row in first.rows:
        exact = population.fixation(first.allocation, 3, 1e-5, int(row["node"]))
        neutral = row["neutral_chance"]
        assert row["chance"] - neutral == pytest.approx(exact - neutral, rel=1e-3)


def test_the_starts_of_the_club_and_no_impossible_chance():
    answer = improve(CLUB, first=True, benefit=50, delta=5)
    ratios = answer.starts.values()
    assert (min(ratios), max(ratios)) == pytest.approx((1.3727, 2.2317), abs=5e-5)
    assert {row["chance"] for row in answer.rows} == {None}
    assert "does not reach" in answer.cautions[0]
    assert (
        "wherever cooperation starts"
        in improve(
            nx.cycle_graph(8), first=True, recipients="multiple", constraints=Constraints(total=16)
        ).sentence
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one of"),
        ({"add": 1, "first": True}, "exactly one of"),
        ({"add": 0}, "New ties"),
        ({"add": 1, "least_degree": 2}, 'goes only with "cut"'),
        ({"cut": 1, "protect": [(0, 33)]}, "no tie to protect"),
        ({"cut": 1, "protect": (0, 1)}, "list of pairs"),
        ({"rates_within": 1e6}, "1,000"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(largesse.LargesseError, match=message):
        improve(CLUB, **options)


def test_beyond_the_exact_limit_it_says_so(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    with pytest.raises(largesse.LimitError, match="LARGESSE_MAX_EXACT_NODES"):
        improve(CLUB, first=True)


def test_ones_own_ties_are_added_or_cut_and_both_are_drawn():
    graph = nx.karate_club_graph()
    answer = improve(graph, tie=[(5, 26), (9, 2)])
    graph.add_edge(5, 26)
    graph.remove_edge(2, 9)
    assert answer.critical_ratio == pytest.approx(largesse.solve(graph).critical_ratio)
    assert answer.changes == [("5", "26"), ("2", "9")]
    assert answer.finding.drawn.marks == {"added": [["5", "26"]], "cut": [["2", "9"]]}
    assert answer.finding.drawn.allocation.donations == answer.donations


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tie": [(0, 11)]}, 'cut "11" off'),
        ({"tie": [(3, 3)]}, "itself"),
        ({"tie": []}, "Name the two nodes"),
        ({"tie": [(2, 9)], "constraints": Constraints(pinned=[("9", "2")])}, "pinned"),
    ],
)
def test_an_impossible_tie_is_refused(options, message):
    with pytest.raises(largesse.LargesseError, match=message):
        improve(CLUB, **options)


def test_applied_rates_outlast_a_new_choice_of_groups_and_an_upload_stays_private():
    answer = improve(largesse.sample_network("karate"), rates_within=3)
    dataset = applied(Dataset(CLUB, {"kind": "file", "filename": "club.csv"}), answer.network)
    again = selected(dataset, replace(dataset.network.selection, group=None))
    assert largesse.solve(again.network).critical_ratio == pytest.approx(answer.critical_ratio)
    assert applied(dataset, dataset.network).network.name == "Change 2 of Karate club"
    assert applied(dataset, dataset.network).is_private
