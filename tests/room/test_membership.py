"""Who may do what in a room, its limits, and what is kept. Storage is tried on both stores."""

import json
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from largesse.server.http.visitors import COOKIE
from largesse.server.rooms.codes import new_code
from largesse.server.storage.cleanup import clean_up
from tests.room.members import Phone, Teacher, refusal
from tests.serving import ROOT

COMMANDS = "begin reveal go-on start-again lobby clear lock hide-names rename remove"


def test_the_code_gives_only_a_pupils_rights_and_the_private_link_the_teachers(url, teacher):
    (ann,) = teacher.admit("Ann")
    code, key = teacher.code, teacher.state["key"]
    teacher.begin("network", "made")
    before = teacher.look()
    assert key not in json.dumps([ann.look(), ann.scene])
    for stranger in (ann, Teacher(url).open()):
        answers = [stranger.tell(f"{code}/commands/{name}") for name in COMMANDS.split()]
        answers += [stranger.tell(f"{code}/close"), stranger.tell(f"{code}/teachers", key="é")]
        answers += [
            stranger.get(f"/api/rooms/{code}/{part}")
            for part in ("projector", "results.csv", "qr.svg")
        ]
        # No answer tells an open room from one that never was.
        assert set(map(refusal, answers)) == {refusal(stranger.get("/api/rooms/BBBBBB/seat"))}
    assert teacher.look() == before
    assert teacher.post(f"/api/rooms/{code}/close", headers={"X-Largesse": None}).status_code == 403
    elsewhere = Teacher(url)
    elsewhere.keep(elsewhere.tell(f"{code}/teachers", key=key))
    elsewhere.do("lock", on=True)
    assert teacher.look()["locked"]


def test_a_lock_keeps_newcomers_and_the_removed_out_but_no_one_with_a_seat(url, teacher):
    ann, bo = teacher.admit("Ann", "Bo")
    teacher.do("lock", on=True)
    teacher.do("remove", pupil="2")
    assert refusal(bo.get(f"/api/rooms/{bo.code}/seat")) == (
        404,
        "The teacher removed you from this room.",
    )
    for phone in (bo, Phone(url)):
        assert "locked" in refusal(phone.tell("join", code=teacher.code, name="Cy"))[1]
    assert (
        ann.join(f" {teacher.code[:3].lower()}-{teacher.code[3:]}", "Other").state["name"] == "Ann"
    )
    teacher.do("lock", on=False)
    assert bo.join(teacher.code, "Bo").state["number"] == "3"


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        *((same, "already called") for same in ("ann", " A nn", "Ａｎｎ", "An\u200bn\u200d")),
        *(
            (blank, "Enter a nickname")
            for blank in ("", " \t", "\u202e\u3164", "\ud800", None, [1])
        ),
        ("x" * 21, "up to 20"),
    ],
)
def test_a_nickname_must_be_visible_short_and_its_own(url, teacher, typed, reason):
    teacher.admit("Ann", "Bo")
    assert reason in refusal(Phone(url).tell("join", code=teacher.code, name=typed))[1]
    assert reason in refusal(teacher.command("rename", pupil="2", name=typed))[1]
    assert [each["name"] for each in teacher.look()["pupils"]] == ["Ann", "Bo"]


def test_hidden_names_reach_only_the_teachers_list_and_results_where_they_stay_text(teacher):
    names = ["=HYPERLINK(1)", 'Zoë, "Z"', "👩‍🔬 ليلى", *(f"Secret {n}" for n in range(3))]
    phones = teacher.admit(*names)
    teacher.do("hide-names", on=True)
    for kind, subject in (("network", "made"), ("challenge", "1")):
        teacher.begin(kind, subject)
        for phone in phones:
            neighbors = phone.activity.get("neighbors")
            phone.tap(neighbors[0]["edge"] if neighbors else [phone.scene["puzzle"]["start"]] * 2)
        shown = [teacher.do("reveal"), *(phone.activity for phone in phones)]
        assert "Pupil " in str(shown)
        assert "Secret" not in str(shown)
    assert [row["nickname"] for row in teacher.results()] == [f"'{names[0]}", *names[1:]] * 3


def test_a_tap_counts_once_in_order_and_a_flood_waits(teacher, wait):
    ann, bo = teacher.admit("Ann", "Bo")
    teacher.begin("prediction", "gift")
    ann.look()
    assert ann.keep(ann.send_tap("giver", serial=2))["serial"] == 2
    assert ann.keep(ann.send_tap("others", serial=1))["activity"]["answer"] == "giver"
    statuses = [ann.send_tap("neighbors", serial=serial).status_code for serial in range(3, 23)]
    assert statuses == [200] * 11 + [429] * 9
    assert bo.tap("giver")["answer"] == "giver"
    wait(0.3)
    assert ann.keep(ann.send_tap("others", serial=22))["activity"]["answer"] == "others"


def test_wrong_codes_stop_a_browser_then_an_address_but_never_a_seat_or_the_qr_code(
    kept, url, teacher, wait, monkeypatch
):
    monkeypatch.setenv("LARGESSE_MAX_ADDRESS_WRONG_CODES", "15")
    (seated,), guesser = teacher.admit("Ann"), Phone(url)

    def enter(phone, code=None, **more):
        return phone.tell("join", code=code or new_code(), name=new_code(), **more).status_code

    assert enter(guesser, "../x") == 400
    assert [enter(guesser) for _ in range(30)] == [404] * 10 + [429] * 20
    assert (enter(guesser, teacher.code), enter(Phone(url), teacher.code)) == (429, 200)
    assert [enter(Phone(url)) for _ in range(6)] == [404] * 5 + [429]
    assert enter(Phone(url), teacher.code, key="wrong") == 429
    key = json.loads(kept.get("rooms", teacher.code.lower()))["entry_key"]
    assert (enter(seated, teacher.code), enter(Phone(url), teacher.code, key=key)) == (200, 200)
    wait(60)
    assert enter(guesser, teacher.code) == 200


def test_rooms_and_seats_are_limited(url, teacher, monkeypatch):
    for name, limit in {"VISITOR_ROOMS": 1, "ADDRESS_ROOMS": 2, "ROOM_SEATS": 2}.items():
        monkeypatch.setenv(f"LARGESSE_MAX_{name}", str(limit))
    assert refusal(teacher.tell("open"))[1].startswith("You have the most rooms allowed, 1. Close")
    other = Teacher(url).open()
    for each in (teacher, other):
        each.admit("Ann")
    assert refusal(Teacher(url).tell("open"))[1].startswith("Your address has the most rooms")
    monkeypatch.delenv("LARGESSE_MAX_ADDRESS_ROOMS")
    monkeypatch.setenv("LARGESSE_MAX_ROOMS", "2")
    assert refusal(Teacher(url).tell("open"))[1].startswith("This server has the most rooms")
    other.tell(f"{other.code}/close")
    assert Teacher(url).tell("open").ok
    teacher.admit("Bo")
    assert "full at 2 pupils" in refusal(Phone(url).tell("join", code=teacher.code, name="Cy"))[1]


def test_unused_rooms_give_way_but_not_one_that_is_watched_or_has_pupils(kept, url, teacher):
    teacher.admit("Ann")
    waiting, flooder = Teacher(url).open(), Teacher(url)
    for _ in range(80):
        flooder.http.cookies.clear()
        assert flooder.tell("open").ok
        assert waiting.get(f"/api/rooms/{waiting.code}/projector").ok
    assert Teacher(url).open().admit("Bo")
    assert len(kept.names("rooms")) == 50
    assert teacher.admit("Cy")


def test_an_invented_cookie_gets_no_seat(url, teacher):
    phone = Phone(url)
    phone.http.cookies.clear()
    phone.http.cookies.set(COOKIE, "b" * 32)
    assert "Reload the page" in refusal(phone.tell("join", code=teacher.code, name="Ann"))[1]


def test_no_seat_or_tap_is_lost_when_all_come_at_once(kept, url, teacher):
    teacher.begin("prediction", "gift")

    def join_and_answer(number):
        return Phone(url).join(teacher.code, f"P{number}").tap("giver")["answer"]

    with ThreadPoolExecutor(12) as pool:
        assert set(pool.map(join_and_answer, range(36))) == {"giver"}
    assert teacher.activity["answered"] == 36
    assert len({each["number"] for each in teacher.state["pupils"]}) == 36


def test_closing_and_expiry_delete_a_room_with_its_networks(kept, url, teacher, wait):
    closing = Teacher(url).open()
    for each in (teacher, closing):
        each.keep(each.begin_on("challenge", nx.karate_club_graph()))
    assert len(kept.names("rooms")) == 4
    closing.tell(f"{closing.code}/close")
    wait(47 * 3600)
    clean_up()
    assert {name[:6] for name in kept.names("rooms")} == {teacher.code.lower()}
    assert len(teacher.scene["labels"]) == 34
    wait(2 * 3600)
    assert "expired" in refusal(teacher.command("lobby"))[1]
    clean_up()
    clean_up()
    assert kept.names("rooms") == []


def test_a_room_of_a_later_version_is_refused_and_left_alone(kept, url, teacher):
    name = teacher.code.lower()
    later = json.dumps(json.loads(kept.get("rooms", name)) | {"version": 99}).encode()
    kept.put("rooms", name, later)
    assert "newer Largesse" in refusal(teacher.command("lobby"))[1]
    assert kept.get("rooms", name) == later


def test_a_room_of_version_1_opens_whole(kept, url):
    with zipfile.ZipFile(ROOT / "tests/released/room-v1.zip") as files:
        stored = {name: files.read(name) for name in files.namelist()}
    code, *networks = sorted(stored)
    record = json.loads(stored[code]) | {"changed": time.time()}
    kept.put("rooms", code, json.dumps(record).encode())
    for name in networks:
        kept.put("rooms", name, stored[name])
    teacher, ann = Teacher(url), Phone(url)
    teacher.keep(teacher.tell(f"{record['code']}/teachers", key=record["teacher_key"]))
    ann.http.cookies.set(COOKIE, "a" * 32)
    assert ann.join(record["code"], "Other").state["name"] == "Ann"
    assert "is 1.51: place 1 of 1" in ann.activity["standing"]
    rows = [row for row in teacher.results() if row["nickname"] == "Ann"]
    assert [(row["activity"], row["round"], row["choice"]) for row in rows] == [
        ("Joined", "", ""),
        ("Predictions", "", "A, who gives"),
        ("Be the network", "1", "Empty seat A"),
        ("Be the network", "2", "Empty seat A"),
        ("Challenge board", "", ""),
    ]
