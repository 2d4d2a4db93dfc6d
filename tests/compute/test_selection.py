"""Selecting rows and nodes, held to plain filtering and NetworkX, and kept in every saved form."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import largesse
from largesse import LargesseError, as_network, read_network, sample_network, solve
from largesse.compute import exports
from largesse.compute.inputs.catalog import sample_ties
from largesse.compute.inputs.studio import studio_graph
from largesse.compute.population.building import network_from
from largesse.compute.population.contents import Contents
from largesse.compute.population.selection import Selection
from largesse.compute.reading import caution_of, read
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.sharing.links import decode_link, encode_link
from largesse.compute.sharing.scripts import script
from largesse.compute.sharing.workspace import Workspace, open_workspace, save_workspace
from largesse.server.storage.datasets import dataset_archive, dataset_in
from largesse.server.storage.packing import ArrayArchive

pytestmark = pytest.mark.filterwarnings("ignore::largesse.LargesseWarning")
NODE = st.sampled_from("abcdef")
ROWS = st.lists(st.tuples(NODE, NODE, st.sampled_from("xyz"), st.integers(0, 4)), min_size=18)
DIRECTION = st.sampled_from(["either", "forward", "backward"])


def turned(rows, direction):
    ahead = [(a, b, w) for a, b, _, w in rows if a != b and w]
    back = [(b, a, w) for a, b, w in ahead]
    return {"forward": ahead, "backward": back, "either": ahead + back}[direction]


@given(ROWS, DIRECTION, DIRECTION, st.sampled_from([0, 0.25]))
def test_a_selection_is_what_plain_filtering_gives(rows, copying, giving, reverse):
    copied = nx.DiGraph()
    for a, b, weight in turned([row for row in rows if row[2] in "xy"], copying):
        copied.add_edge(a, b, weight=copied.get_edge_data(a, b, {"weight": 0})["weight"] + weight)
    for a, b, weight in list(copied.edges(data="weight")) if reverse else ():
        own = copied.get_edge_data(b, a, {"weight": 0})["weight"]
        copied.add_edge(b, a, weight=max(own, reverse * weight))
    part = max(nx.strongly_connected_components(copied), key=len, default=set())
    gifts = {(a, b) for a, b, _ in turned([row for row in rows if row[3] >= 2], giving)}
    gifts = {pair for pair in gifts if set(pair) <= part}
    assume(len(part) > 3 and gifts and {row[2] for row in rows} >= {"x", "y"})
    frame = pd.DataFrame(rows, columns=["source", "target", "kind", "weight"])
    how = {"copying": copying, "giving": giving, "reverse_weight": reverse}
    network = as_network(frame, True, copy_where={"kind": ["x", "y"]}, give_where="4>=2", **how)
    assert network.labels == tuple(sorted(part))
    assert np.array_equal(network.adjacency.toarray(), nx.to_numpy_array(copied, network.labels))
    assert set(largesse.named_allocation(network, "everyone").donations) == gifts


def studio_forms(folder):
    graph = studio_graph()
    frame = nx.to_pandas_edgelist(graph)
    people = pd.DataFrame.from_dict(dict(graph.nodes(data=True)), orient="index")
    frame.to_csv(folder / "ties.csv", index=False)
    people.to_csv(folder / "people.csv", index_label="name")
    yield graph, {}
    yield frame, {"nodes": people}
    yield frame, {"nodes": people.reset_index(names="who")}
    yield folder / "ties.csv", {"nodes": folder / "people.csv"}
    for ending, write in (
        ("graphml", nx.write_graphml),
        ("gexf", nx.write_gexf),
        ("gml", nx.write_gml),
    ):
        write(graph, folder / f"studio.{ending}")
        yield folder / f"studio.{ending}", {}


SELECTION = {
    "copy_where": "relation=Advice",
    "copying": "forward",
    "reverse_weight": 0.1,
    "give_where": "RELATION = friendship",
    "giving": "backward",
    "nodes_where": ["meetings>=2", "node!=Rae"],
    "rates": "meetings",
    "group": "team",
}


def test_every_form_of_a_population_selects_alike(tmp_path):
    expected = sample_network("studio", **SELECTION)
    assert expected.node_count == 14
    for holder, more in studio_forms(tmp_path):
        network = as_network(holder, **SELECTION, **more)
        assert (network.digest, network.groups) == (expected.digest, expected.groups), holder


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        ({"where": "kind=Advice"}, 'no column "kind". They have "relation"'),
        ({"where": "relation=Love"}, 'no value "Love". It has "Advice", "Friendship"'),
        ({"where": "relation"}, "COLUMN=VALUE"),
        ({"where": "relation>=2"}, '"Advice", which is not plainly a number'),
        (
            {"where": "relation=Advice", "give_where": "relation!=Advice"},
            r'"relation!=Advice" holds for none of the \d+ rows that the other conditions leave',
        ),
        ({"nodes_where": "meetings>=9k"}, 'a number such as 1500 or 2.5, not "9k"'),
        ({"nodes_where": "meetings>=99"}, '"meetings>=99" holds for none of the 18 nodes'),
        ({"nodes_where": {"node": ["Ann", "Lou"]}}, "no two nodes with"),
        ({"group": "age"}, 'no attribute "age". They have "team", "meetings"'),
        ({"rates": "age"}, 'equal, degree, inverse-degree or an attribute.*"meetings"'),
        ({"rates": "team"}, 'a number in "team" for every node, but "Ann" has "Design"'),
        ({"copying": "up"}, "either, forward and backward"),
        ({"reverse_weight": 2}, "from 0 to 1"),
    ],
)
def test_a_slip_is_named_with_what_there_is(selection, words):
    with pytest.raises(LargesseError, match=words):
        solve(studio_graph(), **selection)


@pytest.mark.parametrize("selection", [{"copying": "forward"}, {"where": "relation=Advice"}])
def test_what_a_network_has_merged_cannot_be_selected_from_it(selection):
    with pytest.raises(LargesseError, match="no longer has the rows"):
        solve(sample_network("studio"), **selection)
    design = as_network(sample_network("studio"), nodes_where="team=Design")
    assert design.digest == sample_network("studio", nodes_where="team=Design").digest


def test_a_network_without_a_loop_of_copying_gets_a_way_out():
    with pytest.raises(LargesseError, match=r"largest such part has 1\. Set a reverse weight"):
        solve(nx.path_graph(5, nx.DiGraph), copying="forward")


def test_a_bound_with_one_comma_is_thousands_among_whole_numbers_and_else_refused():
    def kept(times, bound):
        frame = pd.DataFrame({"source": range(5), "target": range(1, 6), "time": times})
        return as_network(frame, where=f"time>={bound}").tie_count

    assert kept([100, 1000, 2000, 3000, 4000], "1,500") == 3
    with pytest.raises(LargesseError, match="Nothing is left"):
        kept([0, 1, 2000, 3000, 4000], "5,000")
    with pytest.raises(LargesseError, match=r"Write 1500 or 1\.500"):
        kept([0, 1.25, 2000, 3000, 4000], "1,500")


def test_dates_and_numbers_are_compared_as_people_write_them():
    rows = [("a", "b", "2024-03-01 09:00", "1"), ("b", "c", "2024-03-02 17:30", "2,5")]
    rows += [("c", "d", "2024-03-02", "2.0"), ("d", "e", "2024-03-03", ""), ("e", "a", "", "007")]
    frame = pd.DataFrame(rows, columns=["source", "target", "when", "size"])
    for where, labels in (
        ("when<=2024-03-02", "abcd"),
        ("when>=2024-03-02T00:00", "bcde"),
        (["size>=2", "size<3"], "bcd"),
        ({"size": [1, 2, "2,5"]}, "abcd"),
        (["size!=", "size!=1"], "bcd"),
    ):
        assert "".join(as_network(frame, where=where).labels) == labels, where


def test_notes_say_what_was_merged_dropped_and_lost(tmp_path):
    nx.to_pandas_edgelist(studio_graph()).to_csv(path := tmp_path / "ties.csv", index=False)
    plain = read_network(path)
    assert caution_of(plain) == (
        'Ties of 2 kinds in "relation" were merged: "Advice", "Friendship". '
        "To pick one, use --where relation=Advice."
    )
    assert "--copying forward" in " ".join(plain.notes)
    advice = read_network(path, where="relation=Advice", copying="forward", giving="backward")
    part = max(nx.strongly_connected_components(advice_graph()), key=len)
    assert set(advice.left_out) == set(advice_graph()) - part
    said = " ".join(advice.notes)
    assert all(f'"{name}"' in said for name in advice.left_out)
    assert "--reverse-weight" in said
    assert not any(note.kind in ("merged", "directions") for note in advice.notes)
    kept = read_network(path, where="relation=Advice", giving="backward")
    (idle,) = (note for note in kept.notes if note.kind == "idle")
    assert idle.endswith('give nothing: "Eli", "Fay", "Lou", "Rae".')


def advice_graph():
    edges = studio_graph().edges(data="relation")
    return nx.DiGraph((a, b) for a, b, relation in edges if relation == "Advice")


def test_the_contents_count_what_can_be_selected():
    contents, graph = Contents.of(sample_ties("studio")), nx.DiGraph(studio_graph())
    (relation,) = contents.columns
    assert (relation.values[0], relation.counts[0]) == ("Advice", len(advice_graph().edges))
    assert contents.one_way == sum(not graph.has_edge(b, a) for a, b in graph.edges)
    assert graph.has_edge(*contents.example)
    assert not graph.has_edge(*contents.example[::-1])
    assert [(x.key, x.are_rates) for x in contents.attributes] == [("team", 0), ("meetings", 1)]


def assert_same(found, expected):
    for name in ("digest", "labels", "selection", "groups", "left_out", "notes", "weighted"):
        assert getattr(found, name) == getattr(expected, name), name
    assert [note.kind for note in found.notes] == [note.kind for note in expected.notes]
    assert found.attributes["meetings"] == tuple(map(str, expected.attributes["meetings"]))


@pytest.mark.parametrize(
    "selection",
    [SELECTION, {"where": "relation=Advice", "copying": "forward"}, {"rates": "degree"}, {}],
)
def test_every_saved_form_keeps_the_population(selection, tmp_path):
    network = sample_network("studio", **selection)
    source = PackedTies.of(sample_ties("studio"), network.selection)
    dataset = Dataset(network, {"kind": "sample", "name": "studio"}, source=source)
    best = solve(network)
    workspace = Workspace(dataset, best.allocation)
    saved, link = open_workspace(data := save_workspace(workspace)), encode_link(workspace)
    # A release must refuse what it would take for another network.
    assert (link[:3], b'"version":1' in data) == (("w2.", False) if selection else ("w1.", True))
    stored = dataset_in(ArrayArchive.unpack(dataset_archive(dataset).pack()))
    for opened in (saved, decode_link(link)):
        assert_same(opened.dataset.network, network)
        assert opened.allocation.donations == best.donations
    assert_same(stored.network, network)
    assert decode_link(link).dataset.source is None
    for kept in (saved.dataset.source, stored.source):
        assert kept.contents == source.contents
        assert network_from(kept.unpacked(), selection=network.selection).digest == network.digest
    assert read(data).network.digest == network.digest
    exec(script(dataset), scope := {})
    assert_same(stored.network, scope["network"])


@pytest.mark.parametrize("key", ["source_copies", "source_may_give", "rates", "source_gives"])
def test_a_damaged_population_is_refused(key):
    network = sample_network("studio", **SELECTION)
    document = json.loads(save_workspace(Workspace(Dataset(network), solve(network).allocation)))
    part = document["allocation" if key == "source_gives" else "network"]
    part[key] = [int(key == "source_gives")] * len(part[key])
    with pytest.raises(LargesseError, match=f"{key}|update rate"):
        open_workspace(json.dumps(document).encode())


def test_exports_hold_directions_uses_and_attributes(tmp_path):
    network = sample_network("studio", **SELECTION)
    odd = {"<b> & co": ["=1+1"] * network.node_count, "degree": [("x",)] * network.node_count}
    network = replace(network, attributes=dict(network.attributes) | odd)
    best, dataset = solve(network), Dataset(network)
    again = {"copy_where": "copies=1", "give_where": "may_give=1", "copying": "forward"}
    again |= {"giving": "forward", "weighted": True}
    (tmp_path / "nodes.csv").write_bytes(exports.nodes_csv(dataset, best.allocation))
    for name, data in (
        ("ties.csv", exports.ties_csv(network)),
        ("x.graphml", exports.graphml(dataset, best.allocation)),
        ("x.gexf", exports.gexf(dataset, best.allocation)),
    ):
        (tmp_path / name).write_bytes(data)
        table = {"nodes": tmp_path / "nodes.csv"} if name == "ties.csv" else {}
        back = read_network(tmp_path / name, rates="update_rate", **again, **table)
        assert back.digest == network.digest, name
        assert set(back.attributes["<b> & co"]) == {"=1+1"}
    graph = nx.read_graphml(tmp_path / "x.graphml")
    assert {(a, b) for a, b, gives in graph.edges(data="source_gives") if gives} == set(
        best.donations
    )
    assert b"'=1+1" in (tmp_path / "nodes.csv").read_bytes()
    tables = best.to_pandas()
    assert tables.nodes["team"].tolist() == list(network.groups)
    assert tables.donations["donor_group"][0] == network.groups[0]


@pytest.mark.slow
def test_a_bundle_repeats_its_result_and_describes_the_population(tmp_path):
    best = solve(sample_network("studio", **SELECTION))
    largesse.save_bundle(best, tmp_path / "result.zip")
    zipfile.ZipFile(io.BytesIO((tmp_path / "result.zip").read_bytes())).extractall(tmp_path)
    printed = subprocess.check_output([sys.executable, tmp_path / "repeat.py"], text=True)
    assert float(printed.split()[2]) == pytest.approx(best.critical_ratio)
    methods = (tmp_path / "methods.txt").read_text("utf-8")
    for words in ("relation Advice, from source to target", "0.1 times", "its attribute meetings"):
        assert words in methods
    assert "undirected" not in methods


def test_relations_that_are_merged_for_one_use_alone_get_a_caution():
    def caution(**selection):
        return caution_of(as_network(studio_graph(), **selection))

    assert "merged for gifts" in caution(copy_where="relation=Advice")
    assert "pass copy_where=" in caution(give_where="relation=Advice")
    assert caution(copy_where="relation=Advice", give_where="relation=Friendship") is None


USES = {"copy_where": "relation=Advice", "give_where": "relation=Friendship", "copying": "forward"}


def test_leaving_one_relation_out_still_names_those_that_are_merged():
    frame = nx.to_pandas_edgelist(studio_graph())
    frame.loc[0, "relation"] = "Rivalry"
    assert '"Advice", "Friendship"' in caution_of(as_network(frame, where="relation!=Rivalry"))


def test_a_result_and_its_ties_read_back_as_the_same_population(tmp_path):
    found = solve(studio_graph(), **USES)
    largesse.save_bundle(found, tmp_path / "result.zip")
    assert solve(tmp_path / "result.zip").critical_ratio == pytest.approx(found.critical_ratio)
    (tmp_path / "ties.csv").write_bytes(exports.ties_csv(found.allocation.network))
    assert "--copy-where copies=1" in caution_of(read_network(tmp_path / "ties.csv"))
    uses = {"copy_where": "copies=1", "give_where": "may_give=1"}
    again = solve(tmp_path / "ties.csv", copying="forward", giving="forward", **uses)
    assert again.critical_ratio == pytest.approx(found.critical_ratio)


@pytest.mark.parametrize(
    ("saved", "more"),
    [
        (USES, {"reverse_weight": 0.1}),
        ({"where": "relation=Advice"}, {"where": "relation=Friendship"}),
    ],
)
def test_a_workspace_with_its_rows_is_selected_anew(tmp_path, saved, more):
    ties, path = sample_ties("studio"), tmp_path / "studio.largesse.json"
    network = network_from(ties, selection=Selection(**saved))
    dataset = Dataset(network, source=PackedTies.of(ties))
    path.write_bytes(
        save_workspace(Workspace(dataset, largesse.named_allocation(network, "everyone")))
    )
    assert read_network(path).digest == network.digest
    assert read_network(path, **more).digest == sample_network("studio", **saved | more).digest


def test_any_collection_lists_values_and_an_empty_one_is_refused():
    frame = nx.to_pandas_edgelist(studio_graph())
    advice = as_network(frame, where="relation=Advice").digest
    assert as_network(frame, where={"relation": pd.array(["Advice"])}).digest == advice
    with pytest.raises(LargesseError, match="lists no value for 'relation'"):
        as_network(frame, where={"relation": []})


def test_the_keys_of_a_multigraph_are_its_relations():
    graph = nx.MultiDiGraph()
    graph.add_edges_from((a, b, kind, {}) for a, b, kind in studio_graph().edges(data="relation"))
    assert "were merged" in caution_of(as_network(graph))
    expected = sample_network("studio", where="relation=Advice")
    assert as_network(graph, where="key=Advice").digest == expected.digest


def test_a_day_stands_for_all_its_moments():
    times = ["2024-03-10 08:00", "2024-03-10T23:59", "2024-03-10", "2024-03-11 00:00"]
    frame = pd.DataFrame({"source": range(4), "target": range(1, 5), "time": times})
    assert as_network(frame, where="time=2024-03-10").tie_count == 3
