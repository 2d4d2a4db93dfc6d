"""Observed gifts, against every way to make as many, the full chain, and real surveys."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import largesse
from largesse.compare import observed
from tests.compute.populations import drawn
from tests.real_networks import real_file

CLUB = largesse.sample_network("karate")
GIFTS = [(0, 1), (0, 2), (5, 6), (33, 8), (16, 33)]


@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("update", largesse.UPDATE_RULES)
def test_chance_and_the_best_are_those_of_all_ways_to_give_as_often(update, one_way):
    population = drawn(1, update, gifts=13, paced=True, one_way=one_way)
    # Node 1 can give to no one, and does so all the same.
    made = [*population.pairs[::2], (1, 3)]
    possible = sorted({*population.pairs, *made})
    nodes = np.eye(6)
    terms = {pair: population.terms(np.outer(*nodes[list(pair)])) for pair in possible}
    options = [
        itertools.combinations(
            [x for x in possible if x[0] == donor], sum(a == donor for a, _ in made)
        )
        for donor in range(6)
    ]
    ways = itertools.product(*options)
    benefits = np.array([sum(terms[x][1] for x in itertools.chain(*way)) for way in ways])
    cost, benefit = np.sum([terms[pair] for pair in made], axis=0)

    answer = observed(population.network, gifts=made, draws=20_000)
    found = answer.critical_ratio, answer.chance_ratio, answer.best_ratio
    assert len(benefits) > 10
    assert found == pytest.approx(cost / np.array([benefit, benefits.mean(), benefits.max()]))
    assert answer.z == pytest.approx((benefit - benefits.mean()) / benefits.std())
    assert answer.p == pytest.approx(np.mean(benefits >= benefit - 1e-9), abs=0.015)
    for row in answer.rows:
        donor, own = int(row["donor"]), (int(row["donor"]), int(row["recipient"]))
        average = np.mean([terms[x][1] for x in possible if x[0] == donor])
        instead = cost / (benefit - terms[own][1] + average)
        assert row["critical_ratio_with_average_instead"] == pytest.approx(instead)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "count", "ratios", "z"),
    [
        ("Kaktovi.edges", {}, 899, (23.608988, 22.916407, 20.321960), -4.55),
        (
            "neo_edges.csv",
            {"gifts_where": "relation=Advice"},
            575,
            (34.448608, 36.285734, 28.700648),
            3.78,
        ),
        (
            "neo_edges.csv",
            {"gifts_where": {"relation": "Advice"}, "gifts_direction": "backward"},
            575,
            (27.868242, 26.570148, 20.358955),
            -3.04,
        ),
    ],
)
def test_real_surveys(name, options, count, ratios, z):
    answer = observed(real_file(name), gifts=real_file(name), **options)
    assert (answer.gifts, round(answer.z, 2)) == (count, z)
    assert (answer.critical_ratio, answer.chance_ratio, answer.best_ratio) == pytest.approx(ratios)
    assert ("better than chance" if z > 0 else "worse than chance") in answer.sentence


@pytest.mark.parametrize(
    "text",
    [
        "donor,recipient\n0,1\n0,2\n5,6\n33,8\n16,33\n",
        "0 1\n0 2\n5 6\n33 8\n16 33\n",
        "to;from;kg\n1;0;2\n2;0;1,5\n6;5;3\n8;33;1\n33;16;7\n1;0;4\n",
        "from,to,kind\n0,1,help\n0,2,help\n5,6,help\n33,8,help\n16,33,help\n3,3,help\n",
    ],
)
def test_a_second_file_gives_what_its_pairs_do(text, tmp_path):
    (path := tmp_path / "gifts.csv").write_text(text)
    assert observed(CLUB, gifts=path).rows == observed(CLUB, gifts=GIFTS).rows


def test_gifts_need_not_hold_together_and_hostile_rows_can_be_left_out(tmp_path):
    (path := tmp_path / "gifts.csv").write_text("giver,taker\n0,1\n5,6\n")
    assert observed(CLUB, gifts=path).gifts == 2
    rows = [f"{a},{b},help\n" for a, b in GIFTS] + ["4,0,conflict\n", "6,0,conflict\n"]
    path.write_text("from,to,relation\n" + "".join(rows))
    assert observed(CLUB, gifts=path, gifts_where="relation=help").gifts == 5
    assert '"conflict"' in observed(CLUB, gifts=path).remarks[0]


def test_unknown_names_are_counted_and_listed():
    table = pd.DataFrame([*GIFTS, (0, "Zed"), ("Amy", "Zed")], columns=["source", "target"])
    answer = observed(nx.karate_club_graph(), gifts=table)
    assert (answer.unknown_names, answer.unmatched_gifts) == (["Amy", "Zed"], 2)
    assert 'Left out 2 gifts, since the population lacks 2 names: "Amy", "Zed".' in answer.notes
    assert answer.critical_ratio == observed(CLUB, gifts=GIFTS).critical_ratio
    assert "1 gift was not among" in answer.remarks[0]
    assert set(answer.to_pandas()["donor"]) == {0, 5, 16, 33}
    with pytest.raises(largesse.NetworkError, match='The gifts name "a", "b"'):
        observed(CLUB, gifts=[("a", "b")])


def test_the_optimum_gives_best_and_giving_to_all_is_no_choice():
    best = observed(CLUB, gifts=largesse.solve(CLUB))
    assert (best.critical_ratio, best.p) == (pytest.approx(best.best_ratio), 0)
    everyone = observed(CLUB)
    assert (everyone.p, everyone.z) == (1, None)
    assert "no choice to judge" in everyone.sentence
    assert "may have no direction" in observed(list(nx.karate_club_graph().edges)).cautions[0]


def test_beyond_the_exact_limit_the_answer_has_an_interval(monkeypatch):
    exact = observed(CLUB, gifts=GIFTS).critical_ratio
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    answer = observed(CLUB, gifts=GIFTS, draws=100)
    assert answer.sentence.startswith("By our estimate")
    assert answer.interval[0] < exact < answer.interval[1]


def test_gifts_follow_the_selection_unless_their_own_condition_names_the_column():
    rows = [
        (a, b, kind, wave)
        for place, (a, b) in enumerate(nx.karate_club_graph().edges)
        for kind, wave in [("chat", 1), ("chat", 2)] + [("help", 1 + place % 2)] * (place < 30)
    ]
    table = pd.DataFrame(rows, columns=["source", "target", "kind", "wave"])
    wave = {"where": ["kind=chat", "wave=1"]}
    assert observed(table, **wave).gifts == 78
    assert observed(table, **wave, gifts_where="kind=help").gifts == 15
    assert observed(table, give_where="kind=help").gifts == 30
    assert "kind help, wave 1" in observed(table, **wave, gifts_where="kind=help").remarks[0]


def test_each_row_that_is_no_gift_is_accounted_for(tmp_path):
    (path := tmp_path / "gifts.csv").write_text("from,to,amount\n0,1,1\n1,2,2\n3,3,1\n5,6,0\n")
    answer = observed(CLUB, gifts=path)
    assert answer.gifts == 2
    assert "1 row from a node to itself" in answer.remarks[0]
    assert "1 row with an amount of 0" in answer.remarks[0]
    with pytest.raises(largesse.NetworkError, match="The gifts are read"):
        observed(CLUB, gifts={0: 1})
