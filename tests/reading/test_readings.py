"""A table gives the network that was meant, or a question that offers it. Never another."""

import json
import pickle
import random
from pathlib import Path

import networkx as nx
import pytest

from largesse import read_network, solve
from largesse.compute.reading import ReadOptions, caution_of, read, read_table
from largesse.compute.reading.tables.applying import apply_reading
from largesse.compute.reading.tables.reading import TableReading
from largesse.compute.support.errors import AmbiguousError, LargesseError, ParameterError, ReadError
from tests.reading import test_tables
from tests.reading.drawn_tables import drawn_table
from tests.reading.helpers import network, notes, pairs, ties_of, weights_of, workbook, zipped
from tests.reading.test_properties import mutated

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
FRIENDS = "Ann-Bob, Ann-Cy, Bob-Cy, Cy-Di, Di-Ed, Ed-Ann"


def size(found):
    return found.node_count, found.tie_count


def offers(content, filename="", **options):
    with pytest.raises(AmbiguousError) as question:
        network(content, filename, **options)
    return question.value.offers


@pytest.mark.parametrize("name", EXPECTED)
def test_hard_cases(name):
    expected = EXPECTED[name]
    try:
        found, message = [size(read_network(CASES / name))], ""
    except AmbiguousError as question:
        found = [size(read_network(CASES / name, **offer)) for offer in question.offers]
        message = "ask"
    except ReadError as refusal:
        found, message = [], str(refusal)
    if found:
        assert (expected["nodes"], expected["edges"]) in found
        assert message in ("", expected["must"])
    else:
        assert expected["must"] == "name"
        assert expected["trait"] in message


def test_one_class_has_one_threshold_however_it_is_written():
    with pytest.raises(AmbiguousError) as question:
        read_network(CASES / "all_pairs_three_relations.csv")
    friends = next(offer for offer in question.value.offers if "friend_tie" in offer.sentence)
    networks = [read_network(CASES / "all_pairs_three_relations.csv", **friends)]
    networks += [read_network(CASES / f"{n}.xlsx") for n in ("msforms", "nodexl_reciprocated")]
    assert [round(solve(each).critical_ratio, 2) for each in networks] == [3.89] * 3


@pytest.mark.parametrize("first", range(0, 360, 60))
def test_a_drawn_table_gives_its_network_or_offers_it(first):
    asked = 0
    for seed in range(first, first + 60):
        drawn = drawn_table(seed)
        try:
            found = [network(drawn.text)]
        except AmbiguousError as question:
            found = [network(drawn.text, **offer) for offer in question.offers]
            asked += drawn.shape not in ("all_pairs", "likes_and_dislikes")
        assert drawn.ties in map(ties_of, found), (seed, drawn.shape)
    assert asked <= 6


@pytest.mark.parametrize("seed", range(3))
def test_all_advice_leads_to_a_network(seed):
    rng = random.Random(seed)
    tables = [
        path.read_bytes() for path in sorted(CASES.glob("*.csv")) if "netlogo" not in path.name
    ]
    tables += [text.encode() for text in test_tables.NAMED_FILES.values()]
    followed = 0
    for _ in range(150):
        data, weighted = mutated(rng.choice(tables), rng), rng.random() < 0.3
        try:
            network(data, weighted=weighted)
        except AmbiguousError as question:
            advice = [(offer, offer.network.digest) for offer in question.offers]
            assert advice
        except LargesseError as refusal:
            # Any other option must come as an offer.
            recommends = "turn weights off" in str(refusal) or "option" in str(refusal)
            advice = [({}, None)] if recommends else []
        else:
            continue
        for keywords, digest in advice:
            assert digest in (None, network(data, **keywords).digest)
            followed += 1
    assert followed > 10


def test_a_reading_is_applied_as_it_stands():
    table = read_table(b"who,p,q\nAnn,Bob,Cy\nBob,Cy,x\n,Di,x\n")
    roles = ("source", "target", "target")
    ties = apply_reading(
        table, TableReading("adjacency", (1, None), True, roles, frozenset("x"), True)
    )
    found = {
        (ties.labels[a], ties.labels[b]) for a, b in zip(ties.sources, ties.targets, strict=True)
    }
    assert found == {("Ann", "Bob"), ("Ann", "Cy"), ("Bob", "Cy"), ("Bob", "Di")}


FRIENDS_FILES = {
    "names typed loosely": "Name,Friend 1,Friend 2\nAnn,bob,CY\nBob,Cy,\nCy,Di\nDi,ed\nEd,Ann",
    "known by e-mail": "Email,Friends\nann@x.org,Bob;Cy\nbob@x.org,Cy\ncy@x.org,Di\n"
    "di@x.org,Ed\ned@x.org,Ann",
    "and between names": "Name,Friends\nAnn,Bob and Cy\nBob,Cy\nCy,Di\nDi,Ed\nEd,Ann",
    "words for no one": "Wer,Wahl 1,Wahl 2\nAnn,Bob,Cy\nBob,Cy,niemand\nCy,Di,keiner\nDi,Ed,-\n"
    "Ed,Ann,absent",
    "friends beside enemies": "Name,Friend 1,Friend 2,Enemy 1\nAnn,Bob,Cy,Di\nBob,Cy,,Ed\n"
    "Cy,Di,,Ed\nDi,Ed,,Ann\nEd,Ann,,Bob",
    "an absent pupil's column": ",Ann,Bob,Ed,Cy,Di\nAnn,0,1,1,1,0\nBob,0,0,0,1,0\n"
    "Cy,0,0,0,0,1\nDi,0,0,1,0,0",
    "a grid in words": "Name,Q [Ann],Q [Bob],Q [Cy],Q [Di],Q [Ed]\nAnn,,Friend,Best friend\n"
    "Bob,,,Friend\nCy,,,,Friend,Don't know\nDi,,,,,Friend\nEd,Friend",
    "first names only": "Name,Friend 1,Friend 2\nAnn Lee,Bob,Cy\nBob Ng,Cy\n"
    "Cy Oz,Di\nDi Fo,Ed\nEd Wu,Ann",
    "typed with dashes": "1. Ann - Bob, Cy\n2. Bob - Cy\n3. Cy - Di, Ann\n4. Di - Ed\n5. Ed - Ann",
    "choices under names": "Who,Ann,Bob,Cy,Di,Ed\nFirst,Bob,Cy,Di,Ed,Ann\nSecond,Cy,Ann,Bob",
    "totals by any name": ",Ann,Bob,Cy,Di,Ed\nAnn,0,1,1,0,1\nBob,1,0,1,0,0\n"
    "Cy,1,1,0,1,0\nDi,0,0,1,0,1\nEd,1,0,0,1,0\nRazem,3,2,3,2,2",
    "side by side": "Who,Whom,,Who,Whom\nAnn,Bob,,Cy,Di\nAnn,Cy,,Di,Ed\nBob,Cy,,Ed,Ann",
    "quoted line by line": '"Ann,Bob"\n"Ann,Cy"\n"Bob,Cy"\n"Cy,Di"\n"Di,Ed"\n"Ed,Ann"',
    "merged cells saved as text": "Pupil,Friend\nAnn,Bob\n,Cy\n,Ed\nCy,Bob\n,Di\nEd,Di",
    "codes above questions": 'Start,Q1,Q2\nStart,Who are you?,Friends\n{"ImportId":1},{},{}\n'
    + "".join(
        f"2026-03-0{day},{row}\n"
        for day, row in enumerate(["Ann,Bob;Cy", "Bob,Cy", "Cy,Di", "Di,Ed", "Ed,Ann"], 1)
    ),
}


@pytest.mark.parametrize("case", FRIENDS_FILES)
def test_tables_that_people_have(case):
    found = {
        frozenset(name.split("@")[0].split()[0].title() for name in tie)
        for tie in ties_of(network(FRIENDS_FILES[case]))
    }
    assert found == pairs(FRIENDS)


@pytest.mark.parametrize("heading", ["wave", "layer", "Reciprocated?", "indoors", "dalga", "km"])
@pytest.mark.parametrize("values", ["0 1", "No Yes", "FALSE TRUE", "0 1 2"])
def test_a_column_that_describes_ties_removes_none(heading, values):
    cells = values.split()
    rows = [f"{a},{b},{cells[i % len(cells)]}" for i, (a, b) in enumerate(nx.wheel_graph(12).edges)]
    assert network("\n".join([f"source,target,{heading}", *rows])).tie_count == 22


def test_only_a_marked_column_removes_ties():
    rows = "\na,b,1\nb,c,1\nc,d,1\nd,a,0"
    assert network("from,to,weight" + rows).tie_count == 3
    assert network("from,to,connected" + rows).tie_count == 3
    assert network("from,to,x" + rows).tie_count == 4
    assert network("from,to,x" + rows, columns=("source", "target", "tie")).tie_count == 3
    assert [offer.network.tie_count for offer in offers("from,to,friend" + rows)] == [4, 3]


@pytest.mark.parametrize("options", [{}, {"format": "edges"}, {"format": "pairs"}])
def test_a_row_for_every_pair_marks_its_answers(options):
    ring = nx.cycle_graph(6)
    rows = [f"{a},{b},{int(ring.has_edge(a, b))}" for a in ring for b in ring]
    assert network("\n".join(["kim,kime,dost", *rows]), **options).tie_count == 6


def test_people_by_events_are_offered_with_their_projections():
    graph = nx.davis_southern_women_graph()
    women, events = graph.graph["top"], graph.graph["bottom"]
    rows = [",".join([w, *(str(int(graph.has_edge(w, e))) for e in events)]) for w in women]
    text = "\n".join([",".join(["", *events]), *rows])
    whole, by_women, by_events = offers(text, weighted=True)
    assert ties_of(whole.network) == set(map(frozenset, graph.edges))
    for offer, nodes in ((by_women, women), (by_events, events)):
        shared = nx.bipartite.weighted_projected_graph(graph, nodes).edges(data="weight")
        assert weights_of(network(text, **offer)) == {frozenset(t[:2]): t[2] for t in shared}


def test_a_failing_part_offers_those_that_hold_a_network():
    data = zipped({"edges.csv": "a\nb\nc", "more.csv": "a,b\nb,c", "notes.csv": "x"})
    assert [dict(offer) for offer in offers(data)] == [{"part": "more.csv"}]
    book = workbook(Ties=[[1, "x"], [2, "x"], [3, "y"], [4, "y"]], Other=[["a", "b"], ["b", "c"]])
    assert network(book, **offers(book)[0]).tie_count == 2


def test_an_answer_without_names_is_not_a_network():
    rng = random.Random(0)
    rows = [",".join(["2026-03-02", *rng.sample("ABCDEFGHIJ", 3)]) for _ in range(12)]
    with pytest.raises(ReadError, match="whose choices"):
        network("\n".join(["Timestamp,Friend 1,Friend 2,Friend 3", *rows]))


def test_passing_over_columns_of_names_is_a_doubt():
    ring = [(f"P{node}", f"P{(node + 1) % 12}", f"P{(node + 5) % 12}") for node in range(12)]
    rows = [",".join([*left, "", *right]) for left, right in zip(ring[:6], ring[6:], strict=True)]
    with pytest.raises(AmbiguousError):
        network("\n".join(["Girl,One,Two,,Boy,Three,Four", *rows]))


def test_a_popular_name_without_a_row_is_someone():
    assert "Max" in network("worker,boss\nAl,Max\nAl,Max\nBo,Max\nBo,Max\nCy,Al\nDi,Bo").labels


def test_leaving_out_much_of_a_file_is_a_caution():
    ring = "".join(f"{a},{b}\n" for a, b in nx.cycle_graph(20).edges)
    assert caution_of(network(ring + "x,y\n")) is None
    assert "5 of its 25 nodes" in caution_of(network(ring + "v,w\nw,x\ny,z\n"))
    assert "6 of its 26 rows" in caution_of(network(ring + "3,NA\n" * 6))


def test_how_it_was_read_is_said():
    assert 'ties "Name" to everyone in "Friends"' in notes(FRIENDS_FILES["and between names"])
    assert '"absent", "keiner", "niemand" as no one' in notes(FRIENDS_FILES["words for no one"])
    assert '"Enemy 1"' in notes(FRIENDS_FILES["friends beside enemies"])
    assert "as the one above" in notes(FRIENDS_FILES["merged cells saved as text"])


def test_a_question_survives_being_sent_to_another_process():
    with pytest.raises(AmbiguousError) as question:
        read((CASES / "two_mode_incidence.csv").read_bytes())
    assert pickle.loads(pickle.dumps(question.value)).offers == question.value.offers


@pytest.mark.parametrize(
    "options",
    [{"lines": "9-3"}, {"lines": "top"}, {"project": "rows"}, {"columns": ("target:2",)}],
)
def test_bad_options(options):
    with pytest.raises(ParameterError):
        ReadOptions(**options)
