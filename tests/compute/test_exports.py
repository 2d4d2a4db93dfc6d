import csv
import io

import networkx as nx
import pytest
from hypothesis import given, settings

from compute import as_network, named_allocation, sample_network
from compute.coefficients import approximate_coefficients
from compute.dataset import Dataset
from compute.errors import ParameterError, ReadError
from compute.exports import gexf, graphml, nodes_csv, ties_csv
from compute.reading import ReadOptions, read
from tests.compute.workspaces import tiny_workspace, workspaces

TINY = tiny_workspace()


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(workspaces())
def test_every_export_of_a_network_reads_back(workspace):
    dataset, allocation = workspace.dataset, workspace.allocation
    network = dataset.network
    for data in (ties_csv(network), graphml(dataset, allocation), gexf(dataset, allocation)):
        found = read(data, options=ReadOptions(weighted=network.weighted)).network
        assert (found.labels, found.digest) == (network.labels, network.digest)


def test_ties_saved_again_by_a_spreadsheet_lose_their_guards():
    data = ties_csv(as_network(nx.path_graph(["=1+1", "'=x", "-3", "'tis"])))
    network = read(data[3:].replace(b",", b";"), options=ReadOptions(weighted=True)).network
    assert network.labels == ("'=x", "'tis", "-3", "=1+1")
    assert not network.weighted


def test_a_weight_spoiled_in_our_own_table_is_refused_with_its_line():
    data = ties_csv(TINY.dataset.network).replace(b"2.5", b"-2.5")
    with pytest.raises(ReadError, match=r"Line 3.*negative"):
        read(data, options=ReadOptions(weighted=True))


def test_nodes_table_holds_each_nodes_results():
    coefficients = approximate_coefficients(TINY.dataset.network)
    first, ann, *_ = rows(nodes_csv(TINY.dataset, TINY.allocation, coefficients))
    assert (first["node"], first["best_recipient"], first["payoff"]) == ("'=1+1", "Ann", "-1.0")
    assert [ann[key] for key in ("group", "degree", "given", "received")] == [
        "a",
        "3",
        "1.0",
        "2.0",
    ]
    assert float(ann["cost"]) == coefficients.cost[1]
    bare = rows(nodes_csv(Dataset(TINY.dataset.network), TINY.allocation, None))
    assert list(bare[0]) == ["node", "degree", "given", "received", "payoff"]


@pytest.mark.parametrize(("write", "load"), [(graphml, nx.read_graphml), (gexf, nx.read_gexf)])
def test_networkx_opens_the_graph_with_its_attributes(write, load):
    graph = load(io.BytesIO(write(TINY.dataset, TINY.allocation)))
    assert type(graph) is nx.Graph
    assert as_network(graph, "weight").digest == TINY.dataset.network.digest
    tie, node = graph.edges["Ann", "Bo, Jr."], graph.nodes["Bo, Jr."]
    assert (tie["source_node"], tie["source_gives"], tie["target_gives"]) == ("Ann", 0.5, 1)
    place = node["viz"]["position"] if write is gexf else node
    assert (node["group"], place["x"], place["y"]) == ("b", 2, 0.5)


def test_xml_refuses_a_label_that_it_cannot_hold():
    network = as_network(nx.path_graph(["a\x01", "b", "c"]))
    with pytest.raises(ParameterError, match="control character"):
        graphml(Dataset(network), named_allocation(network, "hub"))


@pytest.mark.parametrize("write", [graphml, gexf, nodes_csv])
def test_an_allocation_on_another_network_is_refused(write):
    with pytest.raises(ParameterError, match="another network"):
        write(Dataset(sample_network("karate")), TINY.allocation)
