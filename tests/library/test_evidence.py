"""Slices, rewired networks and missing ties, against solves that are made one by one."""

import inspect
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import largesse
from largesse import compare
from largesse.compute.ensembles import misreporting
from largesse.compute.ensembles.engine import case_generator
from largesse.compute.ensembles.rewiring import rewired
from largesse.compute.inputs.catalog import sample_ties
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.sharing.workspace import Workspace, save_workspace
from largesse.questions import QUESTIONS
from tests import truth
from tests.real_networks import real_file

STUDIO = largesse.sample_graph("studio")
DRAWS = np.random.default_rng(0)
CONTACTS = pd.DataFrame(DRAWS.integers(0, 15, (160, 2)), columns=["source", "target"]).assign(
    time=DRAWS.integers(0, 1000, 160),
    date=[f"2024-03-{day:02}" for day in DRAWS.integers(1, 29, 160)],
    weight=DRAWS.integers(1, 4, 160),
)


def ratios_in(answer):
    return {row["value"]: row["critical_ratio"] for row in answer.rows}


def solved(graph, **selection):
    return pytest.approx(largesse.solve(graph, **selection).critical_ratio)


@pytest.mark.parametrize(
    "options",
    [{}, {"copying": "forward", "reverse_weight": 0.2, "rates": "degree", "update": "pairwise"}],
)
def test_each_slice_is_the_selection_of_its_value(options):
    by_relation = ratios_in(compare.split(STUDIO, by="relation", **options))
    assert by_relation == {
        x: solved(STUDIO, where={"relation": x}, **options) for x in ("Advice", "Friendship")
    }
    by_team = ratios_in(compare.split(STUDIO, by="team", **options))
    teams = ("Build", "Design", "Sales")
    assert by_team == {x: solved(STUDIO, nodes_where={"team": x}, **options) for x in teams}


def test_a_slice_stays_within_the_selection():
    kept = compare.split(STUDIO, by="team", nodes_where={"team": ["Build", "Sales"]})
    assert ratios_in(kept) == {
        x: solved(STUDIO, nodes_where={"team": x}) for x in ("Build", "Sales")
    }
    gifts = {"give_where": "relation=Advice"}
    copying = ratios_in(compare.split(STUDIO, by="relation", **gifts))
    assert copying["Friendship"] == solved(STUDIO, copy_where="relation=Friendship", **gifts)


@pytest.mark.parametrize(
    ("options", "conditions"),
    [
        ({"by": "time", "at": [700, "300"]}, ["time < 300", "300 <= time < 700", "time >= 700"]),
        ({"by": "time", "width": 400}, ["time < 400", "400 <= time < 800", "time >= 800"]),
        ({"by": "date"}, ["date < '2024-03-15'", "date >= '2024-03-15'"]),
        ({"by": "date", "width": 14}, ["date < '2024-03-15'", "date >= '2024-03-15'"]),
        ({"by": "weight"}, ["weight >= 1", "weight >= 2", "weight >= 3"]),
        ({"by": "weight", "slicing": "values"}, ["weight == 1", "weight == 2", "weight == 3"]),
    ],
)
def test_windows_and_thresholds_take_the_rows_that_pandas_does(options, conditions):
    pairs = [CONTACTS.query(each)[["source", "target"]] for each in conditions]
    assert list(ratios_in(compare.split(CONTACTS, **options)).values()) == list(map(solved, pairs))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Nothing to split by"),
        ({"by": "wave"}, 'no "wave" to split by. There are "time", "date", "weight"'),
        ({"by": "time", "slicing": "values"}, "slices, and the most is 60"),
        ({"by": "time", "slices": 3, "width": 5}, "only one of"),
        ({"by": "time", "width": 1e6}, "in one slice"),
        ({"by": "date", "at": "soon"}, "a date such as"),
        ({"by": "weight", "where": "weight=2"}, 'only the value "2"'),
    ],
)
def test_what_cannot_be_split_says_why(options, words):
    with pytest.raises(largesse.ParameterError, match=words):
        compare.split(CONTACTS, **options)


def test_a_slice_without_a_network_keeps_its_row():
    answer = compare.split(CONTACTS, by="time", at=[-5, 500])
    assert [row["critical_ratio"] is None for row in answer.rows] == [True, False, False]
    assert "No result for “before -5”" in answer.cautions[0]


def test_a_network_without_its_rows_says_so_and_a_workspace_has_them(tmp_path):
    advice = largesse.sample_network("studio", copying="forward")
    with pytest.raises(largesse.ParameterError, match="their file or graph"):
        compare.split(advice, by="relation")
    dataset = Dataset(advice, source=PackedTies.of(sample_ties("studio")))
    (path := tmp_path / "saved.json").write_bytes(save_workspace(Workspace(dataset)))
    expected = compare.split(STUDIO, by="relation", copying="forward")
    assert ratios_in(compare.split(path, by="relation")) == ratios_in(expected)


@pytest.mark.slow
def test_the_office_by_week():
    answer = compare.split(real_file("tij_InVS.dat"), by=1, width=604_800)
    ratios = [answer.critical_ratio, *ratios_in(answer).values()]
    assert np.round(ratios, 2).tolist() == [11.27, 6.81, 6.17]
    assert "Of the 90 donations in the first, 10 recur" in answer.sentence


def test_carried_donations_score_as_in_the_full_chain():
    first = nx.Graph(["ab", "bc", "cd", "de", "eb", "ez"])
    second = nx.Graph(["ab", "bc", "ca", "ce", "ed", "df"])
    plan = largesse.custom_allocation(first, ["ab", "bc", "cd", "de", "ez", "ze"])
    carried = largesse.carry_over(second, plan)
    assert (carried.absent, carried.impossible) == ([("e", "z"), ("z", "e")], [("c", "d")])

    weights = nx.to_numpy_array(second, "abcdef")
    gifts = np.zeros((6, 6))
    gifts[[0, 1, 3], [1, 2, 4]] = 1
    with pytest.warns(largesse.LargesseWarning, match="3 of 6 donations.*3 donors giving nothing"):
        found = largesse.threshold_of(second, plan)
    assert [found.cost, found.benefit] == pytest.approx(
        truth.cost_and_benefit(weights, gifts, gifts.sum(axis=1))
    )
    gifts[[2, 4, 5]] = (weights / weights.sum(axis=1, keepdims=True))[[2, 4, 5]]
    found = largesse.threshold_of(second, carried.completed)
    assert [found.cost, found.benefit] == pytest.approx(
        truth.cost_and_benefit(weights, gifts, np.ones(6))
    )


def test_each_slices_donations_are_scored_on_the_others():
    networks = {
        x: largesse.as_network(STUDIO, where={"relation": x}) for x in ("Advice", "Friendship")
    }
    networks[None] = largesse.as_network(STUDIO)
    rows = compare.split(STUDIO, by="relation").carried
    assert len(rows) == 6
    for row in rows:
        plan, target = largesse.solve(networks[row["from_slice"]]), networks[row["on_slice"]]
        carried = largesse.carry_over(target, plan)
        scored = largesse.threshold_of(target, carried.completed).critical_ratio
        assert row["critical_ratio"] == pytest.approx(scored)
        assert row["recurring"] == len({*plan.donations} & {*largesse.solve(target).donations})
        assert row["carried"] + row["absent"] + row["impossible"] == row["donations"]


@pytest.mark.parametrize("recipients", ["single", "multiple"])
def test_a_rewired_draw_has_the_optimum_of_exhaustive_search(recipients):
    network = largesse.as_network(nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)]))
    answer = compare.rewired(network, draws=4, seed=2, recipients=recipients)
    weights = [rewired(network, case_generator(2, x)).adjacency.toarray() for x in range(4)]
    best = np.array([truth.best_efficiency(each, recipients == "multiple") for each in weights])
    assert answer.ratios == pytest.approx(1 / best)
    assert answer.p == np.mean(best >= 1 / answer.critical_ratio - 1e-9)


def test_what_cannot_be_rewired_says_so():
    assert "No tie moved" in compare.rewired(nx.star_graph(5), draws=5).sentence
    assert "in every rewired one" in compare.rewired(nx.cycle_graph(9), draws=5).sentence


@pytest.mark.parametrize("change", ["hide", "add"])
def test_misreported_draws_are_what_one_by_one_solves_give(change):
    club = largesse.sample_network("karate")
    answer, best = compare.missing(club, change=change, share=0.3, draws=8), largesse.solve(club)
    make = misreporting.with_ties_hidden if change == "hide" else misreporting.with_false_ties
    plans = [largesse.solve(make(club, 23, case_generator(0, case))) for case in range(8)]
    on_whole = [largesse.threshold_of(club, largesse.carry_over(club, x).completed) for x in plans]
    assert answer.ratios == pytest.approx([each.critical_ratio for each in plans])
    assert answer.ratios_on_whole == pytest.approx([each.critical_ratio for each in on_whole])
    assert min(answer.ratios_on_whole) > best.critical_ratio
    for row in answer.donations:
        pair = row["donor"], row["recipient"]
        assert row["stays"] == np.mean([pair in each.donations for each in plans])
        tied = [each.allocation.network.to_networkx().has_edge(*pair) for each in plans]
        assert row["draws_possible"] == sum(tied)


def test_no_missing_ties_change_nothing_and_too_many_are_said():
    answer = compare.missing(STUDIO, share=0, draws=3)
    assert answer.ratios == answer.ratios_on_whole == pytest.approx([answer.critical_ratio] * 3)
    assert all(row["stable"] for row in answer.donations)
    broken = compare.missing(nx.path_graph(5), share=0.75, draws=3)
    assert (broken.ratios, broken.unsolved) == ([], 3)
    with pytest.raises(largesse.ParameterError, match="room for 0"):
        compare.missing(nx.complete_graph(5), change="add")


@pytest.mark.slow
def test_missing_ties_bias_the_offices_number_more_than_its_advice():
    answer = compare.missing(real_file("tij_InVS.dat"), draws=40)
    assert 0.86 < np.median(answer.ratios) / answer.critical_ratio < 0.91
    assert 1.015 < np.median(answer.ratios_on_whole) / answer.critical_ratio < 1.035


def test_a_stream_can_be_left_with_what_it_has():
    first = next(compare.stream("rewired", STUDIO, draws=50))
    assert (first.finished, repr(first)[:16]) == (False, "Until it stopped")
    assert first.ratios == compare.rewired(STUDIO, draws=50).ratios[:1]


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_function_documents_its_settings_and_refuses_others(name):
    function = getattr(compare, name)
    for setting in QUESTIONS[name].settings:
        assert setting in inspect.signature(function).parameters
        assert f"\n{setting}\n    " in function.__doc__
    with pytest.raises(TypeError, match="'drawz'"):
        function(*[STUDIO][: len(QUESTIONS[name].uses)], drawz=3)


@pytest.mark.slow
def test_users_text_stays_text_in_an_answer(tmp_path):
    graph = nx.MultiGraph(STUDIO)
    for *_, data in graph.edges(data=True):
        data["relation"] = "<b>=x" if data["relation"] == "Advice" else "=1+1"
    answer = compare.split(graph, by="relation")
    assert "<b>=x" not in answer._repr_html_() + answer.plot().to_json(engine="json")
    answer.save_bundle(tmp_path / "all.zip")
    files = zipfile.ZipFile(tmp_path / "all.zip")
    assert b"\n'=1+1," in files.read("rows.csv")
    assert b"&lt;b&gt;=x" in files.read("figures/slices.svg")


def test_rows_in_no_slice_and_slices_without_rows_are_named():
    ties = list(nx.karate_club_graph().edges)
    rows = [(*tie, day) for day in ("1", "9") for tie in ties] + [(0, 33, ""), (1, 33, "NA")]
    table = pd.DataFrame(rows, columns=["source", "target", "day"])
    cautions = largesse.compare.split(table, by="day", at=[3, 6]).cautions
    assert "No result for “3 until 6”: It holds no ties." in cautions
    assert "No slice holds the 2 rows without a value." in cautions


def test_a_donation_without_an_alternative_is_not_passed_off_as_stable():
    answer = largesse.compare.missing(nx.star_graph(8), draws=3)
    assert "For 8 of these, the donor has no other choice." in answer.sentence
    assert "at least 20 draws" in answer.cautions[-1]


def test_stability_among_equal_choices_is_called_arbitrary():
    remark = largesse.compare.missing(nx.complete_graph(6), draws=3).remarks[0]
    assert "6 donors have an equally good other choice" in remark
