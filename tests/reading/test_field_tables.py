"""Tables as field workers keep them, each kind in several sizes, separators and spellings."""

import json
import random
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from largesse import read_network
from largesse.compute.reading import caution_of
from largesse.compute.support.errors import AmbiguousError, ParameterError, ReadError
from tests.reading.helpers import network, notes, reading, ties_of, weights_of
from tests.real_networks import real_file

CASES = Path(__file__).parent / "cases" / "field"
EXPECTED = json.loads((CASES / "expected.json").read_text())
SETTINGS = pytest.mark.parametrize(("size", "mark"), [(14, ","), (40, "\t"), (300, ";")])


def edges(size, seed=0, name=lambda node: str(node + 1)):
    graph = nx.connected_watts_strogatz_graph(size, 4, 0.5, seed=seed)
    return [(name(one), name(other)) for one, other in graph.edges]


def person(node):
    return "".join("bdfgklmnrs"[int(digit)] + "a" for digit in f"{node:02}").title() + "n"


def text(mark, header, rows):
    def cell(value):
        return f'"{value}"' if mark in str(value) else str(value)

    lines = [header.split(","), *rows] if header else rows
    return "".join(mark.join(map(cell, row)) + "\n" for row in lines)


def tied(rows):
    return set(map(frozenset, rows))


def readings(content):
    """The ties as read, or those of each offer, which must be what its keywords give."""
    try:
        return [ties_of(network(content))]
    except AmbiguousError as question:
        for offer in question.offers:
            assert ties_of(network(content, **offer)) == ties_of(offer.network)
        return [ties_of(offer.network) for offer in question.offers]


@pytest.mark.parametrize("name", EXPECTED)
def test_field_cases(name):
    expected = EXPECTED[name]
    try:
        found = [read_network(CASES / name)]
    except AmbiguousError as question:
        assert expected["must"] == "ask"
        found = [read_network(CASES / name, **offer) for offer in question.offers]
    assert (expected["nodes"], expected["edges"]) in [(x.node_count, x.tie_count) for x in found]


def test_a_real_file_of_layers():
    found = read_network(real_file("Kaktovi.edges"))
    assert (found.node_count, found.tie_count) == (163, 759)
    assert "--where 2=" in caution_of(found)


@SETTINGS
@pytest.mark.parametrize("layers", [2, 9])
@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize(
    ("order", "header"),
    [
        ("ikjlw", ""),
        ("ikjl", ""),
        ("kiljw", ""),
        ("ikjlw", "node_from,layer_from,node_to,layer_to,weight"),
        ("kijw", ""),
    ],
)
def test_layers(size, mark, layers, coupled, order, header):
    rng, ties = random.Random(size), edges(size)
    rows = [
        (*tie, k, k) for k in range(1, layers + 1) for tie in ties if k == 1 or rng.random() < 0.6
    ]
    if coupled and "l" in order:
        couples = list(combinations(range(1, layers + 1), 2))
        rows += [(node, node, *couple) for node in range(1, size) for couple in couples]
    cells = [dict(zip("ijklw", (*row, round(rng.uniform(1, 9), 2)), strict=True)) for row in rows]
    content = text(mark, header, [[row[key] for key in order] for row in cells])
    found = readings(content)
    assert found == [tied(ties)] or (coupled and order[0] == "k" and tied(ties) in found)
    if len(found) == 1:
        assert f"{layers} kinds" in caution_of(network(content))
        picked = network(content, where=[f"{order.index('k') + 1}=1"])
        assert (ties_of(picked), caution_of(picked)) == (tied(ties), None)


@SETTINGS
@pytest.mark.parametrize(
    ("header", "order", "units"),
    [
        ("class,ego,alter", "uij", ["7A", "7B", "7C"]),
        ("from,to,School ID", "iju", [1, 2, 3]),
        ("village,a,b", "uij", [11, 12, 13]),
        ("from,to,tank", "iju", [101, 102, 103]),
        ("network_id,from,to", "uij", [1, 2, 3]),
        ("", "uij", ["north", "south", "east"]),
        ("site1,id1,site2,id2", "uiuj", [1, 2, 3]),
    ],
)
def test_ids_that_start_again(size, mark, header, order, units):
    parts = {unit: edges(size - place * size // 5, place) for place, unit in enumerate(units)}
    cells = [{"u": unit, "i": i, "j": j} for unit in units for i, j in parts[unit]]
    content = text(mark, header, [[row[key] for key in order] for row in cells])
    largest = parts[units[0]]
    assert tied((f"{units[0]}-{i}", f"{units[0]}-{j}") for i, j in largest) in readings(content)
    where = [f"{order.index('u') + 1}={units[1]}"]
    assert ties_of(network(content, where=where)) == tied(parts[units[1]])


def test_a_survey_whose_ids_start_again():
    rows = [
        (c, i + 1, (i + 1) % n + 1, (i + 4) % n + 1)
        for c, n in (("A", 20), ("B", 16))
        for i in range(n)
    ]
    expected = tied((f"A-{row[1]}", f"A-{other}") for row in rows[:20] for other in row[2:])
    assert expected in readings(text(",", "class,id,friend1,friend2", rows))


@SETTINGS
def test_classes_with_ids_of_their_own_ask_nothing(size, mark):
    rows = [(int(i) % 3, i, j) for i, j in edges(size)]
    assert ties_of(network(text(mark, "class,ego,alter", rows))) == tied(edges(size))


@SETTINGS
@pytest.mark.parametrize("header", ["RespondentSite,Respondent,TargetSite,Named", "s,p,t,q", ""])
@pytest.mark.parametrize("spelling", ["{}", "1-{}"])
def test_a_site_before_each_id(size, mark, header, spelling):
    ties = edges(size, name=lambda node: node + 5000)
    rows = [(i % 4 + 1, spelling.format(i), j % 4 + 1, spelling.format(j)) for i, j in ties]
    assert tied(row[1::2] for row in rows) in readings(text(mark, header, rows))


@SETTINGS
@pytest.mark.parametrize("distances", [range(40), [0, 0.5, 1.25, 2.5], range(3)])
def test_a_distance_of_0(size, mark, distances):
    rng, ties = random.Random(1), edges(size)
    rows = [
        (20 * t, *tie, rng.choice(distances) * (t > 3)) for t, tie in enumerate(ties + ties[9:])
    ]
    assert tied(ties) in readings(text(mark, "", rows))


@pytest.mark.parametrize("size", [6, 12, 60])
@pytest.mark.parametrize("event", ["Event {}", "E{}", "club_{}", "2024-03-{:02}", "The {} ball"])
@pytest.mark.parametrize("diagonal", [1, None])
def test_a_square_of_people_by_events(size, event, diagonal):
    rng = random.Random(size)
    cells = [
        [int(j == (i + 1) % size or not j or rng.random() < 0.2) for j in range(size)]
        for i in range(size)
    ]
    for i in range(size if diagonal else 0):
        cells[i][i] = 1
    top = [event.format(j + 1) for j in range(size)]
    content = text(",", ",".join(["", *top]), [[person(i), *row] for i, row in enumerate(cells)])
    marks = [(person(i), top[j]) for i in range(size) for j in range(size) if cells[i][j]]
    assert tied(marks) in readings(content)


@SETTINGS
@pytest.mark.parametrize("joint", [", ", ";", " ", "|"])
@pytest.mark.parametrize("header", ["date,site,individuals", "when,observer,seen"])
def test_group_sightings(size, mark, joint, header):
    rng = random.Random(size)
    groups = [
        rng.sample([person(i) for i in range(size)], rng.randint(1, 5)) for _ in range(3 * size)
    ]
    rows = [
        (f"2025-03-{i % 28 + 1:02}", rng.choice("NS"), joint.join(x)) for i, x in enumerate(groups)
    ]
    expected = tied(pair for group in groups for pair in combinations(group, 2))
    assert expected in readings(text(mark, header, rows))


def test_groups_with_a_column_for_each_member():
    rng = random.Random(2)
    groups = [rng.sample([person(i) for i in range(15)], rng.randint(2, 4)) for _ in range(40)]
    content = text(",", "date,ind1,ind2,ind3,ind4", [("2025-03-01", *x) for x in groups])
    assert tied(pair for group in groups for pair in combinations(group, 2)) in readings(content)


@SETTINGS
@pytest.mark.parametrize("joint", ["-", "_", " & ", " - ", "/"])
@pytest.mark.parametrize("header", ["season,dyad,minutes", "season,who,minutes"])
@pytest.mark.parametrize("name", [person, "M{}".format])
def test_a_pair_in_one_cell(size, mark, joint, header, name):
    rng, ties = random.Random(size), edges(size, name=name)
    rows = [(x, joint.join(tie), rng.randint(1, 60)) for x in ("dry", "wet") for tie in ties]
    assert tied(ties) in readings(text(mark, header, rows))


def test_members_by_hand():
    content = "who,n\nAnn-Bob,2\nBob-Cy,3\nCy-Ann,1\nAnn-Bob,2\n"
    found = network(content, columns=("members", "weight"), weighted=True)
    assert sorted(weights_of(found).values()) == [1, 3, 4]
    with pytest.raises(ParameterError, match="by themselves"):
        network(content, columns=("members", "target"))


@SETTINGS
@pytest.mark.parametrize(
    "code", ["UNK", "unknown", "Unid.", "??", "unk_F", "Unknown adult male", "unbekannt"]
)
@pytest.mark.parametrize("name", [person, str])
def test_an_unknown_partner(size, mark, code, name):
    ties = edges(size, name=name)
    rows = [*ties, *((i, code) for i, _ in ties[::5]), *((code, j) for _, j in ties[::7])]
    assert tied(ties) in readings(text(mark, "actor,recipient", rows))


@pytest.mark.parametrize("size", [8, 40, 2000])
@pytest.mark.parametrize("share", [0.1, 0.5, 1.5])
def test_known_pairs_without_headings(size, share):
    rng, ties = random.Random(size), edges(size)
    drawn = (
        tuple(map(str, rng.sample(range(1, size + 1), 2))) for _ in range(int(share * 2 * size))
    )
    absent = sorted(set(drawn) - set(ties))
    rows = [(*pair, 1) for pair in ties] + [(*pair, 0) for pair in absent]
    rng.shuffle(rows)
    content = text(" ", "", rows)
    assert ties_of(network(content)) == tied(ties)
    assert "no tie" in notes(content)


def test_the_columns_know_their_roles():
    content = text(" ", "", [(20 * t, *tie, "MED", "ADM") for t, tie in enumerate(edges(20) * 2)])
    assert [x.role for x in reading(content).ties.columns] == ["time", "end", "end", None, None]


@pytest.mark.parametrize(
    "start", [b"<stata_dta><header>", b"\x72\x02\x01\x00\x03\x00", b"\x6e\x01\x01\x01\0\2"]
)
def test_stata_is_refused_by_name(start):
    with pytest.raises(ReadError, match=r"Stata.*read_stata"):
        network(start + bytes(200), "ties.dta")


@pytest.mark.parametrize("heading", ["site", "group", "class", "color"])
def test_kinds_of_tie_among_the_same_people_are_no_classes(heading):
    rng = random.Random(4)
    rows = [(*tie, rng.choice(["park", "home"])) for tie in edges(24) * 2]
    assert ties_of(network(text(",", f"source,target,{heading}", rows))) == tied(edges(24))


def test_a_list_beside_two_ends_is_no_group():
    rng = random.Random(4)
    genres = ["Drama|Crime", "Crime|War", "War|Comedy", "Comedy|Drama"]
    rows = [
        (person(i), f"Film {(i + j) % 9}", rng.choice(genres)) for i in range(20) for j in (0, 1)
    ]
    assert ties_of(network(text(",", "user,film,genres", rows))) == tied(x[:2] for x in rows)
    named = [(f"{i}-{j}", i, j) for i, j in edges(24)]
    assert ties_of(network(text(",", "edge,a,b", named))) == tied(edges(24))


def test_an_id_with_an_exponent_is_the_same_node():
    assert network("1e+05,2\n2,3\n3,100000\n").labels == ("2", "3", "100000")


def test_one_network_sorted_by_site_is_no_set_of_classes():
    rng = random.Random(4)
    rows = sorted((rng.choice(["north", "south"]), *tie) for tie in edges(60))
    assert ties_of(network(text(",", "site,from,to", rows))) == tied(edges(60))


def test_lists_stacked_under_an_unknown_heading_get_the_caution():
    rows = [(batch, *tie) for seed, batch in enumerate("AB") for tie in edges(20, seed)]
    assert "--where batch=" in caution_of(network(text(",", "batch,from,to", rows)))


@pytest.mark.parametrize("code", ["X", "XX", "other"])
def test_a_placeholder_for_a_partner(code):
    ties = edges(30, name=person)
    assert tied(ties) in readings(text(",", "a,b", [*ties, *((i, code) for i, _ in ties[::4])]))


def test_x_among_letters_is_a_node():
    ties = [*edges(20, name=lambda node: chr(65 + node)), *(("X", each) for each in "ABCDEFGHIJKL")]
    assert ties_of(network(text(",", "", ties))) == tied(ties)


def test_a_square_of_people_by_years():
    cells = [[int((j - i) % 9 in (1, 4) or i == j < 4) for j in range(9)] for i in range(9)]
    top = [str(2001 + j) for j in range(9)]
    content = text(",", ",".join(["", *top]), [[person(i), *row] for i, row in enumerate(cells)])
    marks = [(person(i), top[j]) for i in range(9) for j in range(9) if cells[i][j]]
    assert tied(marks) in readings(content)


def test_a_year_before_two_ids():
    ties = [(str(1000 + i), str(1000 + j)) for i, j in nx.barabasi_albert_graph(15, 2, 1).edges]
    rows = [(2019 + row % 3, *tie) for row, tie in enumerate(ties)]
    assert ties_of(network(text(" ", "", rows))) == tied(ties)
