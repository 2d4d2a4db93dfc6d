"""`import largesse`: what goes in, and what comes out."""

import inspect
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import largesse

CLUB = nx.karate_club_graph()
PLAIN = nx.Graph(CLUB.edges)
# From an independent solver.
BEST, EVERYONE = 1.837245, 7.638704
HOLDERS = {
    "graph": lambda graph: graph,
    "array": lambda graph: nx.to_numpy_array(graph, range(34)),
    "sparse array": lambda graph: nx.to_scipy_sparse_array(graph, range(34)),
    "sparse matrix": lambda graph: sparse.coo_matrix(nx.to_numpy_array(graph, range(34))),
    "table": nx.to_pandas_edgelist,
    "table as a matrix": nx.to_pandas_adjacency,
    "pairs": lambda graph: list(graph.edges(data="weight" if nx.is_weighted(graph) else False)),
    "edges": lambda graph: graph.edges,
    "edge data": lambda graph: graph.edges(data=True),
}


@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_every_holder_gives_the_same_answer_on_the_callers_own_nodes(hold):
    best = largesse.solve(hold(PLAIN))
    assert best.critical_ratio == pytest.approx(BEST)
    assert largesse.threshold_of(hold(PLAIN)).critical_ratio == pytest.approx(EVERYONE)
    donations = best.to_networkx()
    assert {type(node) for node in donations} == {int}
    assert dict(donations.out_degree) == dict.fromkeys(CLUB, 1)
    assert all(CLUB.has_edge(*pair) for pair in donations.edges)


@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_weights_are_used_on_request_and_never_dropped_in_silence(hold):
    assert (
        largesse.as_network(hold(CLUB), True).digest == largesse.as_network(CLUB, "weight").digest
    )
    unweighted = largesse.solve(hold(CLUB))
    assert unweighted.critical_ratio == pytest.approx(BEST)
    assert "weight" in " ".join(unweighted.notes)


def test_a_path_is_read(tmp_path):
    nx.write_edgelist(PLAIN, tmp_path / "club.txt", data=False)
    for path in (tmp_path / "club.txt", str(tmp_path / "club.txt")):
        assert largesse.solve(path).critical_ratio == pytest.approx(BEST)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (7, "the type int"),
        (None, "the type NoneType"),
        ({1: [2]}, "the type dict"),
        ([], "ties"),
        ("no such file.csv", "There is no file"),
        (np.ones((3, 4)), "square"),
        (np.ones(4), "square"),
        (np.full((3, 3), np.nan), "gaps"),
        (-np.ones((3, 3)), "negative"),
        (np.array([["a"] * 3] * 3), "real numbers"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "look like a matrix"),
        ([(1, 2), (2,)], "Item 1"),
        ([(1, 2), (2, None)], "lacks a node"),
        ([(1, 2, 1), (2, 3, 1), (3, 4, 0)], "may not be ties"),
        (pd.DataFrame({"x": [1, 2], "y": [2, 3], "z": [3, 1]}), "not clear which"),
        (pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, None]}), "empty cell"),
        (pd.DataFrame({"source": [1, 1, 2], "target": [2, 3, 3], "a": [1, 0, 1]}), "every pair"),
    ],
)
def test_what_is_no_network_gets_an_error_of_our_family(graph, words):
    with pytest.raises(largesse.LargesseError, match=words):
        largesse.solve(graph)


def test_a_dropped_component_is_never_dropped_in_silence():
    graph = nx.disjoint_union(PLAIN, nx.path_graph(4))
    assert "leaving out 4 nodes" in " ".join(largesse.solve(graph).notes)
    with pytest.warns(largesse.LargesseWarning, match="leaving out 4 nodes"):
        largesse.threshold_of(graph)


def test_compute_refuses_what_it_cannot_honor():
    ring, other = nx.cycle_graph(6), nx.cycle_graph([0, 2, 1, 3, 4, 5])
    with pytest.raises(largesse.ParameterError, match="different network"):
        largesse.evaluate(largesse.named_allocation(ring, "hub"), largesse.coefficients_of(other))
    with pytest.raises(largesse.ParameterError, match="weight"):
        largesse.as_network(largesse.as_network(CLUB), weight="weight")
    assert largesse.threshold_of(CLUB, "optimal").critical_ratio == pytest.approx(BEST)


def test_results_print_as_what_they_are():
    best = largesse.solve(PLAIN)
    assert "1.84" in repr(best)
    assert "one recipient each" in repr(best)
    others = best.optimum, best.allocation, best.coefficients, best.allocation.network
    for result in (best, best.threshold, *others):
        assert len(repr(result).splitlines()) <= 6
        assert len(repr(result)) < 450
        assert result._repr_html_().startswith("<table")


def test_labels_stay_text_in_a_notebook():
    allocation = largesse.named_allocation([("<b>", "x"), ("x", "y")], "hub")
    assert "&lt;b&gt;" in allocation._repr_html_()


def test_the_tables_agree_with_the_result():
    best = largesse.solve(PLAIN)
    donations, nodes, baselines = best.to_pandas()
    pairs = set(zip(donations.donor, donations.recipient, strict=True))
    assert pairs == set(best.to_networkx().edges)
    assert dict(zip(nodes.node, nodes.degree, strict=True)) == dict(CLUB.degree)
    ratios = baselines.set_index("allocation").critical_ratio
    assert (ratios["optimal"], ratios["everyone"]) == pytest.approx((BEST, EVERYONE))


def test_the_library_needs_neither_dash_nor_pandas():
    program = """if True:
        import sys
        sys.modules["pandas"] = None
        import largesse
        best = largesse.solve([(0, 1), (1, 2), (2, 3)])
        largesse.plot_network(best)
        print(largesse.__version__, {"dash", "flask"} & set(sys.modules))
        best.to_pandas()
    """
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout == f"{largesse.__version__} set()\n"
    assert "pip install pandas" in ran.stderr


@pytest.mark.parametrize(
    "name", [name for name in largesse.__all__ if inspect.isfunction(getattr(largesse, name))]
)
def test_each_function_documents_every_parameter_and_has_an_example(name):
    function = getattr(largesse, name)
    parameters = function.__doc__.partition("Parameters")[2].partition("Examples")[0]
    assert [each for each in inspect.signature(function).parameters if each not in parameters] == []
    assert ">>>" in function.__doc__


def test_a_files_unused_weights_are_noted(tmp_path):
    nx.write_weighted_edgelist(CLUB, tmp_path / "club.txt")
    assert "weights were not used" in " ".join(largesse.solve(tmp_path / "club.txt").notes)
