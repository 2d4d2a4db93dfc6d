"""A number field keeps what was typed, and means what its typist does."""

from playwright.sync_api import expect

from tests.browser import actions as do


def type_in(page, label, text):
    field = page.get_by_role("textbox", name=label, exact=True)
    field.clear()
    field.press_sequentially(text, delay=60)
    return field


def test_separators_and_exponents_stay_as_typed_and_count(visit):
    page = visit("/network")
    do.choose(page, "Generate")
    field = type_in(page, "Nodes", "1,200")
    do.press(page, "Generate")
    expect(page.locator("#context")).to_contain_text("1,200 nodes")
    page.reload()
    expect(field).to_have_value("1,200")

    page = visit()
    page.get_by_text("Expert settings").click()
    type_in(page, "Most steps", "20,000")
    type_in(page, "Tolerance", "1e-30")
    type_in(page, "Patience", "2e4")
    type_in(page, "Decay", "0,9")
    do.press(page, "Optimize")
    expect(page.locator("#optimize-replay")).to_contain_text("Step 20,000 of 20,000")


def test_a_refused_or_ambiguous_value_leaves_the_watched_game_as_it_was(visit):
    page = visit("/simulate/watch")
    setup, problem = page.locator("#watch-setup"), page.locator("#watch-problem")
    type_in(page, "Benefit b", "1e3").blur()
    expect(setup).to_contain_text("b = 1000,")
    type_in(page, "Benefit b", "4").blur()
    type_in(page, "Selection δ", "0,02").blur()
    expect(setup).to_contain_text("b = 4, c = 1, δ = 0.02")
    page.wait_for_load_state("networkidle")

    field = type_in(page, "Selection δ", "0")
    expect(setup).to_contain_text("δ = 0.")
    expect(setup).not_to_contain_text("0.02")
    field.press_sequentially(".9999")
    field.press_sequentially("e1")
    expect(problem).to_contain_text("not applied")
    expect(setup).to_contain_text("δ = 0.02")
    assert page.evaluate("largesse.view('watch-view').scene.process.delta") == 0.02

    type_in(page, "Selection δ", "0.02")
    type_in(page, "Benefit b", "1,500")
    expect(problem).to_contain_text("could mean 1.5 or 1500")


def test_optimize_with_nothing_changed_repeats_the_opening_result(visit):
    page = visit()
    replay = page.locator("#optimize-replay span")
    expect(replay).to_contain_text("Step")
    opening, run = replay.inner_text(), page.evaluate("largesse.state.runs.optimize.id")
    do.optimize(page)
    assert page.evaluate("largesse.state.runs.optimize.id") != run
    expect(replay).to_have_text(opening)
