"""Results and limits belong to a population's content, until a new result has finished."""

import json

import networkx as nx
from playwright.sync_api import expect

import largesse
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import Workspace, save_workspace
from tests.browser import actions as do
from tests.serving import ENDLESS_STEPS

GROUPS = ("node,team\n" + "".join(f"{x},{'ab'[x % 2]}\n" for x in range(34))).encode()
WEIGHTED = b"a,b,7\nb,c,1\nc,d,2\nd,a,1\nd,e,3\ne,f,1\nf,a,2\n"


def test_limits_and_their_result_outlast_a_group_table_a_refusal_and_the_same_sample(visit):
    page = visit()
    do.tap_node(page, "donations-view", "2")
    do.press(page, "Pin the donation to 0")
    expect(page.locator("#node-card")).to_contain_text("You pinned the donation to 0.")
    do.press(page, "Ban the donation to 1")
    do.set_limit(page, "Most donations received", 4)
    expect(page.locator("#limits-title")).to_have_text("Limits (3)")
    do.optimize(page)
    note = page.locator("#answer-note")
    conditions = "1 pinned donation, 1 banned donation, at most 4 received by anyone"
    expect(note).to_contain_text(conditions)

    do.go_to(page, "Network")
    do.upload(page, "teams.csv", GROUPS, "groups-file")
    expect(page.locator("#notices")).to_contain_text("2 groups")
    do.go_to(page, "Optimize")
    expect(note).to_contain_text(conditions)
    expect(page.locator("#limits-title")).to_have_text("Limits (3)")
    saved = json.loads(do.shared_file(page, "Save workspace")[1])
    assert saved["runs"]["optimize"]["params"]["constraints"]["max_received"] == 4

    do.set_limit(page, "Most donations received", 1)
    do.optimize(page)
    expect(page.locator("#optimize-job")).to_have_attribute("data-status", "failed")
    expect(note).to_be_visible()
    expect(note).to_contain_text(conditions)

    do.go_to(page, "Network")
    do.choose(page, "Samples")
    page.get_by_role("button", name="Karate club").last.click()
    page.wait_for_function(
        "() => !document.querySelector('#preview-legend .key:nth-child(4) + .key')"
    )
    do.go_to(page, "Optimize")
    expect(note).to_contain_text(conditions)
    expect(page.locator("#donations-view-legend")).not_to_contain_text("no groups")


def test_a_canceled_search_leaves_the_earlier_curve_and_its_node_card_does_not_run_ahead(visit):
    page = visit()
    replay = page.locator("#optimize-replay span")
    expect(replay).to_contain_text(" of ")
    before, curve = replay.inner_text(), do.plotted(page, "convergence")
    do.tap_node(page, "donations-view", "2")
    page.get_by_text("Expert settings").click()
    do.fill(page, "Most steps", ENDLESS_STEPS)
    do.fill(page, "Patience", ENDLESS_STEPS)
    do.press(page, "Optimize")
    expect(page.locator("#node-card")).to_contain_text("still choosing")
    do.press(page, "Cancel")
    expect(replay).to_have_text(before)
    expect(page.locator("#node-card")).to_contain_text("It gives to")
    page.reload()
    expect(replay).to_have_text(before)
    assert do.plotted(page, "convergence") == curve


def test_a_result_comes_back_with_its_network_however_that_is_made_again(visit):
    page = visit()
    do.generate(page, 60)
    do.go_to(page, "Optimize")
    do.optimize(page)
    answer = page.locator("#answer").inner_text()
    do.generate(page, 61)
    do.generate(page, 60)
    do.go_to(page, "Optimize")
    expect(page.locator("#answer")).to_have_text(answer)
    expect(page.locator("#optimize-replay")).to_contain_text(" of ")

    do.go_to(page, "Network")
    do.choose(page, "Upload")
    do.upload(page, "班级.csv", WEIGHTED)
    expect(page.locator("#context")).to_contain_text("6 nodes")
    do.go_to(page, "Optimize")
    do.optimize(page)
    do.go_to(page, "Network")
    do.choose(page, "On")
    expect(page.locator("#context")).to_contain_text("weighted")
    expect(page.locator(".recent .option").first).to_contain_text("RMSprop: ")
    do.choose(page, "Off")
    expect(page.locator("#context")).to_contain_text("RMSprop")
    assert do.shared_file(page, "Ties (CSV)")[0] == "班级-ties.csv"


def test_a_workspace_sets_ones_own_drawing_aside(visit):
    page = visit("/network")
    do.choose(page, "Draw")
    for _ in range(2):
        do.press(page, "Add node")
    nodes = [{"label": name, "x": 0.2 * at, "y": 0.5} for at, name in enumerate("uvwxy")]
    settings = {
        "source": "draw",
        "draft": {"name": "Theirs", "nodes": nodes, "ties": [], "gifts": []},
    }
    theirs = Workspace(Dataset(largesse.as_network(nx.path_graph(7))), None, settings)
    do.choose(page, "Upload")
    do.upload(page, "theirs.largesse.json", save_workspace(theirs))
    expect(page.locator("#notices")).to_contain_text("Yours is kept")
    page.reload()
    page.wait_for_function("() => largesse.view('sketch').scene?.labels.join('') === 'uvwxy'")
    do.press(page, "Bring mine back")
    page.wait_for_function("() => largesse.view('sketch').scene.labels.join('') === '12'")


def test_the_editor_shows_keeps_and_edits_weights_and_share_exports_the_drawing(visit):
    page = visit("/network")
    do.choose(page, "Upload")
    do.choose(page, "On")
    do.upload(page, "six.csv", WEIGHTED)
    expect(page.locator("#context")).to_contain_text("weighted")
    do.choose(page, "Draw")
    do.press(page, "Edit the current network")
    for ties in (6, 7):
        do.tap_node(page, "sketch", "a")
        do.tap_node(page, "sketch", "b")
        page.wait_for_function(
            f"() => largesse.view('sketch').cy.edges('[label]').length === {ties}"
        )
    assert "7" in do.in_view(page, "sketch", "cy.edges().map(edge => edge.style('label'))")

    ends = [do.node_point(page, "sketch", name) for name in "ab"]
    page.mouse.click(*(sum(axis) / 2 for axis in zip(*ends, strict=True)))
    expect(page.get_by_label("Tie's weight")).to_have_value("7")
    page.get_by_label("Tie's weight").fill("2,5")
    page.keyboard.press("Enter")
    page.wait_for_function("() => largesse.view('sketch').scene.tieLabels.includes('2.5')")
    assert b"a,b,2.5" in do.shared_file(page, "Ties (CSV)")[1]

    do.press(page, "Add node")
    page.wait_for_function("() => largesse.view('sketch').scene.labels.length === 7")
    page.keyboard.press("Control+z")
    page.wait_for_function("() => largesse.view('sketch').scene.labels.length === 6")
    do.tap_node(page, "sketch", "a")
    page.get_by_label("Node's name").fill("Ann")
    box = page.locator("#sketch-graph").bounding_box()
    page.mouse.click(box["x"] + box["width"] - 6, box["y"] + 6)
    page.wait_for_function("() => largesse.view('sketch').scene.labels.includes('Ann')")
    page.wait_for_timeout(400)
    assert page.evaluate("largesse.state.settings.draft.nodes.length") == 6
