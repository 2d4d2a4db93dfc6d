"""DOT, graph6, METIS, Mathematica, CX, NetLogo and igraph, and the files refused by name."""

import gzip
import json
import pickle
import random

import networkx as nx
import pytest

from largesse.compute.reading.opening import format_of
from largesse.compute.support.errors import LargesseError, ReadError
from tests.reading.formats.fuzzing import assert_network_or_own_error
from tests.reading.helpers import network, pairs, reading, ties_of, weighted_pairs, weights_of
from tests.reading.test_properties import mutated

DOT = r"""/* A class */
strict digraph "Year 5" {
  rankdir=LR; node [shape=box, label="\N"]  // layout only
  1 [label="Ann \"A\""]; 2 [label=<<b>Bob</b> &amp; co>]
  1:e -> 2:port:w -> "c" + "y" [weight=2][color="#ff0000"]
  subgraph cluster_0 { edge [weight=0.5]; cy -> {d; e} }
  d -> e; d -> e
}"""
CX = [
    {"numberVerification": [{"longNumber": 281474976710655}]},
    {"nodes": [{"@id": 7, "n": "a"}, {"@id": 8, "n": "b"}]},
    {"edges": [{"@id": 1, "s": 7, "t": 8, "i": "pp"}, {"@id": 2, "s": 8, "t": 9}]},
    {"nodes": [{"@id": 9}]},
    {"nodeAttributes": [{"po": 9, "n": "name", "v": "c"}]},
    {"edgeAttributes": [{"po": 1, "n": "weight", "v": "2.0"}, {"po": [2], "n": "Weight", "v": 3}]},
    {"status": [{"error": "", "success": True}]},
]
CX2 = [
    {"CXVersion": "2.0", "hasFragments": False},
    {"attributeDeclarations": [{"nodes": {"name": {"a": "x"}}, "edges": {"weight": {"v": 3}}}]},
    {"nodes": [{"id": index, "v": {"x": name}} for index, name in enumerate("abc")]},
    {"edges": [{"id": 0, "s": 0, "t": 1, "v": {"weight": 2}}, {"id": 1, "s": 1, "t": 2}]},
]
NETLOGO = '''"export-world data (NetLogo 6.4.0)"

"TURTLES"
"who","label","breed"
"0","""Ann""","{breed people}"
"1","7","{breed people}"
"2","""""","{all-turtles}"

"PATCHES"
"pxcor","pycor"

"LINKS"
"end1","end2","breed","weight"
"{person 0}","{person 1}","{breed friendships}","2"
"{person 1}","{turtle 2}","{breed friendships}","3"
"{person 0}","{turtle 2}","{breed feuds}","1"

"PLOTS"
'''
R_PRINTOUT = """> g
## IGRAPH 5f2c1ab UN-- 3 2 -- Class
## + attr: name (v/c)
## + edges from 5f2c1ab (vertex names):
## [1] Ann--Bo
## [2] Bo --Cy
"""
METIS = "% a path, and a lone node\n5 3\n2\n1 4\n\n% comment\n2 5\n4\n"
PATH, NUMBERED_PATH = "a-b 2, b-c 3", "1-2 2, 2-3 3"
FILES = [
    (DOT, 'Ann "A"-Bob & co 2, Bob & co-cy 2, cy-d 0.5, cy-e 0.5, d-e 1'),
    ("graph{a--b[weight=2]b--c[weight=3]}", PATH),
    ("graph { {a b} -- {c, d} }", "a-c 1, a-d 1, b-c 1, b-d 1"),
    (json.dumps(CX), PATH),
    (json.dumps(CX2, indent=1), PATH),
    (json.dumps(CX[1:]), PATH),
    (METIS, "1-2 1, 2-4 1, 4-5 1"),
    ("3 2 1\n2 2\n1 2 3 3\n2 3\n", NUMBERED_PATH),
    ("3 2 111 2\n9 8 7 2 2\n9 8 7 1 2 3 3\n9 8 7 2 3\n", NUMBERED_PATH),
    ("4 4\n2 4\n1 3\n2 4\n1 3", "1-2 1, 2-3 1, 3-4 1, 4-1 1"),
    ("&DI?AO?\n", "0-2 1, 0-4 1, 3-1 1, 3-4 1"),
    ("{1<->2, 2 -> 3}", "1-2 1, 2-3 1"),
    ('Out[3]= {"a,b" \\[UndirectedEdge] c,\n UndirectedEdge[c, "\\:00e9"]}', "a,b-c 1, c-é 1"),
    ("g = Graph[{a, b, c}, {a <-> b, b <-> c}, EdgeWeight -> {2., 6/2}];", PATH),
    ("(* x *) Graph[{Property[a <-> b, EdgeWeight -> 2], Style[b <-> c, Red]}]", "a-b 2, b-c 1"),
    ("Graph[{a, b, c}, {Null, {{1, 2}, {2, 3}}}, {EdgeWeight -> {2, 3.`}}]", PATH),
    ("{{0, 2, 0}, {2, 0, 3},\n {0, 3, 0}}", NUMBERED_PATH),
    ('{{"a", "b"}, {"b", "c"}}', "a-b 1, b-c 1"),
    (
        "Graph[{a, b, c}, {Null, SparseArray[Automatic, {3, 3}, 0, "
        "{1, {{0, 1, 3, 4}, {{2}, {1}, {3}, {2}}}, Pattern}]}]",
        "a-b 1, b-c 1",
    ),
    ("IGRAPH DN-- 3 2 --\n+ edges (vertex names):\na ->    b -> a,\nc\nc ->", "a-b 1, b-c 1"),
    (NETLOGO, "Ann-1 2, 1-2 3"),
    (R_PRINTOUT, "Ann-Bo 1, Bo-Cy 1"),
    ("+ 2/2 edges from 5f2c1ab:\n[1] 1-> 2 2->10\n", "1-2 1, 2-10 1"),
    ("IGRAPH UN-- 3 2 --\n+ edges (vertex names):\nMary Lou--b, b--c", "Mary Lou-b 1, b-c 1"),
    ("IGRAPH U--- 3 2 --\n+ edges:\n0 -- 1     2 -- 1\n1 -- 0 2", "0-1 1, 1-2 1"),
    ("IGRAPH UN-- 3 2 --\n+ edges (vertex names):\na -- b\nb -- a,\n  c\nc -- b", "a-b 1, b-c 1"),
]


@pytest.mark.parametrize(("text", "expected"), FILES, ids=range(len(FILES)))
def test_files_are_known_by_their_content(text, expected):
    assert weights_of(network(text, weighted=True)) == weighted_pairs(expected)


@pytest.mark.parametrize("size", [5, 16, 62, 63, 200])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_networkx_graph6_reads_back(write, header, size):
    graph = nx.connected_watts_strogatz_graph(size, 4, 0.5, seed=size)
    expected = {frozenset(map(str, edge)) for edge in graph.edges}
    assert ties_of(network(write(graph, header=header))) == expected


def test_several_graphs_are_parts():
    codes = nx.to_graph6_bytes(nx.path_graph(4)) + nx.to_graph6_bytes(nx.cycle_graph(5))
    assert reading(codes).preview.parts == ("1", "2")
    assert network(codes, part="2").tie_count == 5
    dot = "graph a {1--2--3--4} graph b {x--y--z}"
    assert ties_of(network(dot, part="b")) == pairs("x-y, y-z")
    assert reading(NETLOGO).preview.parts == ("friendships", "feuds")


def test_metis_is_read_whole_or_refused():
    graph = nx.connected_watts_strogatz_graph(30, 4, 0.5, seed=1)
    rows = [" ".join(str(other + 1) for other in graph[node]) for node in graph]
    text = "\n".join(["30 60", *rows])
    assert ties_of(network(text)) == {frozenset((str(a + 1), str(b + 1))) for a, b in graph.edges}
    for length in range(len(text) // 3, len(text)):
        with pytest.raises(ReadError, match="cut short"):
            network(text[:length])


@pytest.mark.parametrize(
    "text",
    [
        "4 3\n1 2\n2 3\n3 4\n",
        "3 3\n1 2\n2 3\n3 1\n",
        "9 2\n2 3\n3 4\n1 4\n",
        "3 2\n1 2\n2 1 3\n3 2\n",
        "5 1 1\n2 3 1\n1 3 2\n",
        "graph theory {'weight': 2}\ntheory proof {}\n",
        "graph theory {}\ntheory proof {}\n",
        "D|E\nD|F\n",
        "PAR1,PAR2\nPAR2,F2\n",
        "IGRAPH,R\nR,C\n",
        "1 -> 2\n2 -> 3\n",
        "A\nB\nC\n",
    ],
)
def test_tables_are_left_alone(text):
    assert format_of(text.encode()) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DOT[:-1], "cut short at line 7"),
        (DOT[:90], "cut short"),
        ("graph {\na -- ;}", "Line 2 is not valid DOT"),
        ("graph " + "{" * 5000, "too deeply"),
        ("graph {{N} -- {N}}".replace("N", " ".join(map(str, range(5000)))), "limit"),
        (">>graph6<<W_?D?Lga", "cut short"),
        (":~~~~~~~~??", "limit"),
        ("{1 <-> 2, 2 <-> 3, 3 <", "cut short"),
        ("{{0, 1}, {1, 0", "cut short"),
        ("{1 <-> 2, <<40>>, 2 <-> 3}", "not a tie"),
        ("{{1, 2} -> 1, {2, 3} -> 1}", "not a tie"),
        ("Graph[{1, 2}, {Null, SparseArray[Automatic]}]", "Export"),
        (json.dumps(CX)[:-40], "cut short"),
        (json.dumps([*CX2, {"status": [{"success": False}]}]), "export failed"),
        (NETLOGO.removesuffix('"PLOTS"\n'), "NetLogo world is cut short"),
        ('"BehaviorSpace results (NetLogo 6.4.0)"\n', "NetLogo.*export-world"),
        (R_PRINTOUT.replace("[2] Bo --Cy", "+ ... omitted several edges"), "igraph.*omits"),
        (R_PRINTOUT.replace("Cy", "Mary Lou"), "igraph.*write_graph"),
        ("IGRAPH U--- 34 78 -- ", "igraph.*omits"),
        (gzip.compress(b"X\n\0\0\0\3\0\4\3\1", mtime=0), "R data.*write.csv"),
        (b"RDX3\nX\n\0\0\0\3", "R data"),
        (b"A\n3\n262913\n197888\n", "R data"),
        (b"PAR1\x15\x04\x15", "Parquet.*to_csv"),
        (b"ARROW1\0\0", "Feather"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "MATLAB 7.3.*-v7"),
        *((pickle.dumps(nx.path_graph(3), version), "pickle") for version in (0, 1, 2, 5)),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(content, message):
    with pytest.raises(LargesseError, match=message):
        network(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(2))
def test_any_bytes_give_a_network_or_our_own_error(seed):
    rng = random.Random(seed)
    files = [text.encode() for text, _ in FILES]
    files += [write(nx.petersen_graph()) for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes)]
    for data in files:
        for _ in range(40):
            forced = format_of(data) if rng.random() < 0.5 else None
            weighted = rng.random() < 0.5
            assert_network_or_own_error(mutated(data, rng), format=forced, weighted=weighted)
