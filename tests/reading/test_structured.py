import json

import numpy as np
import pytest
from scipy import sparse

from compute.errors import ReadError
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

NAMES = [{"name": "a"}, {"name": "b"}, {"name": "c"}]
MATRIX = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]], dtype=float)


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
    "gml": """# ours\nCreator "x [y]"\ngraph [ node [ id 1 label "&#97;" graphics [ id 9 ] ]
        node [ id 2 label "b" ] node [ id 3 label "c" ]
        edge [ source 1 target 2 value 2 ] edge [ target 3 source 2 ] ]""",
    "pajek": '*Network x\n*Vertices 3\n1 "a" 0.1 0.2\n2 b\n3 "c"\n*Arcs\n1 2 2\n*Edges\n2 3 c Red',
    "pajek lists": "*vertices 3\n1 a\n2 b\n3 c\n*Edgeslist\n2 1 3\n1 2\n*Partition p\n*Vertices 3",
    "pajek matrix": "*Vertices 3\n1 a\n2 b\n3 c\n*Matrix\n0 2 0\n2 0 1\n0 1 0",
    "dl": "dl n=3\nlabels:\na,b,c\ndata:\n0 2 0 2\n0 1 0 1 0",
    "dl embedded": "DL N = 3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 2 0 1\nc 0 1 0",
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
    "json elements": json.dumps([{"data": x} for x in [{"id": "a"}, *links(*"abc")]]),
}
# The same ties between the nodes 1, 2 and 3.
NUMBERED_FILES = {
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.0\n3 2 1",
    "mtx general": "%%MatrixMarket matrix coordinate real general\n3 3 4\n"
    "2 1 2\n1 2 2\n3 2 1\n2 3 1",
    "mtx array": "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n1\n0",
    "json matrix": json.dumps(MATRIX.tolist()),
    "mat": mat_file({"n": 3, "title": "x", "A": MATRIX}),
    "mat compressed": mat_file({"A": sparse.csc_array(MATRIX)}, do_compression=True),
    "mat bytes": mat_file({"A": MATRIX.astype(np.uint8)}),
    "mat struct": mat_file({"Problem": {"name": "x", "A": sparse.csc_array(MATRIX)}}),
    "mat 4": mat_file({"A": MATRIX}, format="4"),
    "mat 4 sparse": mat_file({"A": sparse.csc_array(MATRIX)}, format="4"),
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
        ("digraph G {\na -> b\n}", "Graphviz"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_refusals_name_their_cause(content, cause):
    with pytest.raises(ReadError, match=cause):
        network(content, weighted=True)
