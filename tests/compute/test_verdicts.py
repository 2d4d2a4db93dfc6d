import math

import networkx as nx
import pytest

from largesse import Threshold, solve
from largesse.compute.text.verdicts import answer, format_ratio, gap_sentence

DENSE = nx.gnp_random_graph(20, 0.52, seed=1)


def ratio(value, estimated=False):
    return Threshold(1.0, 1 / value, 10, estimated)


@pytest.mark.parametrize("recipients", ["single", "multiple"])
@pytest.mark.parametrize("method", ["exact", "rmsprop", "rule"])
class TestAwkwardNetworks:
    @pytest.mark.parametrize("sides", [(1, 2), (1, 5), (1, 60), (2, 2), (3, 7), (10, 10)])
    def test_stars_and_complete_bipartite_graphs_never_favor(self, sides, method, recipients):
        solution = solve(nx.complete_bipartite_graph(*sides), recipients, method)
        assert (solution.verdict, solution.critical_ratio) == ("never", math.inf)
        assert {format_ratio(each) for each in solution.baselines.values()} == {"never"}
        assert solution.optimum.certified

    @pytest.mark.parametrize("nodes", [3, 8, 30])
    def test_complete_graphs_favor_spite(self, nodes, method, recipients):
        solution = solve(nx.complete_graph(nodes), recipients, method)
        assert (solution.verdict, solution.critical_ratio) == ("spite", pytest.approx(1 - nodes))

    def test_a_very_dense_graph_stays_spiteful(self, method, recipients):
        solution = solve(nx.gnp_random_graph(20, 0.9, seed=1), recipients, method)
        assert solution.verdict == "spite"
        assert -100 < solution.critical_ratio < 0
        assert solution.threshold.efficiency <= solution.optimum.threshold.efficiency + 1e-12

    def test_good_donations_rescue_a_dense_graph(self, method, recipients):
        solution = solve(DENSE, recipients, method)
        assert solution.baselines["everyone"].verdict == "spite"
        assert solution.verdict == "favored"

    def test_a_node_with_one_neighbor_gives_to_it(self, method, recipients):
        tree = nx.balanced_tree(3, 2)
        solution = solve(tree, recipients, method)
        forced = {(str(node), str(*tree[node])) for node in tree if tree.degree[node] == 1}
        assert forced <= set(solution.donations)
        assert solution.verdict == "favored"
        assert 0 < solution.critical_ratio < 10


def test_the_answer_sets_the_result_against_giving_to_all():
    assert answer(ratio(11.2675), ratio(31.3008)) == (
        "Cooperation is favored once the benefit is over 11.27 times the cost. "
        "If everyone gave to all neighbors it would take 31.30."
    )
    assert answer(ratio(55.0), ratio(-30.0)).endswith("only spite could spread.")


@pytest.mark.parametrize(
    ("everyone", "at_random", "ending"),
    [
        (21.23, 1.57, "it would take 21.23; to one at random, on average 1.57."),
        (-9.0, 7.0, "only spite could spread; to one at random, on average it would take 7.00."),
        (9.0, math.inf, "9.00; to one at random, on average the benefit would have no effect."),
        (9.0, 1.39, "9.00; to one at random, on average C* would be exactly the same."),
        (-9.0, -5.0, "only spite could spread; to one at random, likewise on average."),
    ],
)
def test_the_answer_shows_both_steps(everyone, at_random, ending):
    assert answer(ratio(1.39), ratio(everyone), at_random=ratio(at_random)).endswith(ending)


@pytest.mark.parametrize(
    ("value", "words"), [(-7.0, "Only spite"), (math.inf, "C* is infinite"), (0.5, "0.50 times")]
)
def test_each_verdict_has_its_words(value, words):
    assert words in answer(ratio(value), ratio(value))
    assert "estimate" not in answer(ratio(value), ratio(value))
    assert "estimate" in answer(ratio(value, estimated=True), ratio(value, estimated=True))


@pytest.mark.parametrize(
    ("found", "best", "opening"),
    [
        (4.0, 4.0, "This is the certified optimum"),
        (math.inf, math.inf, "It is certified that no donations favor cooperation. At best"),
        (5.0, 4.0, "This is 25.00% above"),
        (4.00001, 4.0, "This is less than 0.01% above"),
        (-38.0, 55.0, "The certified optimum does favor cooperation, at a C* of 55.00"),
        (-10.0, -20.0, "It is certified that no donations favor cooperation. The closest"),
    ],
)
def test_the_gap_never_takes_a_negative_ratio_for_a_low_one(found, best, opening):
    assert gap_sentence(ratio(found), ratio(best)).startswith(opening)
