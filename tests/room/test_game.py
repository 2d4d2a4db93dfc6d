"""Play it, against payoffs added up by hand and against the full Markov chain."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute.simulation.rounds import shares_by_round
from tests import truth
from tests.room.members import refusal


def graph_of(teacher):
    scene = teacher.scene
    return nx.Graph(zip(scene["sources"], scene["targets"], strict=True))


def gifts_in(graph, half):
    if half == "optimal":
        return largesse.solve(graph).to_pairs()
    return list(graph.to_directed().edges)


def rows_of(teacher):
    """By round and then by node."""
    found = {}
    for row in teacher.results():
        if row["activity"] == "Play it":
            found.setdefault(int(row["round"]), {})[int(row["seat"]) - 1] = row
    return list(found.values())


def test_the_models_rounds_follow_the_full_chain():
    graph = nx.lollipop_graph(3, 3)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) for edge in graph.edges}, "weight")
    allocation = largesse.solve(graph, weight=True).allocation
    gifts = allocation.network.gifts.matrix(allocation.amounts).toarray()
    moves = truth.moves_of(nx.to_numpy_array(graph), gifts, allocation.paid, 6, 1, 0.6)
    shares = np.array([state.bit_count() / 6 for state in range(64)])
    exact = [np.linalg.matrix_power(moves, 6 * done)[0b000110] @ shares for done in range(4)]
    found = shares_by_round(allocation, np.isin(range(6), [1, 2]), 6, 0.6, 4, 40_000)
    assert found.mean(axis=1) == pytest.approx(exact, abs=0.008)
    assert abs(exact[-1] - exact[0]) > 0.02


def test_every_payoff_and_figure_of_a_game_is_right(teacher):
    phones, draws = teacher.admit(*(f"P{x}" for x in range(12))), random.Random(1)
    benefit = teacher.begin("game", "made")["setup"]["benefit"]
    graph = graph_of(teacher)
    assert largesse.solve(graph).critical_ratio < benefit
    assert benefit * largesse.threshold_of(graph, "everyone").efficiency < 1
    teacher.do("set-up", rounds="3", benefit="2,5")
    seen = []
    for _ in range(6):
        if seen:
            teacher.do("go-on")
        # The last phone is always silent.
        for phone in phones[:-1]:
            phone.tap(draws.randrange(2))
        shown = teacher.do("reveal")
        seen.append({phone.state["name"]: phone.activity for phone in phones})
    assert shown["isOver"]
    assert refusal(teacher.command("go-on"))[0] == 400

    rounds = rows_of(teacher)
    assert {each[0]["donations"] for each in rounds[::3]} == {"everyone", "optimal"}
    for rows, screens in zip(rounds, seen, strict=True):
        payoffs = dict.fromkeys(graph, 0.0)
        for donor, recipient in gifts_in(graph, rows[0]["donations"]):
            if rows[donor]["choice"] == "cooperate":
                payoffs[donor] -= 1
                payoffs[recipient] += 2.5
        assert {node: float(row["payoff"]) for node, row in rows.items()} == payoffs
        for node, row in rows.items():
            if screen := screens.get(row["nickname"]):
                told = [screen["own"], *screen["neighbors"]]
                around = [node, *sorted(graph[node])]
                assert [float(x["payoff"].replace("−", "-")) for x in told] == [
                    payoffs[each] for each in around
                ]
                assert row["chosen_by"] == ("rule" if row["nickname"] == "P11" else "pupil")

    played = [share for curve in shown["curves"] for share in curve["played"]]
    counts = [sum(row["choice"] == "cooperate" for row in each.values()) for each in rounds]
    assert played == pytest.approx(np.array(counts) / len(graph))
    assert [curve["model"][0][0] for curve in shown["curves"]] == pytest.approx(played[::3], 1e-3)

    copied = []
    for before, after in (*pairwise(rounds[:3]), *pairwise(rounds[3:])):
        for node, row in after.items():
            own, choices = before[node], [before[other]["choice"] for other in graph[node]]
            richer = [x for x in graph[node] if float(before[x]["payoff"]) > float(own["payoff"])]
            if row["nickname"] == "P11":
                assert row["choice"] == own["choice"]
            elif not row["nickname"]:
                assert row["choice"] in choices
            elif any(before[other]["choice"] != own["choice"] for other in richer):
                copied.append(row["choice"] != own["choice"])
    assert f"copied {sum(copied)} of {len(copied)} times" in " ".join(shown["remarks"])


def test_choices_are_hidden_until_the_round_ends_and_nameless_until_the_teacher_says(teacher):
    phones = teacher.admit(*["Ann", "Bob", "Cyd", "Dee", "Eve", "Fay"])
    teacher.begin("game", "made")
    before = [phones[0].activity, teacher.scene]
    for phone in phones[1:]:
        phone.tap(1)
    assert [phones[0].activity, teacher.scene] == before
    assert (teacher.activity["chosen"], teacher.activity["curves"]) == (5, [])
    teacher.do("reveal")
    assert not any(name in str([teacher.activity, phones[0].activity]) for name in ("Bob", "Eve"))
    assert "Bob" in teacher.do("set-up", named=True)["labels"]
    assert "one benefit" in refusal(teacher.command("set-up", benefit=99))[1]


def test_the_timer_ends_a_round_but_waits_in_the_lobby(teacher, wait):
    (ann,) = teacher.admit("Ann")
    assert teacher.begin("game", "made")["secondsLeft"] is None
    teacher.do("reveal")
    assert teacher.do("go-on")["secondsLeft"] == 20
    teacher.do("lobby")
    wait(60)
    assert teacher.begin("game", "made")["secondsLeft"] == 20
    ann.tap(1)
    wait(21)
    assert ann.activity["revealed"]
    assert ann.activity["own"]["cooperated"]
    assert teacher.activity["revealed"]
    assert not teacher.do("reopen")["revealed"]
    assert ann.activity["answer"] == 1


@pytest.mark.parametrize(
    ("benefit", "words"),
    [(0.5, "with neither"), (3, "but not with donations to"), (99, "with both")],
)
def test_what_the_model_is_said_to_favor_follows_the_benefit(teacher, benefit, words):
    teacher.keep(teacher.begin_on("game", nx.karate_club_graph()))
    teacher.do("set-up", benefit=benefit, rounds=2)
    for command in ["reveal", "go-on"] * 3 + ["reveal"]:
        said = " ".join(teacher.do(command)["remarks"])
    assert all(part in said for part in (words, "1.84", "7.64", "only copy"))


def test_going_back_leaving_and_starting_again_lose_nothing(teacher):
    ann, bo = teacher.admit("Ann", "Bo")
    teacher.begin("game", "made")
    teacher.do("set-up", benefit="2,5", seconds=0, rounds=3)
    teacher.do("reveal")
    teacher.do("go-on")
    ann.tap(1)
    bo.tap(0)
    before = ann.activity
    assert ann.tell(f"{ann.code}/leave").ok
    assert ann.join(teacher.code, "Ann").activity == before
    assert teacher.do("reopen")["chosen"] == 0
    teacher.do("reveal")
    assert teacher.do("go-on")["chosen"] == 2
    chosen = {"benefit": 2.5, "seconds": 0, "rounds": 3, "named": False}
    assert teacher.do("start-again")["setup"] == chosen


def test_removed_pupils_leave_the_figures_and_those_without_a_seat_are_counted(teacher):
    teacher.begin("game", "made")
    phones = teacher.admit(*(f"P{x}" for x in range(10)))
    assert "No seat is left for 2 pupils" in teacher.activity["remarks"][-1]
    for phone in phones[:8]:
        phone.tap(1)
    teacher.do("reveal")
    shown = teacher.do("remove", pupils=["1", "2", "3"])
    assert (shown["chosen"], shown["seated"]) == (5, 5)
    chosen_by = sorted(row["chosen_by"] for row in rows_of(teacher)[0].values())
    assert chosen_by == ["pupil"] * 5 + ["removed"] * 3
