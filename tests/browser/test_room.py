"""A live class: a teacher and pupils, each in a browser context of their own."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.browser.test_every_page import serious_violations
from tests.serving import PRODUCTION, eventually, free_port, running_server

VIEW = "room-view"
# The browser logs a room that is not ours, and a line that is down.
EXPECTED = ("status of 404", "net::ERR_")
MARKUP = "<img src=x>"


@pytest.fixture
def open_room(visit):
    def teacher(url=""):
        page = visit(f"{url}/class", tolerate=EXPECTED)
        page.on("dialog", lambda dialog: dialog.accept("Bea"))
        do.press(page, "Open a room")
        return page, page.locator(".code").inner_text()

    return teacher


@pytest.fixture
def join(visit):
    def pupil(address, name, code=None):
        page = visit(address, viewport=do.PHONE, has_touch=True, tolerate=EXPECTED)
        if code:
            do.fill(page, "Room code", code)
        do.fill(page, "Nickname", name)
        do.press(page, "Join")
        expect(page.locator(".badge")).to_contain_text(name)
        expect(page.locator("#navigation")).to_be_hidden()
        return page

    return pupil


def from_menu(page, menu, item):
    page.keyboard.press("Escape")
    page.locator(".room-bar summary", has_text=re.compile(f"^{menu}")).click()
    page.locator("details[open] .button", has_text=item).first.click()
    page.keyboard.press("Escape")


def require_fit(page):
    spill = "(e) => Math.max(e.scrollHeight - e.clientHeight, e.scrollWidth - e.clientWidth)"
    assert [page.locator(part).evaluate(spill) for part in ("html", ".room-text")] == [0, 0]
    assert serious_violations(page) == []


def test_two_rooms_at_once_go_through_every_activity(open_room, join):
    (teacher, code), (other, other_code) = open_room(), open_room()
    do.press(teacher, "Present")
    expect(teacher.locator(".reach")).to_contain_text("Phones cannot reach 127.0.0.1")
    ann, bo = join("/join", MARKUP, code.lower()), join(f"/join/{code}", "Bo")
    cy = join(f"/join/{other_code}", "Cy")
    expect(teacher.locator(".names li")).to_have_text(["Bo", MARKUP])
    assert (
        teacher.get_by_alt_text("QR code").evaluate("(img) => img.decode().then(() => img.width)")
        > 400
    )
    require_fit(teacher)

    from_menu(teacher, "Predictions", "2. Copying")
    from_menu(other, "Challenge board", "Level 1")
    do.press(ann, "In under a third of runs")
    do.press(bo, "In about half")
    expect(teacher.locator(".tally")).to_have_text("2 of 2 answered")
    require_fit(teacher)
    do.press(teacher, "Show the result")
    expect(teacher.locator(".votes strong")).to_have_text(["1", "1", "0"])
    expect(ann.locator(".judged")).to_contain_text("Right!")
    require_fit(teacher)
    bo.get_by_role("link", name="Try it yourself").click()
    expect(bo.get_by_role("link", name=f"Back to room {code}")).to_be_visible()
    expect(bo.locator("#lesson-answer")).to_contain_text("You said “In about half”")

    for donor, recipient in ("AB", "DE"):
        do.tap_node(cy, VIEW, donor)
        expect(cy.locator(".challenge")).to_contain_text(f"Whom should {donor} give to?")
        do.tap_node(cy, VIEW, recipient)
    expect(other.locator(".scores tbody tr")).to_have_text(["Optimum, one each1.51", "1. Cy1.51"])
    expect(cy.get_by_role("button", name="Reveal")).to_be_hidden()

    from_menu(teacher, "Be the network", "made for this class")
    for page in (ann, bo):
        page.locator(".neighbors .option").first.tap()
    expect(teacher.locator(".tally")).to_have_text("2 of 2 have chosen")
    eventually(lambda: do.arrow_count(teacher, VIEW) == 2)
    ratio = teacher.locator(".scores td").first.inner_text()
    expect(ann.locator(".finding")).to_contain_text(f"The class's C* is {ratio[:3]}")
    do.press(teacher, "Show best choices")
    expect(ann.locator(".option.right").first).to_contain_text("best")
    require_fit(teacher)
    assert serious_violations(ann) == []
    assert ann.evaluate("document.documentElement.scrollWidth") == do.PHONE["width"]
    table = do.download(teacher, lambda: from_menu(teacher, "Room", "Download results")).decode()
    assert f"{MARKUP},Predictions,2. Copying,,In under a third of runs" in table
    assert "Cy" not in table


def test_the_teachers_controls_work_from_a_second_device(open_room, join, visit):
    teacher, code = open_room()
    ann = join(f"/join/{code}", "Ann")
    expect(visit(teacher.url, tolerate=EXPECTED).locator("main")).to_contain_text("private link")
    remote = visit(teacher.locator(".room-bar code").text_content(), viewport=do.PHONE)
    from_menu(remote, "Pupils", "Hide names")
    assert "#" not in remote.url
    expect(teacher.locator(".names")).to_have_text("Pupil 1")
    from_menu(teacher, "Pupils", "Rename")
    expect(ann.locator(".badge")).to_contain_text("Bea")
    from_menu(teacher, "Challenge board", "Karate club")
    assert do.in_view(ann, VIEW, "cy.nodes().length") == 34
    from_menu(remote, "Pupils", "Lock the room")
    from_menu(teacher, "Pupils", re.compile("^Remove$"))
    expect(ann.locator("form .problem")).to_contain_text("removed you")
    remote.close()
    from_menu(teacher, "Room", "Close the room")
    expect(teacher.locator("main")).to_contain_text("The room is closed")


def test_a_network_on_which_only_spite_spreads_fits_the_projector(visit):
    teacher = visit("/network")
    ties = "".join(f"{a} {b}\n" for a, b in combinations("ABCDEF", 2) if a + b != "AB")
    do.upload(teacher, "dense.txt", ties.encode())
    expect(teacher.locator("#context")).to_contain_text("14 ties")
    do.go_to(teacher, "Class")
    do.press(teacher, "Open a room")
    do.press(teacher, "Present")
    from_menu(teacher, "Be the network", "dense")
    expect(teacher.locator(".scores tbody tr").first).to_contain_text("no donation is big enough")
    require_fit(teacher)


def test_a_tap_outlasts_lost_wifi_a_closed_page_and_a_killed_server(open_room, join, tmp_path):
    place = {"host": "127.0.0.1", "port": free_port()}
    with running_server(tmp_path, PRODUCTION, **place) as server:
        teacher, code = open_room(server.url)
        ann, bo = (join(f"{server.url}/join/{code}", name) for name in ("Ann", "Bo"))
        from_menu(teacher, "Predictions", "1. Giving")
        expect(ann.locator(".option").first).to_be_visible()
        ann.context.set_offline(True)
        do.press(ann, "A, who gives")
        expect(ann.locator(".caution")).to_contain_text("No connection")
        ann.goto("about:blank")
        ann.context.set_offline(False)
        ann.goto(f"{server.url}/join/{code}")
        expect(ann.locator(".finding")).to_contain_text("Saved")
        for process in (server.process, *server.process.children(recursive=True)):
            process.kill()
        do.press(bo, "A's neighbors")
        expect(bo.locator(".finding")).to_have_text("Sending…")
        expect(teacher.locator(".caution")).to_contain_text("No connection")
    with running_server(tmp_path, PRODUCTION, **place):
        expect(teacher.locator(".tally")).to_have_text("2 of 2 answered")
        do.press(teacher, "Show the result")
        expect(teacher.locator(".votes strong")).to_have_text(["1", "1", "0"])
        expect(ann.locator(".judged")).to_contain_text("Right!")
