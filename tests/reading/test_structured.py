import json
import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from largesse.compute.support.errors import ReadError
from tests.reading.formats.fuzzing import assert_network_or_own_error
from tests.reading.helpers import (
    mat_file,
    network,
    notes,
    pairs,
    reading,
    ties_of,
    weighted_pairs,
    weights_of,
)
from tests.real_networks import REFERENCE, real_file

NAMES = [{"name": "a"}, {"name": "b"}, {"name": "c"}]
MATRIX = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]], dtype=float)
BANNER = "%%MatrixMarket matrix"


def links(first, second, third):
    return [{"source": first, "target": second, "weight": 2}, {"source": second, "target": third}]


# Each holds the ties a-b of weight 2 and b-c of weight 1.
FILES = {
    "graphml": """\n<?xml version="1.0"?><graphml><key id="n" for="node" attr.name="Name"/>
        <key id="w" for="edge" attr.name="weight"><default>1</default></key><graph>
        <edge source="0" target="1"><data key="w"> 2 </data></edge><edge source="1" target="c"/>
        <node id="0"><data key="n">a</data></node><node id="1"><data key="n">b</data></node>
        </graph></graphml>""",
    "graphml from yEd": """<graphml><graph><node id="a"/><node id="b"/><node id="n2"><data key="g">
        <y:ShapeNode><y:NodeLabel>c<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
        <edge source="a" target="b" weight="2"/><edge source="b" target="n2"/></graph></graphml>""",
    "gexf": """<gexf xmlns="http://www.gexf.net/1.1draft"><graph><attributes class="edge">
        <attribute id="0" title="Weight"/></attributes><nodes><node id="1" label="a"/>
        <node id="2" label="b"/><node id="3" label="c"/></nodes><edges><edge source="1" target="2">
        <attvalues><attvalue for="0" value="2"/></attvalues></edge><edge source="2" target="3"/>
        </edges></graph></gexf>""",
    "xgmml": """<?xml version="1.0"?><!-- a --><!DOCTYPE graph SYSTEM "xgmml.dtd">
        <graph label="x" directed="1"><att name="name" value="x"/>
        <node id="-1" label="a"><att name="name" value="other"/></node>
        <node id="-2" label="-2"><att name="shared name" value="b"/></node>
        <node id="-3" label="c"><graphics><att name="label" value="big"/></graphics></node>
        <edge source="-2" target="-3" weight="0"><att name="count" value="9"/></edge>
        <edge source="-1" target="-2"><att name="Weight" type="real" value="2.0"/></edge>
        </graph>""",
    "xgmml with a group": """<graph><node id="a"/><node id="g"><att><graph>
        <node xlink:href="#a"/><node id="b"/><edge source="a" target="b" weight="2"/>
        </graph></att></node><node id="c"/><edge source="a" target="b" weight="2"/>
        <edge source="b" target="c"/><edge source="g" target="c">
        <att name="__isMetaEdge" value="1"/></edge></graph>""",
    "xgmml from a session": """<graph cy:registered="0"><att><graph label="x" cy:registered="1">
        <node id="1" label="a"/><node id="2" label="b"/><node id="3" label="c"/>
        <edge id="7" source="1" target="2" weight="2"/><edge source="2" target="3"/></graph></att>
        <att><graph label="y" cy:registered="1"><node xlink:href="#1"/><node id="4" label="d"/>
        <edge xlink:href="#7"/><edge source="1" target="4"/></graph></att></graph>""",
    "gml": """# ours\nCreator "x [y]"\ngraph [ node [ id 1 label "&#97;" graphics [ id 9 ] ]
        node [ id 2 label "b" ] node [ id 3 label "c" ]
        edge [ source 1 target 2 value 2 ] edge [ target 3 source 2 ] ]""",
    "pajek": '*Network x\n*Vertices 3\n1 "a" 0.1 0.2\n2 b\n3 "c"\n*Arcs\n1 2 2\n*Edges\n2 3 c Red',
    "pajek lists": "*vertices 3\n1 a\n2 b\n3 c\n*Edgeslist\n2 1 3\n1 2\n*Partition p\n*Vertices 3",
    "pajek matrix": "*Vertices 3\n1 a\n2 b\n3 c\n*Matrix\n0 2 0\n2 0 1\n0 1 0",
    "dl": "dl n=3\nlabels:\na,b,c\ndata:\n0 2 0 2\n0 1 0 1 0",
    "dl embedded": "DL N = 3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 2 0 1\nc 0 1 0",
    "dl row labels": "dl n=3\nrow labels embedded\ndata:\na 0 2 0\nb 2 0 1\nc 0 1 0",
    "dl alike": "dl nr=3 nc=3\nrow labels:\na b c\ncol labels:\na b c\ndata:\n0 2 0 2 0 1 0 1 0",
    "dl lower": "dl n=3 format=lowerhalf diagonal absent\nlabels:\na b c\ndata:\n2\n0 1",
    "dl upper": "dl n=3 format=upperhalf\nlabels:\na b c\ndata:\n0 2 0\n0 1\n0",
    "dl edges": "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nb c",
    "dl nodes": 'dl n=3, format=nodelist1\nlabels:\n"a" "b" "c"\ndata:\n1 2\n2 1 3',
    "sif": "a pp b\nb pd a c\nd\n",
    "json by index": json.dumps({"nodes": NAMES, "links": links(0, 1, 2)}),
    "json from 1": json.dumps({"nodes": NAMES, "links": links(1, 2, 3)}),
    "json by name": json.dumps({"nodes": NAMES, "edges": links(*"abc")}),
    "json by node": json.dumps({"nodes": NAMES, "links": links(*NAMES)}),
    "json records": json.dumps(links(*"abc")),
    "json pairs": '[["a", "b", 2], ["b", "c"]]',
    "json neighbors": '{"a": {"b": 2}, "b": {"a": 2, "c": 1}, "c": {"b": 1}}',
    "json labeled": '[["","a","b","c"], ["a",0,2,0], ["b",2,0,1], ["c",0,1,0]]',
    "json headed": '[["a","b","c"], ["0","2","0"], ["2","0","1"], ["0","1","0"]]',
    "json elements": json.dumps([{"data": x} for x in [{"id": "a"}, *links(*"abc")]]),
}
# The same ties between the nodes 1, 2 and 3.
NUMBERED_FILES = {
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.0\n3 2 1",
    "mtx general": "%%MatrixMarket matrix coordinate real general\n3 3 4\n"
    "2 1 2\n1 2 2\n3 2 1\n2 3 1",
    "mtx array": "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n1\n0",
    "mtx skew": f"{BANNER} array real skew-symmetric\n3 3\n2\n0\n1",
    "json matrix": json.dumps(MATRIX.tolist()),
    "mat": mat_file({"n": 3, "title": "x", "A": MATRIX}),
    "mat compressed": mat_file({"A": sparse.csc_array(MATRIX)}, do_compression=True),
    "mat bytes": mat_file({"A": MATRIX.astype(np.uint8)}),
    "mat struct": mat_file({"Problem": {"name": "x", "A": sparse.csc_array(MATRIX)}}),
    "mat 4": mat_file({"A": MATRIX}, format="4"),
    "mat 4 sparse": mat_file({"A": sparse.csc_array(MATRIX)}, format="4"),
}
LABELS = "row labels:\na b c\ncolumn labels:\nw x y z\n"
GRID = "data:\n1 1 0 0\n0 1 1 0\n0 0 1 1\n"
# The people a, b and c at the events w, x, y and z.
TWO_MODE_FILES = {
    "matrix": f"DL NR=3, NC=4\nFORMAT = FULLMATRIX DIAGONAL PRESENT\n{LABELS}{GRID}",
    "one list of labels": f"dl nr=3 nc=4\nlabels:\na,b,c,w,x,y,z\n{GRID}",
    "said to be embedded": f"dl nr=3 nc=4\n{LABELS}labels embedded\n{GRID}",
    "embedded": "dl nr=3 nc=4 labels embedded data:\nw x y z\na 1 1 0 0\nb 0 1 1 0\nc 0 0 1 1",
    "rows embedded": "dl nr=3 nc=4\nrow labels embedded\ncol labels:\nw x y z\ndata:\n"
    "a 1 1 0 0\nb 0 1 1 0\nc 0 0 1 1",
    "edges": f"dl nr=3 nc=4 format=edgelist2\n{LABELS}data:\n1 1\n1 2\n2 2\n2 3\n3 3\n3 4",
    "named edges": "dl nr = 3, nc = 4, format=el2,\nlabels embedded\ndata:\n"
    "a w\na x\nb x\nb y\nc y\nc z",
    "nodes": f"dl nr=3 nc=4 format=nodelist2\n{LABELS}data:\n1 1 2\n2 2 3\n3 3 4",
    "named nodes": "dl nr=3 nc=4\nformat=nodelist2\nrow labels embedded\ncolumn labels embedded\n"
    "data:\na w x\nb x y\nc y z",
    "pajek": "*Vertices 7 3\n1 a\n2 b\n3 c\n4 w\n5 x\n6 y\n7 z\n*Edgeslist\n1 4\n5 1 2\n6 2 3\n3 7",
}
NUMBERED_TWO_MODE_FILES = {
    "dl": f"dl nr=3 nc=4\n{GRID}",
    "mtx": f"{BANNER} coordinate pattern general\n3 4 6\n1 1\n1 2\n2 2\n2 3\n3 3\n3 4",
    "mtx array": f"{BANNER} array integer general\n3 4\n" + "\n".join("100110011001"),
}
KARATE = [(one + 1, other + 1) for one, other in nx.karate_club_graph().edges]
BOTH_WAYS = sorted(KARATE + [pair[::-1] for pair in KARATE])


def rows(pattern, ties=KARATE):
    return "".join(pattern.format(*pair) + "\n" for pair in ties)


# Formats that do not mark their end, each with the karate club.
OPEN_ENDED_FILES = {
    "pajek": "*Vertices 34\n*Edges\n" + rows("{} {} 1"),
    "pajek both ways": "*Vertices 34\n*Arcs\n" + rows("{} {} 1", BOTH_WAYS),
    "dl": "dl n=34 format=edgelist1\ndata:\n" + rows("{} {} 1"),
    "dl named": "dl n=34 format=edgelist1\nlabels embedded\ndata:\n" + rows("n{} n{} 1"),
    "dimacs": "c club\np edge 34 78\n" + rows("e {} {}"),
    "gdf": "nodedef>name\n1\nedgedef>node1,node2,weight DOUBLE\n" + rows("{},{},1"),
    "vna": "*node data\nid\n1\n*tie data\nfrom to strength\n" + rows("{} {} 1"),
}


@pytest.mark.parametrize("case", [*FILES, *NUMBERED_FILES])
def test_content_decides_the_format_whatever_the_name(case):
    found = reading((FILES | NUMBERED_FILES)[case], "wrong.csv", weighted=True)
    assert found.preview.format == case.split()[0]
    expected = "a-b 2, b-c 1" if case in FILES else "1-2 2, 2-3 1"
    assert weights_of(found.network) == weighted_pairs(expected)


def test_shared_names_fall_back_to_ids():
    text = FILES["gml"].replace('"c"', '"b"')
    assert ties_of(network(text)) == pairs("1-2, 2-3")
    assert "share a name" in notes(text)


def test_directions_are_said_to_be_dropped():
    assert "directions" in notes(FILES["gml"].replace("graph [", "graph [ directed 1"))
    assert "directions" in notes(FILES["pajek"])
    assert "directions" not in notes(NUMBERED_FILES["mtx"])


def test_a_matlab_variable_or_dl_matrix_can_be_chosen():
    data = mat_file({"distance": np.ones((4, 4)), "adj": MATRIX})
    assert reading(data).preview.part == "adj"
    assert network(data, part="distance").tie_count == 6
    text = "dl n=3 nm=2\nmatrix labels:\nwork play\ndata:\n0 1 0 1 0 1 0 1 0\n0 1 1 1 0 0 1 0 0"
    assert ties_of(network(text, part="play")) == pairs("1-2, 1-3")
    with pytest.raises(ReadError, match='Choose from "work", "play"'):
        network(text, part="rest")


def test_each_network_in_xgmml_is_a_part():
    assert ties_of(network(FILES["xgmml from a session"], part="y")) == pairs("a-b, a-d")
    assert "components" not in notes(FILES["xgmml with a group"])


@pytest.mark.parametrize("case", TWO_MODE_FILES)
def test_two_modes_are_kept_apart_and_can_be_projected(case):
    text = TWO_MODE_FILES[case]
    assert ties_of(network(text)) == pairs("a-w, a-x, b-x, b-y, c-y, c-z")
    assert reading(text).preview.two_kinds
    assert ties_of(network(text, project="source")) == pairs("a-b, b-c")
    assert ties_of(network(text, project="target")) == pairs("w-x, x-y, y-z")


@pytest.mark.parametrize("case", NUMBERED_TWO_MODE_FILES)
def test_numbered_rows_and_columns_get_distinct_names(case):
    text = NUMBERED_TWO_MODE_FILES[case]
    assert ties_of(network(text)) == pairs("A1-B1, A1-B2, A2-B2, A2-B3, A3-B3, A3-B4")
    assert ties_of(network(text, project="source")) == pairs("A1-A2, A2-A3")


def test_a_square_dl_matrix_has_two_modes_if_its_labels_say_so():
    text = "dl nr=3 nc=3\nrow labels:\nAnn Lee\nb\nc\ncol labels:\nx y z\ndata:\n1 0 0 1 1 0 0 1 1"
    assert ties_of(network(text, project="source")) == pairs("Ann Lee-b, b-c")


@pytest.mark.parametrize("case", OPEN_ENDED_FILES)
def test_a_whole_file_draws_no_doubt(case):
    for text in (OPEN_ENDED_FILES[case], OPEN_ENDED_FILES[case].rstrip()):
        assert network(text).tie_count == 78
        assert "cut short" not in notes(text)


@pytest.mark.parametrize("case", [c for c in OPEN_ENDED_FILES if c not in ("gdf", "vna")])
def test_a_file_without_its_later_lines_draws_a_note(case):
    lines = OPEN_ENDED_FILES[case].splitlines(keepends=True)
    assert "may be cut short" in notes("".join(lines[: len(lines) // 2]))


@pytest.mark.parametrize("case", [case for case in OPEN_ENDED_FILES if case != "dimacs"])
def test_a_last_line_that_stops_midway_draws_a_note(case):
    assert "its last line stops" in notes(OPEN_ENDED_FILES[case][:-3])


def test_lone_nodes_all_over_a_file_draw_no_doubt():
    rng = random.Random(0)
    for _ in range(40):
        graph = nx.gnp_random_graph(60, 0.035, seed=rng)
        text = "*Vertices 60\n*Edges\n" + rows("{} {}", [(a + 1, b + 1) for a, b in graph.edges])
        assert "cut short" not in notes(text)


@pytest.mark.parametrize(
    "name", [name for name in REFERENCE if name.lower().endswith((".net", ".dl", ".sif"))]
)
def test_real_files_draw_no_doubt(name):
    assert "cut short" not in notes(real_file(name).read_bytes(), name)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(2))
def test_damaged_files_give_a_network_or_our_own_error(seed):
    rng = random.Random(seed)
    tables = (FILES, NUMBERED_FILES, TWO_MODE_FILES, NUMBERED_TWO_MODE_FILES, OPEN_ENDED_FILES)
    texts = [text[:700] for table in tables for text in table.values() if isinstance(text, str)]
    networks = 0
    for _ in range(800):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 2)):
            start = rng.randrange(len(text) + 1)
            stop = start + rng.choice([0, 1, 1, 5, 30, 999])
            splice = rng.choice(["", text[start:stop] * 2, *'0129 \n!",-', "9" * 30])
            text = text[:start] + splice + text[stop:]
        weighted, project = rng.random() < 0.5, rng.choice([None, None, "source"])
        networks += assert_network_or_own_error(text, weighted=weighted, project=project)
    assert 100 < networks < 700


def test_matlab_logical_and_edge_arrays():
    assert network(mat_file({"A": sparse.csc_array(MATRIX > 0)})).tie_count == 2
    edges = np.array([[1.0, 2], [2, 3], [3, 7]])
    assert ties_of(network(mat_file({"E": edges}))) == pairs("1-2, 2-3, 3-7")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (FILES["graphml"].replace(" 2 ", "-2"), "Line 4: the weight"),
        (FILES["gml"].replace("value 2", "value lots"), "Line 5: the weight"),
        (FILES["pajek"].replace("1 2 2", "1 2 -1"), "Line 7: the weight"),
        (FILES["json pairs"].replace("2", '"x1"'), "Link 1: the weight"),
        (mat_file({"A": -MATRIX}), "Row 1, column 2"),
        (FILES["graphml"][:-30], "cut short"),
        (FILES["gml"][:-3], "cut short"),
        (FILES["dl"][:-4], "cut short"),
        (FILES["json by name"][:-9], "cut short"),
        (NUMBERED_FILES["mtx"][:-6], "cut short"),
        (NUMBERED_FILES["mat"][:-9], "cut short"),
        ("*Vertices 3\n*Edges\n1 2\n2 4", 'Line 4: "4" is not a node number'),
        (json.dumps({"nodes": NAMES, "links": links(0, 1, 7)}), '"7"'),
        ('{"size": 3}', "no list"),
        (mat_file({"x": np.ones((2, 7))}), '"x" is 2 by 7'),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        ("<!DOCTYPE html><html></html>", "web page"),
        (FILES["xgmml"][:-9], "cut short"),
        (FILES["dl embedded"][:-2], "cut short"),
        (FILES["pajek"].partition("*Arcs")[0], "cut short"),
        ("*Vertices 3\n*Edges\n1 2\n2", "cut short"),
        ("dl n=3 format=edgelist1\nlabels:\na,b", "cut short"),
        ('graph [ node [ id 1 label "Ann Lee', "cut short"),
        ('{"directed": fal', "cut short"),
        ("nodedef>name VARCHAR,label VARCHAR\na,Ann\nb,Bo", "cut short"),
        (FILES["xgmml"].replace('"2.0"', '"-2"'), "Line 7: the weight"),
        (f"{BANNER} array real general\n4 1\n1\n0\n1\n1", "4 by 1"),
        (f"{BANNER} array real general\n4 3\n" + "0.5\n" * 12, "measurements"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_refusals_name_their_cause(content, cause):
    with pytest.raises(ReadError, match=cause):
        network(content, weighted=True)
