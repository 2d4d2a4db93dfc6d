"""The engine, and the variants of a network that it solves."""

import itertools
import threading
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import largesse
from largesse.compute.ensembles import engine, misreporting
from largesse.compute.ensembles.engine import Ensemble, case_generator, measurements
from largesse.compute.ensembles.rewiring import rewired
from largesse.compute.ensembles.statistics import Placing, median_interval
from largesse.compute.ensembles.tie_list import TieList
from tests.compute.populations import drawn, studio

POPULATIONS = {
    "plain": largesse.sample_network("karate"),
    "tree": largesse.as_network(nx.balanced_tree(2, 4)),
    "weighted": largesse.as_network(nx.les_miserables_graph(), True),
    "one-way": largesse.sample_network("studio", copying="forward", giving="forward"),
    "everything": studio(),
}


def ties_of(network):
    labels, ties = network.labels, network.ties
    return frozenset(
        (labels[a], labels[b]) for a, b in zip(ties.sources, ties.targets, strict=True)
    )


def all_degrees(network):
    copies, gifts = (
        network.adjacency.toarray() > 0,
        network.gifts.matrix(np.ones(len(network.gifts))),
    )
    return [each.sum(axis).tolist() for each in (copies, gifts.toarray()) for axis in (0, 1)]


@pytest.fixture
def four_cores(monkeypatch):
    monkeypatch.setattr(engine, "thread_count", lambda: 4)


def test_cases_run_side_by_side_and_each_once(four_cores):
    together = threading.Barrier(4, timeout=60)

    def measure(case, progress):
        together.wait()
        return {"square": case**2}

    found = list(measurements(measure, Ensemble(12, 1, 1)))
    assert sorted((case, each["square"]) for case, each in found) == [(x, x * x) for x in range(12)]


def test_memory_limits_the_threads(four_cores):
    threads = measurements(lambda *_: {"id": threading.get_ident()}, Ensemble(50, 1, 100), 199)
    assert {each["id"] for _, each in threads} == {threading.get_ident()}


def test_leaving_the_loop_stops_running_cases_and_starts_no_more(four_cores):
    started = []

    def measure(case, progress):
        started.append(case)
        while case:
            progress("Endless", 0)
            threading.Event().wait(0.001)
        return {}

    found = measurements(measure, Ensemble(1000, 1, 1))
    assert next(found) == (0, {})
    found.close()
    assert len(started) <= 8


@pytest.mark.parametrize("question", ["rewired", "missing"])
def test_the_answer_is_the_same_on_any_number_of_cores(question, monkeypatch):
    def answer(seed):
        return getattr(largesse.compare, question)(studio(), draws=12, seed=seed).to_dict()

    alone = answer(3)
    monkeypatch.setattr(engine, "thread_count", lambda: 3)
    monkeypatch.setattr(engine, "_THREADED_SECONDS", 0)
    assert answer(3) == alone
    assert answer(4)["ratios"] != alone["ratios"]


def test_too_large_a_request_is_refused_with_its_time(monkeypatch):
    graph = nx.barabasi_albert_graph(2000, 3, seed=1)
    with pytest.raises(largesse.LimitError, match=r"would take about [\d,]+ (days|hours)"):
        largesse.compare.rewired(graph, draws=10**6)
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "100")
    with pytest.raises(largesse.LimitError, match="beyond the exact limit"):
        largesse.compare.missing(graph, draws=2)


@pytest.mark.parametrize("kind", POPULATIONS)
def test_a_list_of_ties_makes_the_same_population(kind):
    network = POPULATIONS[kind].under("imitation")
    assert TieList.of(network).population(network).result_key == network.result_key


@pytest.mark.parametrize("kind", POPULATIONS)
def test_rewiring_keeps_every_degree_and_the_connection(kind):
    network = POPULATIONS[kind]
    for case in range(15):
        variant = rewired(network, case_generator(0, case))
        graph = variant.to_networkx().to_directed()
        assert variant.labels == network.labels
        assert nx.is_strongly_connected(graph)
        assert all_degrees(variant) == all_degrees(network)
        assert sorted(variant.adjacency.data) == sorted(network.adjacency.data)
        assert np.array_equal(variant.paces, network.paces)
        assert ties_of(variant) != ties_of(network)


@pytest.mark.slow
@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(6),
        nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)]),
        nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 3)]),
    ],
    ids=["tree", "with a cycle", "one-way"],
)
def test_every_connected_network_with_those_degrees_is_equally_likely(graph):
    def degrees(each):
        each = each.to_directed()
        return [(each.in_degree(x), each.out_degree(x)) for x in graph]

    pairs, alike = list(itertools.combinations(graph, 2)), 0
    for chosen in itertools.combinations(pairs, len(graph.edges)):
        if Counter(itertools.chain(*chosen)) != dict(graph.degree):
            continue
        ways = [(pair, pair[::-1]) if graph.is_directed() else (pair,) for pair in chosen]
        for other in map(type(graph), map(list, itertools.product(*ways))):
            is_connected = nx.is_strongly_connected(other.to_directed())
            alike += is_connected and degrees(other) == degrees(graph)
    network = largesse.as_network(graph, copying="forward", giving="forward")
    seen = Counter(rewired(network, case_generator(1, x)).digest for x in range(12 * alike))
    assert len(seen) == alike > 10
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_hidden_ties_leave_the_largest_part_with_its_rates():
    network = largesse.as_network(nx.path_graph(12)).with_rates(range(1, 13))
    for case in range(10):
        seen = misreporting.with_ties_hidden(network, 1, case_generator(0, case))
        assert ties_of(seen) < ties_of(network)
        assert 6 <= seen.node_count == seen.tie_count + 1 < 12
        assert seen.update_rates.tolist() == [int(label) + 1 for label in seen.labels]


def test_false_ties_are_new_and_equally_likely():
    network, added = drawn(2, size=7, gifts=5).network, Counter()
    for case in range(400):
        seen = misreporting.with_false_ties(network, 2, case_generator(0, case))
        assert seen.tie_count == network.tie_count + 2
        added.update(map(frozenset, ties_of(seen) - ties_of(network)))
    assert len(added) == 21 - network.tie_count > 4
    assert stats.chisquare([count / 2 for count in added.values()]).pvalue > 0.001


@pytest.mark.parametrize("count", [5, 6, 20, 200])
def test_the_interval_of_a_median_holds_it_as_often_as_it_says(count):
    samples = np.random.default_rng(count).exponential(size=(3000, count))
    intervals = [median_interval(each.tolist()) for each in samples]
    held = np.mean([each.low <= np.log(2) <= each.high for each in intervals])
    assert held == pytest.approx(intervals[0].confidence, abs=0.015)
    assert (intervals[0].confidence >= 0.95) == (count >= 6)


def test_a_placing_counts_ties_on_both_sides():
    placing = Placing.of(2.0, [1, 2 + 1e-13, 2, 3, 4])
    assert (placing.as_good, placing.as_bad, placing.verdict) == (4, 3, "too few")
    assert placing.p_interval == pytest.approx(list(stats.binomtest(4, 5).proportion_ci()))
    verdicts = [Placing.of(value, np.arange(39)).verdict for value in (-1, 0, 38, 39)]
    assert verdicts == ["worse", "alike", "alike", "better"]
