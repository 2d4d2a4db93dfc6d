"""A class of 30 plays all four activities. Two use touch on an old phone, and one goes offline."""

import json
import random
import re

import networkx as nx
import pytest
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do
from tests.browser.test_room import EXPECTED, VIEW, from_menu, open_room, require_fit
from tests.room.members import Phone, Teacher
from tests.room.test_game import gifts_in, graph_of, rows_of
from tests.serving import ROOT

__all__ = ["open_room"]

SHORT_PHONE = {"width": 390, "height": 720}


def old_browser():
    """A script that removes all that the linter forbids."""
    rules = json.loads(re.sub(r"//.*", "", (ROOT / ".oxlintrc.json").read_text()))["rules"]
    owners = ["Array", "String", "Set", "Map", "Element", "HTMLElement", "Document"]
    paths = [
        f"{each['object']}?.{each['property']}" if "object" in each else path
        for each in rules["no-restricted-properties"][1:]
        for path in (f"{owner}.prototype.{each['property']}" for owner in owners)
    ]
    return "".join(f"delete window.{path};" for path in set(paths))


@pytest.fixture
def phone(visit):
    def opened(path):
        page = visit("/learn", viewport=SHORT_PHONE, has_touch=True, tolerate=EXPECTED)
        page.add_init_script(old_browser())
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(page.url.removesuffix("/learn") + path)
        assert page.evaluate("[AbortSignal.timeout, [].with, [].toSorted]") == [None] * 3
        return page

    return opened


def enter(page, name):
    do.fill(page, "Nickname", name)
    do.press(page, "Join")
    expect(page.locator(".badge")).to_contain_text(name)


def touch(page, view, label):
    """Without the scrolling that would tell Cytoscape where it now is."""
    find = f"cy.nodes().filter(node => node.data('label')?.split(':')[0] === {label!r})"
    find += ".renderedPosition()"
    page.wait_for_function(f"() => largesse.view('{view}').{find}")
    spot, box = do.in_view(page, view, find), page.locator(f"#{view}-graph").bounding_box()
    page.touchscreen.tap(box["x"] + spot["x"], box["y"] + spot["y"])


def test_a_class_of_30_plays_all_four_activities(open_room, phone, server):
    (teacher, code), draws = open_room(), random.Random(1)
    teacher.set_viewport_size({"width": 1024, "height": 768})
    ann, bo = phone(f"/join/{code}"), phone(f"/join/{code}")
    enter(ann, "Someone else")
    do.press(ann, "Not you?")
    enter(ann, "Ann")
    enter(bo, "Bo")
    others = [Phone(server.url).join(code, f"Alexandra {number}") for number in range(28)]
    desk = Teacher(server.url)
    key = teacher.locator(".room-bar code").text_content().partition("#t1.")[2]
    desk.keep(desk.tell(f"{code}/teachers", key=key))

    from_menu(teacher, "Predictions", "1. Giving")
    expect(bo.locator(".voice")).to_contain_text("?")
    bo.context.set_offline(True)
    bo.get_by_role("button", name="A, who gives").tap()
    do.press(teacher, "Lobby")
    expect(ann.locator(".room-text")).to_contain_text("You are in")
    bo.context.set_offline(False)
    expect(bo.locator(".room-text")).to_contain_text("You are in")
    from_menu(teacher, "Predictions", "1. Giving")
    expect(teacher.locator(".tally")).to_have_text("1 of 30 answered")

    do.press(teacher, "Play it")
    teacher.locator(".room-bar summary", has_text="Game").click()
    do.fill(teacher, "Rounds in each half", 2)
    do.fill(teacher, "Seconds a round (0: no timer)", 0)
    do.press(teacher, "Save")
    for number in range(4):
        expect(ann.locator("h2")).to_contain_text(f"Round {number % 2 + 1} of 2")
        ann.get_by_role("button", name="Cooperate", exact=True).tap()
        for other in others:
            other.tap(draws.randrange(2))
        expect(teacher.locator(".tally")).to_have_text("29 of 30 have chosen")
        bo.context.set_offline(number == 1)
        teacher.get_by_role("button", name="End the round").dblclick()
        expect(ann.locator(".choice")).to_be_hidden()
        rows, graph = rows_of(desk)[number], graph_of(desk)
        seat = next(node for node, row in rows.items() if row["nickname"] == "Ann")
        gifts = gifts_in(graph, rows[seat]["donations"])
        given = [pair for pair in gifts if rows[pair[0]]["choice"] == "cooperate"]
        benefit = float(rows[seat]["benefit"])
        payoff = sum(benefit * (to == seat) - (donor == seat) for donor, to in given)
        assert float(ann.locator(".judged strong").inner_text().replace("−", "-")) == payoff
        if number < 3:
            teacher.get_by_role("button", name="Next round").dblclick()
    best = f"{largesse.solve(graph).critical_ratio:.2f}"
    expect(teacher.locator(".remarks")).to_contain_text(f"optimal donations (C*: {best})")
    assert teacher.locator(".curves circle").count() == 4
    require_fit(teacher)

    from_menu(teacher, "Be the network", "made for this class")
    expect(ann.locator(".neighbors .option").first).to_be_visible()
    name = do.in_view(ann, VIEW, "cy.nodes()[1].data('label')")
    touch(ann, VIEW, "You")
    ann.context.set_offline(True)
    expect(ann.locator(".caution")).to_contain_text("No connection")
    touch(ann, VIEW, name)
    expect(ann.locator(".neighbors .option").first).to_have_attribute("aria-pressed", "true")
    ann.context.set_offline(False)
    expect(teacher.locator(".tally")).to_have_text("1 of 30 have chosen")
    expect(teacher.locator(".scores tbody tr").last).to_contain_text(best)
    teacher.get_by_role("button", name="Next round").dblclick()
    expect(teacher.locator(".room-text h2")).to_have_text("Be the network: round 2")
    expect(teacher.get_by_role("button", name="Show best choices")).to_be_enabled()
    do.press(teacher, "Back")
    expect(teacher.locator(".room-text h2")).to_have_text("Be the network: round 1")

    from_menu(teacher, "Challenge board", "Level 1")
    for donor, recipient in ("AB", "DE"):
        expect(ann.locator(".challenge")).to_contain_text("Tap a person")
        touch(ann, VIEW, donor)
        expect(ann.locator(".challenge")).to_contain_text(f"Whom should {donor} give to?")
        touch(ann, VIEW, recipient)
    scene = desk.scene
    level = largesse.solve(nx.Graph(zip(scene["sources"], scene["targets"], strict=True)))
    expect(teacher.locator(".scores")).to_contain_text(f"1. Ann{level.critical_ratio:.2f}")

    bo.goto(f"{server.url}/learn/gift")
    bo.locator(".option").first.tap()
    do.press(bo, "Explore this network")
    expect(bo).not_to_have_url(re.compile("/learn"))
    expect(bo.get_by_role("link", name=f"Back to room {code}")).to_be_visible()
    do.press(teacher, "Lobby")
    expect(bo.locator(".room-text")).to_contain_text("You are in")


def test_a_lesson_takes_a_tap_after_its_picture_has_moved_and_remembers_what_is_done(phone):
    page = phone("/learn/one")
    expect(page.locator("#context")).to_be_hidden()
    do.in_view(page, "lesson-view", "null")
    page.locator(".option").last.evaluate("button => button.scrollIntoView({block: 'end'})")
    touch(page, "lesson-view", "C")
    page.locator(".option").first.tap()
    expect(page.locator("#lesson-task")).to_contain_text("Now find out")
    touch(page, "lesson-view", "D")
    page.wait_for_function("() => largesse.learned()['lesson-one'].visited?.length === 1")
    page.evaluate("largesse.carryGuess('one', 'another')")
    assert page.evaluate("largesse.learned()['lesson-one'].visited.length") == 1

    do.follow(page, "1. Giving")
    page.locator(".option").first.tap()
    expect(page.locator("#lesson-answer .judged")).to_be_visible()
    do.follow(page, "Challenge")
    do.in_view(page, "challenge-view", "null")
    do.press(page, "Reveal")
    page.reload()
    expect(page.locator("#challenge")).to_contain_text("as revealed")
    expect(page.locator("nav a.done")).to_have_text(["1. Giving", "4. Give to one"])
    expect(page.locator(".too-old")).to_be_hidden()
