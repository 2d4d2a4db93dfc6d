"""Counting a large table's ties before it is read, against NetworkX's count."""

import networkx as nx
import pytest

from largesse.compute.reading import read
from largesse.compute.reading.tables import early_count
from largesse.compute.support.errors import LimitError

GRAPH = nx.gnp_random_graph(120, 0.6, seed=1)
TIES = GRAPH.number_of_edges()
CELLS = nx.to_numpy_array(GRAPH, dtype=int).astype(str).tolist()
FILES = {
    "matrix": [" ".join(row) for row in CELLS],
    "named matrix": [
        ",".join(["", *(f"n{x}" for x in GRAPH)]),
        *(",".join([f"n{x}", *row]) for x, row in enumerate(CELLS)),
    ],
    "lists, each tie once": list(nx.generate_adjlist(GRAPH)),
    "lists, each tie twice": ["\t".join(map(str, [x, *GRAPH[x]])) for x in GRAPH],
}


@pytest.fixture(autouse=True)
def count_small_files_too(monkeypatch):
    monkeypatch.setattr(early_count, "_FEWEST_CELLS", 0)


@pytest.mark.parametrize("name", FILES)
def test_too_many_are_refused_early_and_just_enough_are_read(name, monkeypatch):
    data = "\n".join(FILES[name]).encode()
    monkeypatch.setenv("LARGESSE_MAX_EDGES", str(int(0.95 * TIES)))
    with pytest.raises(LimitError, match="at least"):
        read(data)
    monkeypatch.setenv("LARGESSE_MAX_EDGES", str(TIES))
    assert read(data).network.tie_count == TIES


def test_ties_with_many_columns_are_not_taken_for_lists(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EDGES", "400")
    header = ",".join(["source", "target", *(f"measure {x}" for x in range(30))])
    rows = (",".join([f"n{x}", f"n{x + 1}", *(f"{x}.{y}1" for y in range(30))]) for x in range(400))
    assert read("\n".join([header, *rows]).encode()).network.tie_count == 400
