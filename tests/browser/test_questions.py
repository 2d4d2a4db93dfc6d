"""Tables that people really have: read right, or asked about."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.browser.test_network_page import share

CASES = Path(__file__).parents[1] / "reading" / "cases"
RELATIONS = "all_pairs_three_relations.csv"


def bring(page, name):
    do.upload(page, name, (CASES / name).read_bytes())


def offer(page, words):
    return page.locator(".offer").filter(has_text=words)


def read_again(page, action):
    """Act, and wait for the controls of the run that this starts."""
    before = page.locator("#import-view > div").get_attribute("id")
    action()
    page.wait_for_selector(f"#import-view > div:not(#{before})")


@pytest.mark.parametrize("name", ["msforms.xlsx", "nodexl_reciprocated.xlsx", RELATIONS])
def test_one_class_in_three_files_has_one_threshold(visit, name):
    page = visit("/network")
    bring(page, name)
    if name == RELATIONS:
        offer(page, "friend_tie").click()
    expect(page.locator("#context")).to_contain_text("24 nodes, 51 ties")
    do.go_to(page, "Optimize")
    do.press(page, "Optimize")
    expect(page.locator("#optimize-job")).to_have_attribute("data-status", "done")
    expect(page.locator("#answer-figure strong")).to_have_text("3.89")
    caution = page.locator("#answer-caution")
    if name == RELATIONS:
        expect(caution).to_be_hidden()
    else:
        expect(caution).to_have_text(re.compile("^Some pairs .* dropped. Choose what counts$"))


@pytest.mark.parametrize("viewport", [do.LAPTOP, do.PHONE])
def test_a_question_is_in_sight_and_waits(visit, viewport):
    page = visit("/network", viewport)
    bring(page, RELATIONS)
    expect(page.locator(".asking h2")).to_be_focused()
    page.reload()
    expect(page.locator(".offer")).to_have_count(3)
    for tile in page.locator(".offer").all():
        expect(tile).to_be_in_viewport(ratio=1)
    expect(page.locator("#context")).to_contain_text("34 nodes")
    expect(page.locator("#read-job")).to_have_attribute("data-status", "done")

    do.press(page, "Not now")
    page.wait_for_function("() => largesse.state.settings['offers-folding']")
    page.reload()
    do.press(page, "Show the readings")
    expect(page.locator(".asking h2")).to_be_focused()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#context")).to_contain_text("24 nodes, 51 ties")


def test_a_choice_holds_and_can_be_changed(visit):
    page = visit("/network")
    bring(page, RELATIONS)
    read_again(page, offer(page, "advice_tie").click)
    expect(page.locator("#network-summary .caution")).to_contain_text("7 of its 24 nodes")
    for action in (
        lambda: do.choose(page, "On"),
        lambda: do.press(page, "Read again"),
        lambda: do.choose(page, "Off"),
    ):
        read_again(page, action)
        expect(page.locator(".asked")).to_contain_text("advice_tie")
    options = json.loads(share(page, "Save workspace"))["origin"]["options"]
    assert options["columns"] == ["source", "target", "ignored", "tie"]

    do.go_to(page, "Optimize")
    expect(page.locator("#answer-caution")).to_contain_text("7 of its 24 nodes")
    expect(page.locator("#optimize-code")).to_contain_text("'ignored', 'tie'")
    expect(page.locator(".first-screen")).to_be_in_viewport(ratio=1)
    do.go_to(page, "Network")
    do.press(page, "Choose another reading")
    expect(offer(page, "advice_tie")).to_contain_text("In use")
    offer(page, "friend_tie").click()
    expect(page.locator("#context")).to_contain_text("24 nodes, 51 ties")


def test_the_options_of_a_table_have_controls(visit):
    page = visit("/network")
    do.upload(page, "ties.csv", b"from,to\na,b\nb,c\nc,d\nd,e\ne,f\nf,a\na,c\n")
    expect(page.locator("#context")).to_contain_text("6 nodes, 7 ties")
    page.get_by_text("Change how it is read").click()
    do.fill(page, "Lines", "1-6")
    do.fill(page, "No one", "f")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    do.press(page, "Read again")
    expect(page.locator("#context")).to_contain_text("5 nodes, 4 ties")

    bring(page, "two_mode_incidence.csv")
    expect(page.locator(".offer")).to_have_count(3)
    expect(page.locator("#import-view")).to_contain_text("waiting for your choice")
    read_again(page, offer(page, "18 nodes").click)
    page.get_by_text("Change how it is read").click()
    do.pick(page, "Project", "Keep the sources (rows)")
    do.press(page, "Read again")
    expect(page.locator("#context")).to_contain_text("12 nodes, 33 ties")
