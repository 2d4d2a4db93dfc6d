"""Lessons and the challenge, as a student takes them."""

import re

import pytest
from playwright.sync_api import expect

import largesse
from largesse.pages.learn.demonstrations import WORDS
from largesse.pages.learn.networks import THREE_HUBS, lettered
from tests.browser import actions as do
from tests.serving import ROOT

VIEW = "challenge-view"


def test_a_lesson_hides_its_answer_until_predicted_and_opens_in_the_full_pages(visit):
    ratio = (
        f"{largesse.threshold_of(lettered(THREE_HUBS, 'any').network, 'rule').critical_ratio:.2f}"
    )
    page = visit("/learn/rule", viewport=do.PHONE, has_touch=True)
    assert do.arrow_count(page, "lesson-view") == 0
    expect(page.locator("main")).not_to_contain_text(ratio)
    page.get_by_role("button", name="Everyone gives to their biggest").tap()
    expect(page.locator("#lesson-task")).to_contain_text("Tap the leaf L")
    page.touchscreen.tap(*do.node_point(page, "lesson-view", "L"))
    expect(page.locator(".gifts li").last).to_contain_text("M: helps, 76 vs 62%converts A, keeps L")
    expect(page.locator("main")).not_to_contain_text(ratio)
    page.touchscreen.tap(*do.node_point(page, "lesson-view", "C"))
    expect(page.locator("#lesson-answer")).to_contain_text("In fact: Leaves give to their")
    expect(page.locator("#lesson-answer")).to_contain_text(f"C* = {ratio}")
    page.reload()
    expect(page.locator(".gifts li").last).to_contain_text("A: rival, 47 vs 54%")
    page.touchscreen.tap(*do.node_point(page, "lesson-view", "C"))
    do.choose(page, "Degree rule")
    expect(page.locator(".ranking tr", has_text="current")).to_contain_text(ratio)
    do.press(page, "Explore this network")
    expect(page.locator("#answer")).to_contain_text(f"{ratio} times")
    page.go_back()
    expect(page.locator("#lesson-answer")).to_contain_text(f"C* = {ratio}")
    do.press(page, "Start over")
    expect(page.locator("#lesson-options")).to_be_visible()
    page.go_forward()
    expect(page.locator("#answer")).to_contain_text(f"{ratio} times")


def test_hints_lead_to_the_optimum_by_touch_and_undo_goes_back(visit):
    page = visit("/learn/challenge/2", viewport=do.PHONE, has_touch=True)
    words, mine = page.locator("#challenge .finding"), page.locator("#challenge td").first
    expect(words).to_contain_text("Tap a person")
    scores = [float(mine.inner_text())]
    while "reached" not in words.inner_text():
        do.press(page, "Hint")
        recipient = re.search(r"give to (\w)", words.inner_text())[1]
        page.touchscreen.tap(*do.node_point(page, VIEW, recipient))
        expect(words).to_contain_text(re.compile("Better|reached"))
        scores.append(float(mine.inner_text()))
    assert scores == sorted(scores, reverse=True)
    expect(mine).to_have_text("2.59")
    expect(page.get_by_text("Next level")).to_be_visible()
    page.get_by_role("link", name="1. Giving").click()
    page.wait_for_selector("#section-gift")
    page.go_back()
    page.reload()
    expect(mine).to_have_text("2.59")
    do.press(page, "Undo")
    expect(mine).to_have_text(f"{scores[-2]:.2f}")


def test_a_teachers_link_sets_a_challenge_that_the_table_can_play(visit):
    teacher = visit("/learn/challenge/own")
    teacher.get_by_text("For teachers").click()
    do.press(teacher, "Copy a challenge link")
    expect(teacher.locator("#challenge-link-status")).to_contain_text("never expires")
    expect(teacher.locator("#challenge-link-status")).to_contain_text("only on this computer")
    expect(teacher.get_by_alt_text("QR code")).to_be_visible()
    student = visit(teacher.locator("#challenge-link-address").inner_text())
    do.in_view(student, VIEW, "null")
    do.press(student, "Show as a table")
    for node in ("1", "19"):
        student.get_by_role("button", name=node, exact=True).press("Enter")
    expect(student.locator("#challenge .finding")).to_contain_text("Better")
    expect(student.locator(".network-table tbody tr").nth(1).locator("td").nth(2)).to_have_text(
        "19"
    )
    do.press(student, "Reveal")
    best = largesse.solve(largesse.sample_network("karate")).critical_ratio
    expect(student.locator("#challenge td").first).to_have_text(f"{best:.2f}")


def test_each_lesson_fits_a_projector_before_and_after_its_answer(visit):
    page = visit("/learn")
    do.press(page, "Present")
    tasks = {"one": ["D: +8"], "rule": ["C", "L", "A"]}

    def require_fit(shown):
        page.locator(shown).first.wait_for()
        assert page.evaluate("document.documentElement.scrollHeight") <= 768, page.url

    for name in WORDS:
        require_fit(f"#section-{name} .legend .key")
        page.locator(".option").first.click()
        require_fit("#lesson-onward")
        for label in tasks.get(name, ()):
            do.tap_node(page, "lesson-view", label)
            if name == "rule":
                expect(page.locator("#lesson-ranking")).to_contain_text(f"Gifts from {label[0]}")
        if name == "limits":
            page.get_by_role("slider").press("End")
        require_fit("#lesson-answer .judged")
        page.get_by_role("link", name="Next").click()
    require_fit("#challenge td")


def test_a_first_visit_is_introduced_once(visit):
    page = visit()
    page.get_by_role("link", name="Take six short lessons").click()
    page.wait_for_selector("#section-gift")
    page.reload()
    do.go_to(page, "Optimize")
    expect(page.locator(".introduction")).to_be_hidden()


@pytest.mark.parametrize(("path", "drawn"), [("/learn", ".legend .key"), ("/join", "form")])
def test_a_pupils_first_page_is_light(visit, path, drawn):
    page = visit(path)
    page.locator(drawn).first.wait_for()
    page.wait_for_load_state("networkidle")
    fetched = page.evaluate("performance.getEntries().map((each) => each.transferSize ?? 0)")
    assert 300_000 < sum(fetched) < 1_400_000


def test_progress_of_version_1_opens_and_a_choice_undoes_taps(visit):
    page = visit("/learn/limits")
    progress = (ROOT / "tests/released/learning-v1.json").read_text()
    page.evaluate("(text) => localStorage.setItem('largesse-learning-1', text)", progress)
    page.reload()
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuenow", "28")
    page.get_by_role("link", name="4. Give to one").click()
    expect(page.locator("#lesson-reading")).to_contain_text("D pays 1 and")
    do.choose(page, "To everyone")
    expect(page.locator("#lesson-reading")).to_contain_text("D pays 4 and")
