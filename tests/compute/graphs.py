"""Small graphs for comparisons with `tests.truth`, whose nodes are 0 to N − 1."""

import networkx as nx
import numpy as np

from largesse import as_network

SMALL = {
    "path": nx.path_graph(6),
    "ring": nx.cycle_graph(6),
    "star": nx.star_graph(4),
    "complete": nx.complete_graph(4),
    "bipartite": nx.complete_bipartite_graph(2, 3),
    "lollipop": nx.lollipop_graph(4, 3),
    "barbell": nx.barbell_graph(3, 1),
    "tree": nx.balanced_tree(2, 2),
    "scale-free": nx.barabasi_albert_graph(7, 2, seed=3),
    "random": nx.gnm_random_graph(7, 10, seed=2),
}


def both_forms(graph, weighted):
    """The graph as a `Network` and as a dense matrix, with seeded weights if asked for."""
    graph, draws = graph.copy(), np.random.default_rng(5)
    for _, _, data in graph.edges(data=True):
        data["weight"] = draws.uniform(0.2, 5) if weighted else 1.0
    matrix = nx.to_numpy_array(graph, nodelist=range(len(graph)))
    return as_network(graph, "weight" if weighted else None), matrix


def gifts_of(allocation):
    size = allocation.network.node_count
    nodes = [str(node) for node in range(size)]
    return nx.to_numpy_array(allocation.to_networkx(), nodelist=nodes, weight="amount")


# One of each kind on which a sentence or a plot can go wrong.
KINDS = {
    "irregular": nx.barabasi_albert_graph(12, 2, seed=1),
    "star": nx.star_graph(5),
    "complete": nx.complete_graph(5),
    "ring": nx.cycle_graph(10),
    "bipartite": nx.complete_bipartite_graph(3, 4),
    "wheel": nx.wheel_graph(8),
    "mixed verdicts": nx.gnp_random_graph(9, 0.55, seed=4),
    "weighted": as_network(nx.karate_club_graph().subgraph(range(14)), "weight"),
}
