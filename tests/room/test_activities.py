"""What the projector and the phones are told, against the library and exhaustive search."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute.scoring.allocation import Allocation
from largesse.pages.learn.demonstrations import WORDS
from largesse.pages.learn.networks import LEVELS
from tests.room.members import refusal


def ratio_of(network, edges):
    return largesse.threshold_of(
        network, Allocation.from_edges(network, "custom", edges)
    ).critical_ratio


def scores(activity):
    return {row["title"]: row["text"] for row in activity["scores"]}


@pytest.mark.parametrize("lesson", WORDS)
def test_votes_and_the_answer_stay_on_the_server_until_the_teachers_word(teacher, lesson):
    first, second, silent = teacher.admit("Ann", "Bo", "Cy")
    teacher.begin("prediction", lesson)
    one, other = list(WORDS[lesson]["options"])[:2]
    for phone, option in ((first, other), (first, one), (second, other)):
        assert phone.tap(option)["answer"] == option
    assert (teacher.activity["answered"], teacher.activity["votes"]) == (2, None)
    assert not {"right", "result"} & {*teacher.activity, *silent.activity}
    assert first.scene["labels"]
    shown = teacher.do("reveal")
    assert shown["votes"] == {one: 1, other: 1}
    assert "{" not in shown["result"]
    assert refusal(silent.send_tap(one)) == (
        400,
        "Your last tap came after the teacher had moved on.",
    )
    assert silent.activity["right"] == shown["right"]


def test_the_class_starts_at_random_giving_and_its_ratio_is_the_librarys(teacher):
    graph = nx.florentine_families_graph()
    network, phones = largesse.as_network(graph), teacher.admit(*"ABCDEFGHIJKL")
    teacher.keep(teacher.begin_on("network", graph))
    assert "Medici" not in str([teacher.scene, phones[0].scene, phones[0].activity, teacher.state])
    amounts, lots = 1 / network.degrees[network.gifts.sources], random.Random(1)
    start = scores(teacher.activity)
    assert start["The class"] == start["Random, expected"]
    solution = largesse.solve(network)
    assert start["Optimum, one each"] == f"{solution.critical_ratio:.2f}"
    assert start["Degree rule"] == f"{solution.baselines['rule'].critical_ratio:.2f}"
    for phone in phones:
        edge = lots.choice(phone.activity["neighbors"])["edge"]
        phone.tap(edge)
        amounts[network.gifts.of(network.gifts.sources[edge])] = 0
        amounts[edge] = 1
        expected = largesse.threshold_of(network, Allocation(network, "custom", amounts.copy()))
        shown = teacher.activity
        assert float(scores(shown)["The class"]) == pytest.approx(
            expected.critical_ratio, abs=0.005
        )
        assert shown["nodes"][network.gifts.sources[edge]]["gives"] == network.gifts.targets[edge]


def test_the_best_choices_that_pupils_are_shown_reach_the_exhaustive_optimum(teacher):
    graph = nx.Graph(["AB", "AC", "AD", "AE", "BC", "DF", "EF", "FG", "GH", "HA"])
    network, phones = largesse.as_network(graph), teacher.admit(*"STUVWXYZ")
    every = itertools.product(*map(network.gifts.of, range(8)))
    lowest = min(each for edges in every if (each := ratio_of(network, list(edges))) > 0)
    teacher.keep(teacher.begin_on("network", graph))
    for phone in phones:
        assert "best" not in str(phone.tap(phone.activity["neighbors"][0]["edge"]))
    first = scores(teacher.activity)["The class"]
    teacher.do("reveal")
    best = [next(each for each in phone.activity["neighbors"] if each["best"]) for phone in phones]
    assert all(
        each["name"] in phone.activity["verdict"][0] or "equally" in phone.activity["verdict"][0]
        for each, phone in zip(best, phones, strict=True)
    )
    stale = teacher.state["activity"]["turn"]
    teacher.do("go-on")
    assert refusal(teacher.command("go-on", turn=stale)) == (400, "The room had already moved on.")
    for each, phone in zip(best, phones, strict=True):
        assert "In round 1, your choice did" in phone.tap(each["edge"])["advice"]
    shown = teacher.do("reveal")
    assert shown["remarks"] == [
        f"C* after round 1: {first}, round 2: {lowest:.2f}.",
        "8 of 8 chose their best neighbor.",
    ]
    last = [row for row in teacher.results() if row["round"] == "2"]
    assert [float(row["critical_ratio"]) for row in last] == pytest.approx([lowest] * 8)


def test_a_pupil_is_told_of_every_neighbor_that_ties_for_best(teacher):
    phones = teacher.admit(*"UVWXYZ")
    teacher.keep(teacher.begin_on("network", nx.Graph(["AB", "AC", "AD", "DE", "DF"])))
    teacher.do("reveal")
    hub = next(phone.activity for phone in phones if len(phone.activity["neighbors"]) == 3)
    one, other = (each["name"] for each in hub["neighbors"] if each["degree"] == 1)
    assert hub["verdict"][0] == f"Your best choices are {one} and {other}."


def test_latecomers_take_empty_seats_and_then_those_that_come_free(teacher):
    early = teacher.admit(*"ABCDEF")
    assert len(teacher.begin("network", "made")["nodes"]) == 8
    early[0].tap(early[0].activity["neighbors"][0]["edge"])
    *seated, watcher = teacher.admit(*"GHI")
    assert all(len(phone.activity["neighbors"]) >= 2 for phone in seated)
    assert watcher.activity["neighbors"] is None
    assert refusal(watcher.send_tap(0)) == (400, "You have no seat in this network.")
    assert "No seat is left for 1 pupil" in teacher.activity["remarks"][-1]
    freed = [each["edge"] for each in early[0].activity["neighbors"]]
    assert teacher.do("remove", pupil="1")["chosen"] == 0
    assert [each["edge"] for each in watcher.activity["neighbors"]] == freed
    assert refusal(watcher.send_tap(seated[0].activity["neighbors"][0]["edge"]))[0] == 400
    assert len(teacher.do("start-again")["nodes"]) == 10


def test_results_show_each_round_as_it_was_played_and_a_preview_does_not_fix_the_size(teacher):
    teacher.begin("network", "made")
    teacher.do("lobby")
    phones = teacher.admit(*"ABCDEFGHIJ")
    assert len(teacher.begin("network", "made")["nodes"]) == 12
    giver, empty = next(
        (phone, each)
        for phone in phones
        for each in phone.activity["neighbors"]
        if each["name"].startswith("Empty")
    )
    giver.tap(empty["edge"])
    teacher.do("go-on")
    teacher.admit("Late 1", "Late 2")
    first, second = ([row for row in teacher.results() if row["round"] == n] for n in "12")
    assert (len(first), len(second)) == (10, 12)
    assert [row["choice"] for row in first if row["choice"]] == [empty["name"]]
    assert [row["choice"][:4] for row in second if row["choice"]] == ["Late"]


def test_the_board_scores_donations_itself_and_keeps_each_pupils_best(teacher):
    ann, bo, cy = teacher.admit("Ann", "Bo", "Cy")
    teacher.begin("challenge", "5")
    network, puzzle = LEVELS["5"].dataset.network, ann.scene["puzzle"]
    assert puzzle["best"] is None
    best, worst = largesse.solve(network).allocation.edges.tolist(), puzzle["start"]
    middling = largesse.named_allocation(network, "rule").edges.tolist()
    cy.tap([middling, middling])
    bo.tap([best, worst])
    ann.tap([best, best])
    assert ann.tap([worst, worst])["edges"] == worst
    lowest, ruled = (f"{ratio_of(network, each):.2f}" for each in (best, middling))
    assert list(scores(teacher.activity).items()) == [
        ("Optimum, one each", lowest),
        ("1. Bo", lowest),
        ("1. Ann", lowest),
        ("3. Cy", ruled),
    ]
    richest = [int(np.argmax(puzzle["gains"]))] * len(best)
    for forged in (0.1, [best], [richest] * 2, [best[1:]] * 2, [best, [str(e) for e in best]]):
        assert refusal(cy.send_tap(forged))[0] == 400
    assert cy.activity["standing"] == f"Your best C* on the board is {ruled}: place 3 of 3."


def test_an_activity_comes_back_as_it_was_until_it_is_started_again(teacher):
    (ann,) = teacher.admit("Ann")
    teacher.begin("prediction", "gift")
    ann.tap("giver")
    teacher.begin("challenge", "1")
    assert teacher.begin("prediction", "gift")["answered"] == 1
    assert teacher.do("start-again")["answered"] == 0
    assert refusal(ann.send_tap("others"))[0] == 400
    ann.tap("giver")
    assert teacher.do("clear") is None
    assert [row["activity"] for row in teacher.results()] == ["Joined"]


@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (nx.star_graph(5), "every choice is equally good"),
        (nx.complete_graph(6), "every choice is equally good"),
        (nx.path_graph(201), "has 201 nodes"),
        (nx.path_graph([letter * 30_000 for letter in "abcdefg"]), "too long"),
    ],
)
def test_a_network_that_cannot_be_played_is_refused_and_the_activity_goes_on(
    teacher, graph, reason
):
    teacher.begin("prediction", "gift")
    for kind in ("network", "challenge"):
        assert reason in refusal(teacher.begin_on(kind, graph))[1]
    assert teacher.activity["kind"] == "prediction"
