import math

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from largesse import as_network
from largesse.compute.support.errors import NetworkError


def weighted_path(*weights):
    return nx.Graph([(node, node + 1, {"weight": each}) for node, each in enumerate(weights)])


def test_everything_dropped_is_counted():
    rows = [(1, 2), (1, 2), (1, 2), (2, 1), (2, 3), (3, 3), (7, 8)]
    assert as_network(nx.MultiDiGraph(rows)).notes == (
        "Directions were dropped.",
        'To keep them, pass copying="forward", giving="forward" or both.',
        "Dropped 1 self-loop.",
        "Merged 2 repeated pairs and 1 reversed pair (ties have no direction).",
        "Used the largest of 2 connected components, leaving out 2 nodes and 1 tie.",
    )


def test_a_clean_graph_has_no_notes():
    assert as_network(nx.florentine_families_graph()).notes == ()


@given(st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), min_size=5, max_size=25))
def test_what_is_kept_is_a_largest_component(rows):
    simple = nx.Graph([(str(one), str(other)) for one, other in rows if one != other])
    largest = max(map(len, nx.connected_components(simple)), default=0)
    assume(largest >= 3)
    kept = as_network(nx.MultiDiGraph(rows)).to_networkx()
    assert len(kept) == largest
    assert nx.is_connected(kept)
    assert nx.utils.edges_equal(kept.edges, simple.subgraph(kept).edges)


def test_repeated_weights_add_up_and_zero_is_no_tie():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([("a", "b", 2), ("b", "a", 3), ("b", "c", 1), ("a", "c", 0)])
    assert as_network(graph, "weight").adjacency.toarray().tolist() == [
        [0, 5, 0],
        [5, 0, 1],
        [0, 1, 0],
    ]


def test_numbers_sort_by_value_and_before_words():
    network = as_network(nx.path_graph(["b", "10", "a", "9", "09"]))
    assert network.labels == ("09", "9", "10", "a", "b")


def test_the_digest_follows_the_weights():
    same, again, other = (as_network(weighted_path(1, last), "weight") for last in (2, 2, 3))
    assert same.digest == again.digest != other.digest


def test_a_network_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        as_network(nx.path_graph(3)).weights[0] = 2


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        (nx.Graph(), None, "no ties"),
        (nx.Graph([(1, 1)]), None, "no ties"),
        (nx.Graph([(1, 2), (3, 4)]), None, "at least 3"),
        (nx.path_graph([1, "1", 2]), None, "Rename"),
        (nx.path_graph(3), "strength", "No edge has the attribute"),
        (weighted_path(1, -1), "weight", "not negative"),
        (weighted_path(1, math.inf), "weight", "finite"),
        (weighted_path(1, "heavy"), "weight", "must be a number"),
        (weighted_path(1e308, 1e308), "weight", "too large"),
        (weighted_path(1e308, 1), "weight", "too large"),
    ],
)
def test_unusable_graphs_are_refused(graph, weight, message):
    with pytest.raises(NetworkError, match=message):
        as_network(graph, weight)
