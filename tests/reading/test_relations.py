"""Several relations in one file: a caution, a question if one is hostile, and what settles it."""

from pathlib import Path

import networkx as nx
import pytest

from largesse import read_network, solve
from largesse.compute.reading import caution_of
from largesse.compute.support.errors import AmbiguousError, ParameterError
from tests.reading.helpers import network, notes, pairs, ties_of
from tests.real_networks import real_file

CASES = Path(__file__).parent / "cases"
KIND, HOSTILE = "Ann-Bob, Bob-Cy, Cy-Di, Di-Ann", "Ann-Cy, Bob-Di, Di-Ed, Ed-Ann"


def rows(kind, hostile):
    both = (KIND, kind), (HOSTILE, hostile)
    return [(*tie.split("-"), value) for ties, value in both for tie in ties.split(", ")]


def table(header="source,target,kind", kind="likes", hostile="dislikes"):
    return "\n".join([header, *map(",".join, rows(kind, hostile))]).strip()


def graph():
    return nx.Graph([(a, b, {"tone": value}) for a, b, value in rows("ally", "enemy")])


def question(content, **options):
    with pytest.raises(AmbiguousError) as asked:
        network(content, **options)
    for offer in asked.value.offers:
        assert network(content, **offer).digest == offer.network.digest
    return asked.value


def titled_lists():
    lists = {"Friends": KIND, "Enemies": HOSTILE}
    return "".join(
        f"{title}\nfrom,to\n" + ties.replace(", ", "\n").replace("-", ",") + "\n\n"
        for title, ties in lists.items()
    )


MIXED = [
    titled_lists(),
    table(),
    table(""),
    table("from,to,sentiment", "positive", "negative"),
    table("from,to,sign", "1", "-1"),
    table("from,to,type", "pos", "neg"),
    table("from,to,relation", "1", "-1"),
    table("", "+", "-"),
    table("ego,alter,nomination", "Positive", "Negative"),
    table("from,to,type", "alliance", "war"),
    table("actor,recipient,act", "groom", "threat"),
    table("actor,recipient,act", "groom", "Aggression"),
    "\n".join(nx.generate_graphml(graph())),
    "\n".join(nx.generate_gml(graph())),
    "\n".join(nx.generate_gexf(graph())),
    "\n".join(nx.generate_edgelist(graph())),
    '*Vertices 5\n1 Ann\n2 Bob\n3 Cy\n4 Di\n5 Ed\n*Arcs :1 "likes"\n1 2\n2 3\n3 4\n4 1\n'
    '*Arcs :2 "dislikes"\n1 3\n2 4\n4 5\n5 1\n',
]


@pytest.mark.parametrize("content", MIXED, ids=range(len(MIXED)))
def test_hostile_ties_are_not_merged_without_asking(content):
    found = [ties_of(offer.network) for offer in question(content).offers]
    assert found == [pairs(KIND), pairs(HOSTILE), pairs(KIND) | pairs(HOSTILE)]


@pytest.mark.parametrize(
    "content",
    [
        table(kind="kin", hostile="non-kin"),
        table("from,to,test", "positive", "negative"),
        table("from,to,test", "+", "-"),
        table(kind="kin", hostile="-"),
        table(kind="harmony", hostile="warm"),
        table("from,to,comment", "old friend", "no conflict"),
        table(kind="groom", hostile="non-aggressive"),
    ],
)
def test_other_kinds_ask_nothing(content):
    assert ties_of(network(content)) == pairs(KIND) | pairs(HOSTILE)


@pytest.mark.parametrize(
    "settling",
    [
        {"where": "3!=likes"},
        {"copy_where": "kind=likes"},
        {"give_where": "KIND=likes"},
        {"split_by": "kind"},
    ],
)
def test_any_condition_on_the_column_settles_it(settling):
    assert network(table(), **settling).node_count >= 4


def test_offers_keep_the_selection():
    offers = question(table(), where="source!=Ed", giving="forward").offers
    assert offers[0].flags == "--where 'source!=Ed' --where kind=likes --giving forward"


def test_an_offer_of_a_reading_leads_to_no_second_question():
    offers = question(table() + "\nAnn,UNK,likes\nUNK,Cy,likes").offers
    assert pairs(KIND) in [ties_of(offer.network) for offer in offers]


def test_a_condition_leaves_open_what_it_does_not_answer():
    content = table("source,target,weight", "2", "3") + "\nAnn,UNK,2\nUNK,Cy,2"
    assert len(question(content, where="weight>=2").offers) == 2


def test_a_real_file_with_conflicts():
    with pytest.raises(AmbiguousError) as asked:
        read_network(real_file("neo_edges.csv"))
    everything = read_network(real_file("neo_edges.csv"), **asked.value.offers[-1])
    assert everything.node_count == 107
    assert solve(everything).critical_ratio == pytest.approx(5.984377)


def test_a_selection_says_which_answers_count():
    path = CASES / "all_pairs_three_relations.csv"
    friends = read_network(path, where="friend_tie=1")
    assert (friends.node_count, friends.tie_count, caution_of(friends)) == (24, 51, None)
    both = read_network(path, copy_where="friend_tie=1", give_where="advice_tie=1")
    assert (both.node_count, both.tie_count, caution_of(both)) == (24, 51, None)
    assert "merged for gifts" in caution_of(read_network(path, copy_where="friend_tie=1"))
    every = read_network(path, columns=("source", "target", "tie:3"))
    assert "--where friend_tie=1" in caution_of(every)


def test_a_selection_says_which_questions_count():
    path = CASES / "nominations_rejections.csv"
    assert read_network(path, where="question!=Dislike 1").tie_count == 51
    assert read_network(path, where="question=Dislike 1").tie_count == 20
    every = read_network(path, columns=("source", "target:4"))
    assert '"Dislike 1"' in caution_of(every)


@pytest.mark.parametrize(
    ("name", "condition", "message"),
    [
        ("all_pairs_three_relations.csv", "freind_tie=1", 'no column "freind_tie"'),
        ("all_pairs_three_relations.csv", "friend_tie=2", 'no value "2"'),
        ("nominations_rejections.csv", "question=Love", 'no value "Love"'),
        ("two_mode_incidence.csv", "club=chess", 'no column "club"'),
        ("field/likes_and_dislikes.csv", "Kind=loves", 'no value "loves"'),
        ("field/likes_and_dislikes.csv", "Sort=likes", 'no column "Sort"'),
    ],
)
def test_a_slip_in_a_condition_is_no_question(name, condition, message):
    with pytest.raises(ParameterError, match=message):
        read_network(CASES / name, where=condition)


def test_the_choices_of_one_question_are_one_relation():
    assert caution_of(read_network(CASES / "nominations_99.csv")) is None


def test_matrices_that_are_taken_together_get_the_caution():
    content = "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n*Matrix\n0 0 1\n0 0 0\n1 0 0\n"
    assert "2 kinds" in caution_of(network(content))
    assert ties_of(network(content, where="relation=1")) == pairs("1-2, 2-3")


def test_no_directions_are_dropped_where_every_tie_runs_both_ways():
    assert "irections" not in notes("# Directed graph\n1 2\n2 1\n2 3\n3 2\n")


@pytest.mark.parametrize("kinds", [("", ""), ("kin,", "work,")])
def test_stacked_matrices_get_the_caution(kinds):
    names = list("ABCDEFG")
    lines = [("kind," if kinds[0] else "") + ",".join(["name", *names])]
    for step, kind in enumerate(kinds, 1):
        for row, name in enumerate(names):
            cells = [str(int(column == (row + step) % 7)) for column in range(7)]
            lines.append(kind + ",".join([name, *cells]))
    merged = network("\n".join(lines))
    assert (merged.tie_count, "2 kinds" in caution_of(merged)) == (14, True)
    assert network("\n".join(lines), where="kind=kin" if kinds[0] else "matrix=1").tie_count == 7


def test_a_column_for_each_relation_of_which_one_is_hostile():
    lines = [f"{a},{b},{kind}" for a, b, kind in rows("1,0", "0,1")]
    offers = question("\n".join(["ego,alter,advice,conflict", *lines])).offers
    found = [ties_of(offer.network) for offer in offers]
    assert pairs(KIND) in found
    assert pairs(KIND) | pairs(HOSTILE) in found


@pytest.mark.parametrize(
    "rest",
    [
        "format=edgelist1 labels embedded\ndata:\n1 2\n2 3\n3 1\n!\n3 2\n1 2\n",
        "data:\n0 1 0\n0 0 1\n1 0 0\n0 1 0\n0 0 0\n0 1 0\n",
    ],
)
def test_a_selection_picks_among_the_matrices_of_a_dl_file(rest):
    shape, data = rest.split("data:")
    content = f"DL n=3 nm=2 {shape}\nmatrix labels:\nadvice\nhelp\ndata:{data}"
    assert ties_of(network(content, where="matrix=help")) == pairs("1-2, 2-3")
    both = network(content, copy_where="matrix=advice", give_where="matrix=help")
    assert (both.tie_count, len(both.gifts.sources), caution_of(both)) == (3, 4, None)
    with pytest.raises(ParameterError, match='It has "advice", "help"'):
        network(content, where="matrix=love")


@pytest.mark.parametrize("day", ["2024/03/{}", "{} Mar 2024", "{}-Mar-2024", "{}/03/2024 9:30"])
@pytest.mark.parametrize("sign", ["=", "<="])
def test_a_day_is_found_however_the_file_spells_it(day, sign):
    content = table("from,to,date", day.format(14), day.format(15))
    assert ties_of(network(content, where=f"date{sign}2024-03-14")) == pairs(KIND)
