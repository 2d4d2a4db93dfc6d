import pytest

from largesse.compute.reading import read, read_table
from largesse.compute.support.errors import ReadError
from tests.reading.helpers import (
    network,
    notes,
    pairs,
    reading,
    ties_of,
    weighted_pairs,
    weights_of,
)

NAMED = "Ann-Bob, Bob-Cy, Cy-Ann, Cy-Di"
NUMBERED = "1-2, 2-3, 3-1, 3-4"
ROWS = "Ann,Bob\nBob,Cy\nCy,Ann\nCy,Di\n"
MATRIX = "Ann,0,1,1,0\nBob,1,0,1,0\nCy,1,1,0,1\nDi,0,0,1,0\n"

NAMED_FILES = {
    "bare": ROWS,
    "no final newline": ROWS.strip(),
    "CR": ROWS.replace("\n", "\r"),
    "header in capitals": "SOURCE,TARGET\n" + ROWS,
    "unknown header": "Wer,Wen\n" + ROWS,
    "pandas header": "0,1\n" + ROWS,
    "repeated header": "from,to\nAnn,Bob\nBob,Cy\nfrom,to\nCy,Ann\nCy,Di",
    "titles": "Our class, spring term\nSurvey 2\n\nfrom,to\n" + ROWS,
    "title among spaces": "Who knows whom here\n" + ROWS.replace(",", " "),
    "sep line": "sep=;\n" + ROWS.replace(",", ";"),
    "quotes and spaces": '"Ann" , "Bob"\n Bob ,Cy\n\n,\nCy,Ann,\nCy,Di',
    "index column": ",a,b\n0,Ann,Bob\n1,Bob,Cy\n2,Cy,Ann\n3,Cy,Di",
    "bare index column": "1,Ann,Bob\n2,Bob,Cy\n3,Cy,Ann\n4,Cy,Di",
    "R row names": '"from" "to"\n"1" "Ann" "Bob"\n"2" "Bob" "Cy"\n"3" "Cy" "Ann"\n"4" "Cy" "Di"',
    "late ends": "kind,year,who,whom\nx,2001,Ann,Bob\ny,2001,Bob,Cy\nx,2003,Cy,Ann\nx,2001,Cy,Di",
    "relation between": "Ann likes Bob\nBob likes Cy\nCy helps Ann\nCy likes Di",
    "partners": "partner1,partner2,place\nAnn,Bob,in\nBob,Cy,in\nCy,Ann,out\nCy,Di,in",
    "NA ends": ROWS + "Di,NA\n#N/A,Ann\n",
    "0 is no tie": "ego,alter,tie\nAnn,Bob,1\nAnn,Di,0\nBob,Cy,1\nCy,Ann,1\nCy,Di,1\nBob,Di,NA",
    "commented row": "Ann,Bob\nBob,Cy\n#Ann,Di\nCy,Ann\n# done\nCy,Di",
    "aligned tabs": "Ann\tBob\nBob\tCy\nCy\t\tAnn\nCy\t\tDi",
    "markdown": "| from | to |\n|---|---|\n|Ann|Bob|\n|Bob|Cy|\n|Cy|Ann|\n|Cy|Di|",
    "code fence": f"```csv\n{ROWS}```\n",
    "arrows": ROWS.replace(",", " -> "),
    "typed lists": "Ann: Bob, Cy\nBob: Cy\nCy: Di\nDi:",
    "lists": "Ann Bob Cy\nBob Cy\nCy Di\nDi",
    "lists in cells": 'name,friends\nAnn,"Bob; Cy"\nBob,Cy\nCy,"Di; Ann"\nDi,',
    "nominations": "age,name,friend1,friend2\n9,Ann,Bob,Cy\n8,Bob,Cy,NA\n9,Cy,,Di\n9,Di,,",
    "survey form": 'Timestamp,Name,Friends?\n9:00,Ann,"Bob, Cy"\n9:05,Bob,Cy\n9:07,Cy,Di\n9:09,Di,',
    "several targets in a cell": "from,to\nAnn,Bob;Cy\nBob,Cy\nCy,Di;Ann",
    "lists that describe ties": 'from,to,seen by\nAnn,Bob,"Cy,Di"\nBob,Cy\nCy,Ann\nCy,Di,"Ann,Bob"',
    "ranked choices": "Age,Name,First choice,Second choice\n9,Ann,Bob,Cy\n8,Bob,Cy\n9,Cy,Di\n9,Di",
    "traits among lists": "who,sex,p,q\nAnn,F,Bob,Cy\nBob,M,Cy,Ann\nCy,M,Di,Ann\nDi,F,Cy,",
    "Cytoscape edge table": "SUID,interaction,name\n7,pp,Ann (pp) Bob\n8,pp,Bob (pp) Cy\n"
    "9,pd,Cy (pd) Ann\n10,pp,Cy (pp) Di",
    "total below": ROWS + "Total,4",
    "tight arrows": ROWS.replace(",", "->"),
    "dashes": ROWS.replace(",", " - "),
    "Python list": "[('Ann', 'Bob'), ('Bob', 'Cy'), ('Cy', 'Ann'), ('Cy', 'Di')]",
    "GDF": "nodedef>name VARCHAR\nAnn\nedgedef>node1 VARCHAR,node2 VARCHAR\n'Ann',Bob\n" + ROWS,
    "VNA": "*node data\nID\nAnn\n*tie data\nfrom to\n" + ROWS.replace(",", " ") + "*tie properties",
    "matrix": ",Ann,Bob,Cy,Di\n" + MATRIX,
    "matrix with a corner": "name,Ann,Bob,Cy,Di\n" + MATRIX,
    "matrix from R": "Ann,Bob,Cy,Di\n" + MATRIX,
    "matrix with row labels": MATRIX,
    "matrix reordered": ",Di,Cy,Bob,Ann\nAnn,0,1,1,0\nBob,0,1,0,1\nCy,1,0,1,1\nDi,0,1,0,0",
    "matrix of crosses": ",Ann,Bob,Cy,Di\nAnn,-,x,x\nBob,,-,x\nCy,,,-,x\nDi,,,,-",
    "matrix with totals": ",Ann,Bob,Cy,Di,Total\nAnn,0,1,1,0,2\nBob,1,0,1,0,2\n"
    "Cy,1,1,0,1,3\nDi,0,0,1,0,1\nTotal,2,2,3,1,8",
}
NUMBERED_FILES = {
    "SNAP": "# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n3\t4",
    "inline comments": "1 2 # first\n2 3\n3 1\n3 4",
    "t i j": "20 1 2\n40 2 3\n40 3 1\n60 3 4\n80 1 2",
    "t i j in small steps": "1 1 2\n1 2 3\n2 3 1\n3 3 4\n4 1 2\n5 2 3",
    "dates": "2024-01-05,1,2\n2024-01-02,2,3\n2024-01-07,3,1\n2024-01-01,3,4",
    "i j w": "1 2 1\n2 3 2\n3 1 1\n3 4 3",
    "i j t from 0": "1 2 0\n2 3 5\n3 1 9\n3 4 12\n1 2 20\n2 3 31",
    "KONECT": "% sym positive\n% 4 4 4\n1 2 1 90\n2 3 1 70\n3 1 2 95\n3 4 1 99",
    "pandas floats": ",0,1\n0,1,2.0\n1,2,3.0\n2,3,1.0\n3,3,4.0\n4,4,",
    "title": "Ties in 2013\n1 2\n2 3\n3 1\n3 4",
    "mixed white space": "1 2\t5\n2 3\t5\n3 1\t5\n3 4\t5",
    "matrix": "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0",
    "matrix with numbered labels": ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0",
    "MATLAB literal": "A = [0 1 1 0; 1 0 1 0; 1 1 0 1; 0 0 1 0];",
    "printed by R": "     [,1] [,2]\n[1,] 1 2\n[2,] 2 3\n[3,] 3 1\n[4,] 3 4",
    "R write.table": '"V1" "V2"\n"1" 2 1\n"2" 3 2\n"3" 1 3\n"4" 3 4',
    "row ids": "id,person,friend\n1,1,2\n2,2,3\n3,3,1\n4,3,4",
    "size line": "4 5\n1 2\n2 3\n3 1\n3 4\n4 3",
    "dashes": "1-2\n2-3\n3-1\n3-4",
    "DIMACS": "c four nodes\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4",
    "TGF": "1 Ann\n2 Bob\n3 Cy\n4 Di\n#\n1 2 likes\n2 3\n3 1\n3 4",
    "lower half": "0\n1 0\n1 1 0\n0 0 1 0",
    "lists": "1 2 3\n2 3\n3 4\n4",
    "full lists": "1 2 3\n2 1 3\n3 1 2 4\n4 3",
    "0 is no one": "id,nom1,nom2,nom3\n1,2,3,0\n2,3,0,0\n3,4,1,2\n4,0,0,0",
}


@pytest.mark.parametrize("case", NAMED_FILES)
def test_tables_of_names(case):
    assert ties_of(network(NAMED_FILES[case])) == pairs(NAMED)


@pytest.mark.parametrize("case", NUMBERED_FILES)
def test_tables_of_numbers(case):
    assert ties_of(network(NUMBERED_FILES[case])) == pairs(NUMBERED)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C#,F#\nF#,Go\n#tag,Go", "C#-F#, F#-Go, #tag-Go"),
        ("#a,#b\n#b,#c", "#a-#b, #b-#c"),
        ('"Lee, A";Bo\nBo;Ng, C', None),
        ("u v\nv w\nw u", "u-v, v-w, w-u"),
        ("1 2 1\n2 3 1\n3 1 1", "1-2, 2-3, 3-1"),
        ("007,7\n7,Nan", "007-7, 7-Nan"),
        ("% bip unweighted\n1 1\n2 1", "A1-B1, A2-B1"),
    ],
)
def test_awkward_names(text, expected):
    commas = {frozenset(("Lee, A", "Bo")), frozenset(("Bo", "Ng, C"))}
    assert ties_of(network(text)) == (pairs(expected) if expected else commas)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b,2\nb,c,0.5\nb,a,1", "a-b 3, b-c 0.5"),
        ("From;To;Weight\na;b;1.200,5\nb;c;0,5", "a-b 1200.5, b-c 0.5"),
        ('from,to,weight\na,b,"1,200.5"\nb,c,2', "a-b 1200.5, b-c 2"),
        ("1 2 0,5\n2 3 1,5", "1-2 0.5, 2-3 1.5"),
        ("a b {'weight': 2, 'kind': 'x, y'}\nb c {}", "a-b 2, b-c 1"),
        ("20 1 2\n40 2 3\n60 2 1\n80 3 1", "1-2 2, 2-3 1, 1-3 1"),
        ("0 2 0\n2 0 5\n0 5 0", "1-2 2, 2-3 5"),
        ("0 2 0\n1 0 5\n0 0 0", "1-2 3, 2-3 5"),
    ],
)
def test_weights(text, expected):
    assert weights_of(network(text, weighted=True)) == weighted_pairs(expected)
    assert set(network(text).weights) == {1}


@pytest.mark.parametrize("bad", ["-2", "many", "NA", "", "inf"])
def test_a_bad_weight_is_refused_with_its_line_only_when_weights_are_on(bad):
    text = f"# ours\nsource,target,weight\na,b,1\n\nb,c,{bad}\nc,d,2"
    assert network(text).tie_count == 3
    with pytest.raises(ReadError, match="Line 5: the weight"):
        network(text, weighted=True)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        (NUMBERED_FILES["t i j"], {}, "time, source, target"),
        (NUMBERED_FILES["i j w"], {}, "source, target, weight"),
        (NAMED_FILES["titles"], {}, "as a title"),
        (NAMED_FILES["unknown header"], {}, "line 1 as a header"),
        (NAMED_FILES["NA ends"], {}, "2 rows without two names (the first on line 5)"),
        (NAMED_FILES["matrix with totals"], {}, '"Total"'),
        (ROWS + "ann,Di", {}, '"Ann" and "ann" apart'),
        (ROWS, {"weighted": True}, "no weights"),
        ('a,b,"1,234"\nb,c,2', {"weighted": True}, '"1,234" as 1234'),
        ("0 1 0\n0 0 1\n1 0 0", {}, "directions"),
        ("Source,Target,Type\na,b,Directed\nb,c,Directed", {}, "directions"),
    ],
)
def test_guesses_are_said(text, options, said):
    assert said in notes(text, **options)


@pytest.mark.parametrize("text", [ROWS, "Source,Target\n" + ROWS, NAMED_FILES["matrix"]])
def test_clean_files_get_no_notes(text):
    assert notes(text) == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('a,b\n"b,c\nc,d', "Line 2 opens a quote"),
        ("Ann Bob\nMary Ann Cy\nCy Bob\nAnn Cy", "Line 2 has 3 cells"),
        ("from,to,weight\na,b,1\nb,c,1,5", "Line 3 has 4 cells"),
        ("a\nb\nc", "no line has two columns"),
        ("source,target\n", "no rows"),
        ("source,weight\na,1\nb,1\nc,1", "no two columns"),
        ("0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0", "must be square"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0", "Line 4"),
        (",a,b,c\na,0,1,1\nb,1,0,oops\nc,1,2,0", 'Line 3: the matrix entry "oops"'),
        ("id,name,age\n1,Ann,9\n2,Bob,8\n3,Cy,9\n4,Di,9", "table of nodes"),
        ("# nothing\n", "comments"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(ReadError, match=cause):
        network(text)


def test_each_guess_can_be_overridden():
    text = "1 2 3\n2 3 4\n3 4 1\n4 1 2"
    assert ties_of(network(text, columns=("target", "source"))) == pairs("1-2, 2-3, 3-4, 4-1")
    assert ties_of(network("1 2\n2 3\n3 4\n4 1", header=True)) == pairs("2-3, 3-4, 4-1")
    assert network(text, format="adjacency").tie_count == 6
    assert network("from,to\nto,x", header=False).labels == ("from", "to", "x")
    assert network("a;1 b;2\nb;2 c;3", separator="space").labels == ("a;1", "b;2", "c;3")
    assert reading("0 1 2\n1 2 3\n2 3 0", format="edges").preview.format == "edges"


def test_a_bad_weight_in_the_first_row_does_not_make_it_a_header():
    text = "1 2 about\n2 3 1\n3 4 2\n4 5 1"
    assert network(text).tie_count == 4
    with pytest.raises(ReadError, match="Line 1: the weight"):
        network(text, weighted=True)


def test_the_table_layer_keeps_line_numbers():
    table = read_table(b"Staff\n\nid; group\n# note\n7 ;a;\n", "staff.csv")
    assert list(zip(table.lines, table.rows, strict=True)) == [
        (3, ("id", "group")),
        (5, ("7", "a")),
    ]


def test_a_long_sparse_list_is_ties_and_a_long_list_of_groups_is_not():
    def rows(second):
        return "".join(f"{node} {second(node)}\n" for node in range(1, 60_001)).encode()

    assert read(rows(lambda node: node + 1), "ties.txt").network.node_count == 60_001
    with pytest.raises(ReadError, match="table of nodes"):
        read(b"person class\n" + rows(lambda node: f"c{node % 11}"), "groups.txt")
