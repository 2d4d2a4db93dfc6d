"""A table's ties keep its columns and its directions."""

import pickle
import random

import pytest

from tests.reading.drawn_tables import drawn_table
from tests.reading.formats.fuzzing import assert_network_or_own_error
from tests.reading.helpers import mutual_of, reading, rows_of, workbook
from tests.real_networks import real_file

PEOPLE = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus", "Hal"]


def ties(content, **options):
    return reading(content, **options).ties


def headings(found):
    return [(column.name, column.number) for column in found.columns]


def as_csv(rows):
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize("seed", range(20))
def test_columns_follow_the_rows_that_are_kept(seed):
    rng = random.Random(seed)
    header = ["stamp", "From", "To", "tied", "remark"]
    rows, expected = [header], []
    for number in range(60):
        source, target = rng.sample(PEOPLE, 2)
        target = rng.choice([target] * 5 + ["NA", ""])
        row = [f"s{number}", source, target, rng.choice("1110"), rng.choice(["", f"r{number}"])]
        rows += [header, row] if rng.random() < 0.05 else [row]
        if target in PEOPLE and row[3] == "1":
            expected.append((source, target, *row))
    content = rng.choice([as_csv(rows), workbook(Ties=rows)])
    found = ties(content, columns=("ignored", "source", "target", "tie"))
    assert headings(found) == list(zip(header, range(1, 6), strict=True))
    assert rows_of(found, *header) == expected
    assert found.mutual is False


@pytest.mark.parametrize("seed", range(20))
def test_each_nomination_has_its_question_and_its_choosers_cells(seed):
    rng = random.Random(seed)
    rows, expected = [["name", "Who do you play with?", "class", "Best friend"]], []
    for chooser in ["", *PEOPLE]:
        played = rng.sample([*PEOPLE, "99"], rng.randint(0, 4))
        best, group = rng.choice([*PEOPLE, "99", "", "NA"]), f"class of {chooser or 'no one'}"
        rows.append([chooser, "; ".join(played), group, best])
        named = [(best, rows[0][3]), *((name, rows[0][1]) for name in played)]
        expected += [(chooser, n, q, group) for n, q in named if chooser and n in PEOPLE]
    found = ties(as_csv(rows), columns=("source", "list", "ignored", "target"), no_one=("99",))
    assert headings(found) == [("name", 1), ("class", 3), ("question", None)]
    assert rows_of(found, "question", "class") == expected


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_matrix_cell_runs_from_its_row_to_its_column(seed, symmetric):
    rng = random.Random(seed)
    cells = {(a, b): rng.choice(["0", "NA", "1", "2.50", "7"]) for a in PEOPLE for b in PEOPLE}
    if symmetric:
        cells = {pair: cells[min(pair), max(pair)] for pair in cells}
    top = rng.sample(PEOPLE, len(PEOPLE))
    rows = [["", *top], *([a, *(cells[a, b] for b in top)] for a in PEOPLE)]
    found = ties(as_csv(rows), format="matrix", lines="1-")
    filled = [(*pair, cell) for pair, cell in cells.items() if cell not in ("0", "NA")]
    expected = [row for row in filled if row[0] <= row[1] or not symmetric]
    assert sorted(rows_of(found, "weight")) == expected
    assert (found.mutual, found.directed) == (symmetric, not symmetric)


def test_drawn_tables_of_every_shape_hand_on_their_ties():
    assert sum(assert_network_or_own_error(drawn_table(seed).text) for seed in range(60)) > 40


def test_a_matrix_of_words_keeps_them():
    found = ties(",a,b,c\na,,kin,\nb,,,work\nc,kin,,", format="matrix")
    assert rows_of(found, "weight") == [("a", "b", "kin"), ("b", "c", "work"), ("c", "a", "kin")]


def test_stacked_matrices_keep_the_column_that_tells_them_apart():
    text = "wave,id,a,b,c\n1,a,0,1,0\n1,b,0,0,1\n1,c,0,0,0\n2,a,0,0,0\n2,b,0,0,0\n2,c,1,0,0"
    found = ties(text, format="matrix", columns=("ignored", "source", "target:3"))
    assert rows_of(found, "wave") == [("a", "b", "1"), ("b", "c", "1"), ("c", "a", "2")]


def test_a_source_that_is_filled_down_is_filled_in_its_column():
    found = ties("from,to\na,b\n,c\nc,d", fill_down=True)
    assert rows_of(found, "from") == [("a", "b", "a"), ("a", "c", "a"), ("c", "d", "c")]


def test_networkx_attribute_dicts_are_columns():
    found = ties("# x\na b {'weight': 2, 'kind': 'old friend'}\nb c {'day': np.int64(3)}\nc d {}")
    assert rows_of(found, "weight", "kind", "day") == [
        ("a", "b", "2", "old friend", None),
        ("b", "c", None, None, "3"),
        ("c", "d", None, None, None),
    ]


@pytest.mark.parametrize(
    ("text", "mutual"),
    [
        ("1 2\n2 3", [False, False]),
        ("% sym unweighted\n1 2\n2 3", [True, True]),
        ("% asym unweighted\n1 2\n2 3", [False, False]),
        ("% bip unweighted\n1 1\n2 1", [True, True]),
        ("# Undirected graph: x.txt\n1 2\n2 3", [True, True]),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", [True, False]),
        ("Source,Target,Type\na,b,kin\nb,c,work", [False, False]),
        ("\ufeffsource,target,type,edge_number\na,b,undirected,1\nb,c,undirected,2", [True, True]),
        ("p edge 3 2\ne 1 2\ne 2 3\n", [True, True]),
        ("p sp 3 2\na 1 2 5\na 2 3 5\n", [False, False]),
    ],
)
def test_rows_are_mutual_only_where_the_file_says_so(text, mutual):
    assert mutual_of(ties(text)) == mutual


def test_lines_that_name_each_other_are_one_mutual_row():
    found = ties("2 3\n1\n2", format="lines")
    assert rows_of(found) == [("1", "2"), ("1", "3"), ("3", "2")]
    assert mutual_of(found) == [True, False, False]


@pytest.mark.parametrize("nodes_first", [False, True])
def test_a_table_of_nodes_beside_the_ties_gives_attributes(nodes_first):
    groups = {name: "red" if name < "E" else "blue" for name in PEOPLE}
    nodes = as_csv([["name", "team"], *groups.items()])
    edges = as_csv([["source", "target"], *((a, b) for a in PEOPLE for b in PEOPLE[:2] if a > b)])
    found = reading(f"{nodes}\n\n{edges}" if nodes_first else f"{edges}\n\n{nodes}")
    assert found.network.attributes == {"team": tuple(groups.values())}
    chosen = reading(f"{edges}\n\n{nodes}", lines="1-14")
    assert chosen.network.attributes == found.network.attributes


def test_gdf_keeps_its_nodes_defaults_and_directions():
    found = ties(
        "nodedef>name VARCHAR,team VARCHAR DEFAULT 'none',color VARCHAR,x DOUBLE,y DOUBLE\n"
        "a,'red, dark','1,2,3',0,0\nb,,,1,1\nc,blue\n"
        "edgedef>node1,node2,kind VARCHAR default kin,directed BOOLEAN DEFAULT false\n"
        "a,b,work,true\nb,c,,\n"
    )
    assert rows_of(found, "kind") == [("a", "b", "work"), ("b", "c", "kin")]
    assert mutual_of(found) == [False, True]
    assert found.attributes == {"team": ["red, dark", "none", "blue"]}


def test_vna_keeps_its_node_data():
    found = ties(
        '*Node data\nID role\na "head nurse"\nc cook\n*Node properties\nID x y\na 1 2\n'
        "*Tie data\nfrom to strength\na b 2\nb c 3\n"
    )
    assert rows_of(found, "strength") == [("a", "b", "2"), ("b", "c", "3")]
    assert found.attributes == {"role": ["head nurse", None, "cook"]}


def test_tgf_keeps_its_labels():
    found = ties("1 Ann Lee\n2 Bob\n3\n#\n1 2 works with\n\n2 3\n3 1 kin\n")
    assert rows_of(found, "label") == [
        ("1", "2", "works with"),
        ("2", "3", None),
        ("3", "1", "kin"),
    ]
    assert found.attributes == {"label": ["Ann Lee", "Bob", None]}


def test_a_reading_can_be_pickled_with_its_columns():
    found = pickle.loads(pickle.dumps(reading("from,to,kind\na,b,kin\nb,c,work")))
    assert rows_of(found.ties, "kind") == [("a", "b", "kin"), ("b", "c", "work")]


def test_real_contacts_have_numbered_columns():
    data = real_file("tij_InVS.dat").read_bytes()
    found = ties(data)
    assert headings(found) == [("", 1), ("", 2), ("", 3)]
    assert rows_of(found, 1) == [
        (i, j, t) for t, i, j in map(str.split, data.decode().splitlines())
    ]
    assert found.mutual is False
