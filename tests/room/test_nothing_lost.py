"""Rounds, taps and boards outlast a teacher's slip, and pupils who come and go."""

import networkx as nx

from tests.room.members import Phone, Teacher, refusal


def give_first(phone):
    return phone.tap(phone.activity["neighbors"][0]["edge"])


def test_a_round_can_be_reopened_whether_or_not_the_next_has_begun(teacher):
    (ann,) = teacher.admit("Ann")
    teacher.begin("network", "made")
    assert refusal(teacher.command("reopen"))[1] == "No round has ended yet."
    answer = give_first(ann)["answer"]
    for ending in ("reveal", "go-on"):
        teacher.do(ending)
        shown = teacher.do("reopen")
        assert (shown["title"], shown["revealed"]) == ("Be the network: round 1", False)
        assert ann.activity["answer"] == answer


def test_a_tap_counts_while_the_teacher_shows_something_else(teacher):
    (ann,) = teacher.admit("Ann")
    teacher.begin("prediction", "gift")
    ann.look()
    teacher.do("lobby")
    assert ann.send_tap("giver").ok
    assert teacher.begin("prediction", "gift")["answered"] == 1


def test_a_second_device_returns_to_a_board_on_the_teachers_own_network(teacher, url):
    (ann,) = teacher.admit("Ann")
    teacher.keep(teacher.begin_on("challenge", nx.karate_club_graph()))
    ann.tap([ann.scene["puzzle"]["start"]] * 2)
    teacher.do("lobby")
    other = Teacher(url)
    (kept,) = other.keep(other.tell(f"{teacher.code}/teachers", key=teacher.state["key"]))["kept"]
    assert other.begin(kept["kind"], "own", kept=kept["kept"])["playing"] == 1


def test_a_seat_that_is_left_keeps_its_answers_and_its_nickname_gets_it_back(teacher, url):
    (phone,) = teacher.admit("Ann")
    teacher.begin("prediction", "gift")
    phone.tap("giver")
    assert phone.tell(f"{phone.code}/leave").ok
    assert phone.join(teacher.code, "Bo").state["number"] == "2"
    assert phone.activity["answer"] is None
    assert Phone(url).join(teacher.code, "ann").activity["answer"] == "giver"


def test_a_revealed_round_stands_whoever_is_removed_or_comes_late(teacher):
    ann, *others = teacher.admit("Ann", "Bo", "Cy", "Di")
    teacher.begin("network", "made")
    for phone in (ann, *others):
        give_first(phone)
    before = teacher.do("reveal")["remarks"]
    teacher.do("remove", pupils=["2", "3"])
    (late,) = teacher.admit("Late")
    seen = ann.activity
    assert seen["neighbors"][0]["ratio"].startswith(seen["ratio"][:3])
    assert (teacher.activity["remarks"], teacher.activity["seated"]) == (before, 4)
    assert (late.activity["neighbors"], late.activity["isNext"]) == (None, True)

    teacher.begin("prediction", "gift")
    teacher.do("reveal")
    teacher.admit("Later")
    assert teacher.activity["asked"] == 3
    assert [x["activity"] for x in teacher.results() if x["nickname"] == "Later"] == ["Joined"]
