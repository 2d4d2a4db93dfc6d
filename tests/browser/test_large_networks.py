"""Networks too large for Cytoscape's arrows, too large to draw, and too large to solve."""

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.serving import running_server

VIEW = "donations-view"


def drawn(page, condition, view=VIEW):
    """Wait until a condition on the view's canvases, `it`, holds."""
    page.wait_for_function(
        f"() => (it => it?.shown && {condition})(largesse.view('{view}').canvases)"
    )


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strict")
    with running_server(folder, max_exact_nodes=500, max_drawn_ties=1500) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


def test_a_network_of_thousands_of_ties_is_drawn_whole_and_can_be_explored(visit):
    page = visit()
    do.generate(page, 900)
    drawn(page, "it.tieCount === 2691", "preview")
    do.go_to(page, "Optimize")
    do.choose(page, "Exact")
    do.press(page, "Optimize")
    expect(page.locator("#answer-note")).to_contain_text("This is the certified optimum")
    drawn(page, "it.arrowCount === 900 && it.tieCount === 2691 && it.nameCount === 0")
    assert do.in_view(page, VIEW, "cy.nodes().length") == 900
    page.get_by_role("slider").press("Home")
    drawn(page, "it.arrowCount > 900")
    page.get_by_role("slider").press("End")
    for _ in range(4):
        do.press(page, "Zoom in")
    drawn(page, "it.tieCount < 2691 && it.nameCount > 5 && it.hasHeads")
    do.press(page, "Show it all")
    drawn(page, "it.tieCount === 2691")
    do.tap_node(page, VIEW, "799")
    expect(page.locator("#node-card h3")).to_have_text("799")
    page.get_by_label("Save this drawing").click()
    assert b">donation</text>" in do.download(page, lambda: do.press(page, "SVG"))


def test_beyond_the_limits_there_is_an_overview_and_an_estimate(visit, strict):
    page = visit(strict.url)
    do.generate(page, 800)
    do.go_to(page, "Optimize")
    legend = page.locator(f"#{VIEW}-legend")
    expect(legend).to_contain_text("A circle holds all nodes of the degrees")
    do.choose(page, "Exact")
    do.press(page, "Optimize")
    expect(page.locator("#answer-note")).to_contain_text("the best donations that the estimate")
    expect(page.locator("#answer")).to_contain_text("95% interval")
    expect(page.locator("#context")).to_contain_text("Estimated optimum")
    assert "95% interval" in do.plotted(page, "convergence", "data.map(trace => trace.name)")
    do.fill(page, "Find a node by name", 799)
    page.keyboard.press("Enter")
    expect(legend).to_contain_text("nodes around 799")
    expect(page.locator("#node-card")).to_contain_text("by our estimate")
    do.press(page, "← Overview")
    expect(legend).to_contain_text("A circle holds")


def test_cancel_keeps_the_estimate_so_far(visit, strict):
    page = visit(strict.url + "/network")
    # Walks on a long ring mix so slowly that the estimate goes on for many seconds.
    ring = "".join(f"{node} {(node + 1) % 60_000}\n" for node in range(60_000))
    do.upload(page, "ring.txt", f"{ring}0 9\n".encode())
    expect(page.locator("#context")).to_contain_text("60,000 nodes")
    do.go_to(page, "Optimize")
    do.press(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text("So far")
    do.press(page, "Cancel")
    for _ in range(2):
        expect(page.locator("#answer-note")).to_contain_text("the estimate finds")
        expect(page.locator("#answer")).to_contain_text("95% interval")
        page.reload()
