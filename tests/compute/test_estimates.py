"""Above the exact limit, extreme shapes still get the verdict that exact theory gives."""

import networkx as nx
import pytest

from compute import generate_network, solve
from compute.text.verdicts import answer


def test_a_star_above_the_limit_is_never_favored():
    solution = solve(generate_network("star", nodes=20_000))
    assert {each.verdict for each in solution.baselines.values()} == {"never"}
    assert answer(solution.threshold, solution.baselines["everyone"]).startswith("By our estimate")


@pytest.mark.parametrize(
    ("graph", "verdict"),
    [
        (nx.complete_graph(60), "spite"),
        (nx.gnp_random_graph(60, 0.7, seed=1), "spite"),
        (nx.complete_bipartite_graph(15, 45), "never"),
        (nx.wheel_graph(60), "favored"),
    ],
)
def test_the_estimate_has_the_exact_verdict_and_says_it_is_one(graph, verdict, monkeypatch):
    assert solve(graph, method="rule").verdict == verdict
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "50")
    solution = solve(graph)
    assert (solution.verdict, solution.optimum) == (verdict, None)
    assert "estimate" in answer(solution.threshold, solution.baselines["everyone"])
