"""The Simulate page, and the process that the browser plays."""

import math
import re

import pytest
from playwright.sync_api import expect

import largesse
from largesse.compute.simulation import exact_fixation
from tests.browser import actions as do
from tests.compute.populations import drawn
from tests.serving import eventually

VIEW = "watch-view"
_TAKEOVERS = """(runs) => {
    const model = largesse.view("watch-view").scene.process;
    let wins = 0;
    for (let number = 0; number < runs; number++) {
        const process = new largesse.Process(model, number);
        while (!process.over) process.step();
        wins += process.count > 0;
    }
    return wins;
}"""


def test_a_run_is_explained_and_a_takeover_is_labeled_as_selected(visit):
    page = visit("/simulate")
    do.in_view(page, VIEW, "null")
    with page.expect_response(
        lambda response: "watch-view-scene" in (response.request.post_data or "")
    ):
        page.get_by_role("link", name="Watch one run").click()
    do.tap_node(page, VIEW, "33")
    expect(page.locator("#watch-story")).to_contain_text("33 is the only cooperator")
    eventually(lambda: do.arrow_count(page, VIEW) == 1)
    assert do.in_view(page, VIEW, "cy.nodes('[shape = \"ellipse\"]').data('label')") == "33"
    do.press(page, "Step")
    chances = page.locator("#watch-story td:last-child").all_inner_texts()
    assert math.isclose(sum(float(chance[:-1]) for chance in chances), 100, abs_tol=0.5)

    page.get_by_role("slider", name="Speed").press("End")
    do.press(page, "Show a run that takes over")
    expect(page.locator("#watch")).to_contain_text("34 of 34")
    expect(page.locator("#watch")).to_contain_text("Selected run")
    eventually(lambda: do.plotted(page, "watch-timeline", "data[0].y.at(-1)") == 34)
    do.fill(page, "Selection δ", 1)
    expect(page.locator("#watch-problem")).to_contain_text("largest")


def test_runs_start_at_the_named_node(visit):
    page = visit("/simulate")
    story, field = (
        page.locator("#watch-story"),
        page.get_by_role("textbox", name="First cooperator"),
    )
    first = f"largesse.view('{VIEW}').scene?.process.first"
    field.fill("Ann")
    expect(page.locator("#watch-start-problem")).to_contain_text("no node named 'Ann'")
    field.fill("0")
    page.wait_for_function(f"() => {first} === 0")
    expect(page.locator("#watch-start-problem")).to_be_empty()
    page.reload()
    expect(story).to_contain_text(re.compile("^0 is the only cooperator"))
    do.press(page, "Step")
    do.press(page, "Restart")
    expect(story).to_contain_text(re.compile("^0 is the only cooperator"))

    do.tap_node(page, VIEW, "33")
    expect(field).to_have_value("33")
    page.wait_for_function(f"() => {first} === 33")
    do.press(page, "Start anywhere")
    expect(field).to_have_value("")
    page.wait_for_function(f"() => {first} === null")


def test_the_browsers_process_matches_the_full_chain_under_every_rule(visit, tmp_path):
    file = tmp_path / "kite.csv"
    file.write_text("source,target,weight\na,b,1\nb,c,3\nc,a,1\nc,d,2\nd,e,1\ne,f,4\n")
    page = visit("/network")
    do.choose(page, "On")
    do.upload(page, file.name, file.read_bytes())
    expect(page.locator("#context")).to_contain_text("weighted")
    do.go_to(page, "Simulate")
    do.pick(page, "Allocation", "Split evenly")
    do.fill(page, "Benefit b", 9)
    do.fill(page, "Selection δ", 0.8)
    network = largesse.read_network(file, weighted=True)
    for rule in largesse.UPDATE_RULES.values():
        if not rule.is_default:
            do.choose_update_rule(page, rule.title)
            do.go_to(page, "Simulate")
        process = f"largesse.view('{VIEW}').scene?.process"
        is_ready = f"{process}?.delta === 0.8 && {process}.contest === '{rule.contest}'"
        has_stays = f"{process}.stays[0] > 0 === {str(rule.name == 'imitation').lower()}"
        page.wait_for_function(f"() => {is_ready} && {has_stays}")
        allocation = largesse.named_allocation(network.under(rule), "split")
        exact, runs = exact_fixation(allocation, 9, 0.8), 200_000
        error = math.sqrt(exact * (1 - exact) / runs)
        assert abs(exact - 1 / 6) > 8 * error
        assert abs(page.evaluate(_TAKEOVERS, runs) / runs - exact) < 4 * error
        do.press(page, "Step")
        chances = page.locator("#watch-story td:last-child").all_inner_texts()
        assert math.isclose(sum(float(chance[:-1]) for chance in chances), 100, abs_tol=0.5)


@pytest.mark.parametrize("rule", largesse.UPDATE_RULES)
def test_the_browsers_process_follows_directions_gifts_and_rates(visit, rule):
    case = drawn(1, rule, paced=True, one_way=True)
    page = visit("/network")
    do.open_population(page, case.network)
    do.go_to(page, "Simulate")
    do.pick(page, "Allocation", "Split evenly")
    do.fill(page, "Benefit b", 9)
    do.fill(page, "Selection δ", 0.8)
    page.wait_for_function(f"() => largesse.view('{VIEW}').scene?.process.delta === 0.8")
    exact, runs = case.fixation(largesse.named_allocation(case.network, "split"), 9, 0.8), 200_000
    error = math.sqrt(exact * (1 - exact) / runs)
    assert abs(exact - 1 / 6) > 8 * error
    assert abs(page.evaluate(_TAKEOVERS, runs) / runs - exact) < 4 * error
    do.press(page, "Step")
    expect(page.locator("#watch-story td:last-child").first).to_contain_text("%")
    assert "0.0%" not in page.locator("#watch-story td:last-child").all_inner_texts()


def test_seeds_beyond_32_bits_give_runs_of_their_own(visit):
    page, seen = visit("/simulate"), set()
    model = f"largesse.view('{VIEW}').scene?.process"
    draw = f"() => new largesse.Process({model}, 0).random()"
    for seed in (7, 7 + 2**32, 7 + 2**64, 7 + 10**40):
        do.fill(page, "Seed", seed)
        eventually(lambda: page.evaluate(f"{model}?.seed") == 7 and page.evaluate(draw) not in seen)
        seen.add(page.evaluate(draw))


def test_fixation_streams_and_keeps_what_it_had_when_canceled(visit):
    page = visit("/simulate/fixation")
    expect(page.locator("#fixation-finding")).to_have_text(re.compile("^(At δ|Press Run)"))
    do.fill(page, "Runs per point", 20_000_000)
    do.press(page, "Run")
    expect(page.locator("#fixation-finding")).to_contain_text("So far")
    errors = set()
    error_bar = "data.find(trace => trace.error_y).error_y.array[0]"
    eventually(lambda: errors.add(do.plotted(page, "fixation-1", error_bar)) or len(errors) > 2)
    do.press(page, "Cancel")
    expect(page.locator("#fixation-finding")).to_contain_text("Until it stopped")
    expect(page.locator("#fixation-details")).to_contain_text("1.84")

    page.get_by_role("link", name="Mechanism").click()
    do.fill(page, "Runs each", 2000)
    do.press(page, "Run")
    names = do.plotted(page, "mechanism-1", "data.map(trace => trace.name)")
    assert names == ["Optimum, one each", "To hubs", "To leaves", "Degree rule"]
