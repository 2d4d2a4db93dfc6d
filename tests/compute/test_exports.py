import csv
import gzip
import io
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from largesse import as_network, named_allocation, sample_network
from largesse.compute.exports import donations_csv, gexf, graphml, nodes_csv, ties_csv, to_csv
from largesse.compute.reading import ReadOptions, read, read_allocation, read_groups
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import save_workspace
from largesse.compute.solving.coefficients import approximate_coefficients
from largesse.compute.support.errors import ParameterError, ReadError
from tests.compute.workspaces import tiny_workspace, workspaces
from tests.reading.helpers import zipped

TINY = tiny_workspace()
PACKINGS = st.sampled_from([bytes, gzip.compress, lambda data: zipped({"export": data})])


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(workspaces(), PACKINGS)
def test_every_export_reads_back_whole(workspace, pack):
    dataset, allocation = workspace.dataset, workspace.allocation
    network = dataset.network
    options = ReadOptions(weighted=network.weighted)
    graphs = [pack(write(dataset, allocation)) for write in (graphml, gexf)]
    for data in (pack(ties_csv(network)), pack(save_workspace(workspace)), *graphs):
        found = read(data, options=options)
        assert (found.network.labels, found.network.digest) == (network.labels, network.digest)
        if data in graphs:
            assert found.groups == dataset.groups
            assert np.array_equal(found.positions, dataset.positions)
            assert np.array_equal(found.allocation.amounts, allocation.amounts)
    for data in (pack(donations_csv(allocation)), *graphs):
        assert np.array_equal(read_allocation(data, "", network)[0].amounts, allocation.amounts)
    for data in (pack(nodes_csv(dataset, allocation)), *graphs) if dataset.groups else ():
        assert read_groups(data, "", network)[0] == dataset.groups


@pytest.mark.parametrize(
    ("write", "load", "save"),
    [(graphml, nx.read_graphml, nx.write_graphml), (gexf, nx.read_gexf, nx.write_gexf)],
)
@pytest.mark.parametrize("renumber", [False, True])
def test_a_graph_saved_again_by_another_program_is_still_whole(write, load, save, renumber):
    graph = load(io.BytesIO(write(TINY.dataset, TINY.allocation)))
    swapped, file = nx.Graph(), io.BytesIO()
    swapped.add_nodes_from(reversed(list(graph.nodes(data=True))))
    swapped.add_edges_from(graph.edges(data=True))
    save(nx.convert_node_labels_to_integers(swapped) if renumber else swapped, file)
    found = read(file.getvalue())
    assert found.groups == TINY.dataset.groups
    assert np.array_equal(found.positions, TINY.dataset.positions)
    assert np.array_equal(found.allocation.amounts, TINY.allocation.amounts)


@pytest.mark.parametrize("write", [graphml, gexf])
def test_groups_and_positions_count_only_beside_our_donations(write):
    found = read(write(TINY.dataset, TINY.allocation).replace(b"_gives", b"_takes"))
    assert (found.groups, found.positions, found.allocation) == (None, None, None)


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
    bare = rows(nodes_csv(Dataset(TINY.allocation.network), TINY.allocation, None))
    assert list(bare[0]) == ["node", "degree", "given", "received", "payoff"]


@pytest.mark.parametrize(("write", "load"), [(graphml, nx.read_graphml), (gexf, nx.read_gexf)])
def test_networkx_opens_the_graph_with_its_attributes(write, load):
    graph = load(io.BytesIO(write(TINY.dataset, TINY.allocation)))
    assert type(graph) is nx.Graph
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="label")))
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


@given(st.text("ab;,|\t\n\r \"'=+-@1", min_size=1, max_size=12), st.sampled_from(",;\t|"))
@settings(max_examples=400)
def test_no_usual_separator_frees_a_formula(label, separator):
    text = to_csv(["a", "b", "c"], [[label, label, label]]).decode("utf-8-sig")
    for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator):
        assert not any(re.match(r"\s*[=+@-].*[=+@ab]", cell) for cell in row)


def test_graphml_ids_are_name_tokens_and_the_names_are_kept():
    network = sample_network("southern-women")
    data = graphml(Dataset(network), named_allocation(network, "hub"))
    graph = nx.read_graphml(io.BytesIO(data))
    assert all(re.fullmatch(r"[\w.:-]+", node) for node in graph)
    assert sorted(label for _, label in graph.nodes(data="label")) == sorted(network.labels)
    # The first release used the names as ids.
    nx.write_graphml(nx.relabel_nodes(graph, dict(graph.nodes(data="label"))), old := io.BytesIO())
    for file in (data, old.getvalue()):
        assert read(file).allocation.donations == named_allocation(network, "hub").donations
