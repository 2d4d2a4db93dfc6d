"""Structured formats hand on what they say of their ties and their nodes."""

import io
import json
import random

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from largesse import named_allocation
from largesse.compute.exports.graphs import gexf, graphml
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.named_values import MOST_NAMES
from tests.reading.formats.test_programs import CX, CX2, NETLOGO
from tests.reading.helpers import mat_file, mutual_of, network, reading, rows_of, workbook
from tests.reading.test_properties import written
from tests.reading.test_structured import FILES, NUMBERED_FILES, TWO_MODE_FILES
from tests.real_networks import real_file


def ties(content, **options):
    return reading(
        json.dumps(content) if isinstance(content, list | dict) else content, **options
    ).ties


def names(found):
    return [column.name for column in found.columns]


def described_graph(seed, directed):
    rng = random.Random(seed)

    def some(**values):
        return {name: value for name, value in values.items() if rng.random() < 0.8}

    graph = nx.DiGraph() if directed else nx.Graph()
    for node in rng.sample(range(12), 12):
        graph.add_node(f"p{node}", **some(Team=rng.choice(["red", "a & é"]), age=rng.randrange(9)))
    for number in range(30):
        values = some(Relation=f"r{number}", wave=number, weight=rng.choice([0.5, 2.25]))
        graph.add_edge(*rng.sample(list(graph), 2), **values)
    return graph


def assert_agrees(found, graph, edge_names, node_names):
    def same(ours, theirs):
        if ours is None or theirs is None:
            return ours is theirs
        return ours == theirs if isinstance(theirs, str) else float(ours) == theirs

    rows = rows_of(found, *edge_names)
    assert len(rows) == graph.number_of_edges()
    for source, target, *values in rows:
        assert all(map(same, values, map(graph[source][target].get, edge_names)))
    assert set(found.attributes) == set(node_names)
    for name in node_names:
        theirs = [graph.nodes[label].get(name) for label in found.labels]
        assert all(map(same, found.attributes[name], theirs))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["graphml", "gml", "gexf"])
def test_values_are_those_that_networkx_reads(kind, seed, directed):
    data = written(getattr(nx, f"write_{kind}"), described_graph(seed, directed))
    found, theirs = ties(data), getattr(nx, f"read_{kind}")(io.BytesIO(data))
    assert sorted(names(found)) == ["Relation", "wave", "weight"]
    assert_agrees(found, theirs, names(found), ["Team", "age"])
    assert (found.directed, found.mutual) == (directed, not directed)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("write", [nx.node_link_data, nx.adjacency_data])
def test_json_keeps_what_networkx_wrote(write, directed):
    graph = described_graph(0, directed)
    found = ties(write(graph))
    assert sorted(names(found)) == ["Relation", "wave", "weight"]
    assert_agrees(found, graph, names(found), ["Team", "age"])
    assert (found.directed, found.mutual) == (directed, not directed)


def test_a_real_file_agrees_with_networkx():
    path = real_file("football.gml")
    text = path.read_text().replace("directed 0", "multigraph 1")
    theirs = dict(nx.parse_gml(text).nodes(data="value"))
    found = network(path.read_bytes())
    assert dict(zip(found.labels, map(int, found.attributes["value"]), strict=True)) == theirs


def test_graphml_defaults_drawings_and_mixed_directions():
    found = ties("""<graphml><key id="k" for="edge" attr.name="Kind"><default>kin</default></key>
        <key id="t" for="node" attr.name="team"><default>none</default></key>
        <key id="g" for="node" yfiles.type="nodegraphics"/><graph edgedefault="undirected">
        <node id="a"><data key="t">red</data><data key="g">box</data><data key="x">1</data>
        <data key="y">2</data><data key="more"><data key="g"/></data></node><node id="b"/>
        <node id="c"/><edge source="b" target="a" directed="true"><data key="k">work</data></edge>
        <edge source="b" target="c"/></graph></graphml>""")
    assert rows_of(found, "Kind") == [("b", "a", "work"), ("b", "c", "kin")]
    assert mutual_of(found) == [False, True]
    assert found.attributes == {"team": ["red", "none", "none"]}


def test_gexf_keeps_what_is_on_the_edge_itself():
    found = ties("""<gexf><graph defaultedgetype="directed"><attributes class="node">
        <attribute id="0" title="team"><default>none</default></attribute></attributes>
        <attributes class="edge"><attribute id="0" title="wave"/></attributes><nodes>
        <node id="a" label="a" start="3"/><node id="b"/><node id="c"/></nodes><edges>
        <edge id="0" source="a" target="b" kind="kin" label="aunt" start="1" end="5">
        <attvalues><attvalue for="0" value="2"/></attvalues></edge>
        <edge source="c" target="b" type="mutual"/></edges></graph></gexf>""")
    assert names(found) == ["kind", "label", "start", "end", "wave"]
    assert rows_of(found, *names(found))[0] == ("a", "b", "kin", "aunt", "1", "5", "2")
    assert mutual_of(found) == [False, True]
    assert found.attributes == {"team": ["none"] * 3, "start": ["3", None, None]}


@pytest.mark.parametrize("export", [graphml, gexf])
def test_our_own_exports_give_groups_but_no_results(export):
    path = network("a b 1\nb c 2", weighted=True)
    dataset = Dataset(path, groups=("x", "y", "x"), positions=np.arange(6.0).reshape(3, 2))
    found = ties(export(dataset, named_allocation(path, "hub")))
    assert found.attributes == {"group": ["x", "y", "x"]}
    assert (names(found), found.mutual) == (["weight"], True)


def test_xgmml_values_follow_the_ties_of_one_network():
    found = ties("""<graph directed="1"><node id="1" label="a"><att name="team" value="red"/>
        <att name="name" value="a"/><att name="selected" value="0"/></node><node id="2" label="b"/>
        <node id="3" label="c"/><edge source="1" target="3"><att name="Kind" value="meta"/>
        <att name="__isMetaEdge" value="1"/></edge><edge source="1" target="2" weight="4">
        <att name="Kind" value="kin"/></edge><edge source="3" target="2" cy:directed="0"/>
        </graph>""")
    assert rows_of(found, "Kind", "weight") == [("a", "b", "kin", "4"), ("c", "b", None, None)]
    assert mutual_of(found) == [False, True]
    assert found.attributes == {"team": ["red", None, None]}


def test_cytoscape_json_keeps_data_and_not_state():
    state = {"selected": False, "locked": False, "position": {"x": 1}}
    nodes = [
        {"data": {"id": n, "SUID": 7, "group": n * 2}, "group": "nodes", **state} for n in "abc"
    ]
    edges = [
        {"data": {"source": "a", "target": "b", "close": True, "list": [1], "n": 2.5}, **state},
        {"data": {"source": "c", "target": "b", "n": float("nan"), "directed": False}},
    ]
    found = ties({"elements": {"nodes": nodes, "edges": edges}})
    assert names(found) == ["close", "n", "directed"]
    assert rows_of(found, "close", "n") == [("a", "b", "true", 2.5), ("c", "b", None, None)]
    assert mutual_of(found) == [False, True]
    assert found.attributes == {"group": ["aa", "bb", "cc"]}


def test_cx_keeps_interactions_and_defaults():
    found = ties([*CX, {"nodeAttributes": [{"po": [7, 9], "n": "Team", "v": "red"}]}])
    assert rows_of(found, "interaction") == [("a", "b", "pp"), ("b", "c", None)]
    assert found.attributes == {"Team": ["red", None, "red"]}
    assert rows_of(ties(CX2), "weight") == [("a", "b", 2), ("b", "c", 3)]


def test_dot_defaults_hold_within_their_braces():
    found = ties("""strict digraph { a [team=red, shape=box]; edge [kind=kin, color=red]
        a -> b; { edge [kind=work]; node [team=blue]; b -> {c d} [day=2] }
        d -> e [dir=both]; a -> b [day=5] }""")
    assert names(found) == ["kind", "day", "dir"]
    assert rows_of(found, "kind", "day") == [
        ("a", "b", "kin", "5"),
        ("b", "c", "work", "2"),
        ("b", "d", "work", "2"),
        ("d", "e", "kin", None),
    ]
    assert mutual_of(found) == [False, False, False, True]
    assert found.attributes == {"team": ["red", None, "blue", "blue", None]}


def test_pajek_relations_and_partitions():
    found = ties(
        '*Vertices 3\n1 a\n2 b\n3 c\n*Arcs :3 "Owes"\n*Matrix :4\n0 0 0 0 0 0 5 0 0\n'
        '*Arcs :1 "Likes best"\n2 1 2\n3: 3 2\n*Edgeslist :2 "kin"\n1 2 3\n'
        "*Partition Team.clu\n*Vertices 3\n1\n1\n2\n*Vector short\n*Vertices 1\n0.5\n"
        "*Network other\n*Vertices 3\n*Partition theirs\n*Vertices 3\n1\n2\n3\n"
    )
    assert rows_of(found, "relation", "weight") == [
        ("b", "a", "Likes best", "2"),
        ("c", "b", "Owes", "1"),
        ("a", "b", "kin", "1"),
        ("a", "c", "kin", "1"),
        ("c", "a", "4", "5"),
    ]
    assert mutual_of(found) == [False, False, True, True, True]
    assert found.attributes == {"Team": ["1", "1", "2"]}


def test_sif_keeps_its_interactions():
    expected = [("a", "b", "pp"), ("b", "a", "pd"), ("b", "c", "pd")]
    assert rows_of(ties(FILES["sif"]), "interaction") == expected


def test_netlogo_keeps_breeds_and_own_variables():
    found = ties(NETLOGO)
    assert rows_of(found, "breed", "weight")[1] == ("1", "2", "friendships", "3")
    assert found.attributes["breed"] == ["people", "people", "turtles"]


@pytest.mark.parametrize("case", [*FILES, *NUMBERED_FILES])
def test_weights_always_have_a_column(case):
    found = ties((FILES | NUMBERED_FILES)[case])
    if found.weights is None:
        assert case in ("sif", "pajek lists", "dl nodes")
    else:
        columns = [[float(cell or 1) for cell in column.values] for column in found.columns]
        assert found.weights.values.tolist() in columns


ONE_WAY = np.array([[0, 2, 0], [0, 0, 3], [4, 0, 0]])


@pytest.mark.parametrize(
    "content",
    [
        mat_file({"A": ONE_WAY}),
        mat_file({"A": sparse.csc_array(ONE_WAY * 1.0)}),
        mat_file({"A": ONE_WAY * 1.0}, format="4"),
        written(lambda m, file: np.save(file, np.asfortranarray(m)), ONE_WAY),
        written(lambda m, file: sparse.save_npz(file, sparse.csc_array(m)), ONE_WAY),
        written(lambda m, file: scipy.io.mmwrite(file, m), ONE_WAY),
        written(lambda m, file: scipy.io.mmwrite(file, sparse.coo_array(m)), ONE_WAY),
        json.dumps(ONE_WAY.tolist()),
        "dl n=3\ndata:\n0 2 0 0 0 3 4 0 0",
        "*Vertices 3\n*Matrix\n0 2 0\n0 0 3\n4 0 0",
    ],
    ids=range(10),
)
def test_a_cell_runs_from_its_row_to_its_column(content):
    found = ties(content)
    assert sorted(rows_of(found, "weight")) == [("1", "2", "2"), ("2", "3", "3"), ("3", "1", "4")]
    assert found.mutual is False


@pytest.mark.parametrize(
    "content",
    [
        *NUMBERED_FILES.values(),
        *TWO_MODE_FILES.values(),
        *(FILES[case] for case in ("gml", "gexf", "dl lower", "json neighbors")),
        "graph { a -- b -- c }",
        "{1 <-> 2, 2 <-> 3}",
        "3 2\n2\n1 3\n2\n",
        "IGRAPH U--- 3 2 --\n+ edges:\n0--1 1--2",
        nx.to_graph6_bytes(nx.petersen_graph()),
        nx.to_sparse6_bytes(nx.petersen_graph()),
        '{"format":"largesse-workspace","version":1,'
        '"network":{"labels":["a","b","c"],"sources":[0,1],"targets":[1,2]}}',
    ],
    ids=lambda _: "",
)
def test_files_that_say_their_ties_hold_both_ways(content):
    assert ties(content).mutual is True


@pytest.mark.parametrize("case", ["graphml", "json pairs", "dl edges", "sif"])
def test_files_that_say_nothing_of_direction(case):
    assert ties(FILES[case]).mutual is False


def test_a_projection_keeps_the_attributes_of_its_nodes():
    graph = nx.DiGraph(pair for pair in ["aw", "ax", "bx", "by", "cy", "cz", "bw"])
    nx.set_node_attributes(graph, {"a": "1", "b": "2", "c": "3"}, "age")
    nx.set_node_attributes(graph, {"w": "hall"}, "place")
    found = ties(written(nx.write_graphml, graph), project="source")
    assert rows_of(found, "weight") == [("a", "b", "2"), ("b", "c", "1")]
    assert (found.attributes, found.mutual) == ({"age": ["1", "2", "3"]}, True)


def test_names_that_cannot_be_labels_become_an_attribute():
    text = FILES["gexf"].replace('label="c"', 'label="b"')
    assert ties(text).attributes == {"label": ["a", "b", "b"]}


@pytest.mark.parametrize("count", [MOST_NAMES, MOST_NAMES + 1])
def test_the_number_of_names_is_bounded(count):
    fields = {f"a{number}": 1 for number in range(count)}
    links = [{"source": "a", "target": "b", **fields}, {"source": "b", "target": "c"}]
    found = ties({"nodes": [{"id": "a", **fields}, "b", "c"], "links": links})
    assert len(found.columns) == len(found.attributes) == MOST_NAMES
    assert sum("too many" in note for note in found.notes) == (2 if count > MOST_NAMES else 0)


def test_a_few_values_cannot_ask_for_a_great_many_empty_cells():
    fields = " ".join(f"a{number}=1" for number in range(MOST_NAMES))
    lone = " ".join(map(str, range(50_000)))
    found = ties(f"graph {{ node [{fields}] {lone} 1 -- 2 -- 3 }}")
    assert len(found.attributes) == 100
    assert any("too many" in note for note in found.notes)


def test_pajek_options_that_are_not_looks():
    found = ties(
        '*Vertices 3\n1 a 0.0 0.0 ellipse team "Red Sox"\n2 "b b" 0.1 0.2 0.5 ic Red\n3 c\n'
        '*Arcs\n1 2 1.0 kind advice\n2 3 2 c Blue l "old friend"\n3 1 l kin\n'
    )
    assert [each.name for each in found.columns] == ["kind", "label", "weight"]
    assert [row[2:] for row in rows_of(found, "kind", "label")] == [
        ("advice", None),
        (None, "old friend"),
        (None, "kin"),
    ]
    assert found.attributes == {"team": ["Red Sox", None, None]}


@pytest.mark.parametrize(
    ("top", "name"),
    [([("Id", "team")], "team"), ([("", "Other"), ("Vertex", "team")], "team"), ([], "column 2")],
)
def test_a_workbook_with_a_sheet_of_nodes(top, name):
    rows = [("source", "target"), ("a", "b"), ("b", "c"), ("c", "a")]
    found = ties(workbook(Nodes=[*top, ("b", "red"), ("a", "blue"), ("c", "red")], Edges=rows))
    assert found.attributes == {name: ["blue", "red", "red"]}
