"""The Improve page."""

import io
import zipfile

import networkx as nx
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do


def karate_with(*, added=(), cut=(), **options):
    graph = nx.karate_club_graph()
    graph.add_edges_from(added)
    graph.remove_edges_from(cut)
    return f"{largesse.solve(graph, **options).critical_ratio:.2f}"


def marked(page, view, kind):
    ends = "edge.connectedNodes().map(node => node.data('label')).sort()"
    return do.in_view(page, view, f"cy.edges('[mark = \"{kind}\"]').map(edge => {ends})")


def test_it_opens_on_an_answer_that_can_be_applied_and_undone(visit):
    page = visit("/improve")
    expect(page.locator("#add-finding")).to_contain_text("Introduce 0 and 33: C* falls from 1.84")
    page.wait_for_function("() => largesse.view('add-view').cy?.edges('[mark]').length === 79")
    assert marked(page, "add-view", "added") == [["0", "33"]]
    files = do.download(page, lambda: do.press(page, "All tables and figures (ZIP)"))
    assert b"new tie" in zipfile.ZipFile(io.BytesIO(files)).read("figures/network.svg")

    do.tap_node(page, "add-view", "5")
    do.tap_node(page, "add-view", "26")
    expect(page.locator("#tie-finding")).to_contain_text(f"to {karate_with(added=[(5, 26)])}.")

    page.locator("#add-finding").get_by_role("button", name="Apply").click()
    expect(page.locator("#context")).to_contain_text("79 ties")
    expect(page.locator("#tie-finding")).to_be_hidden()
    do.go_to(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text(f"{karate_with(added=[(0, 33)])} times")
    expect(page.locator("#answer-note")).to_contain_text("certified")
    do.go_to(page, "Network")
    page.locator(".recent .option").first.click()
    expect(page.locator("#context")).to_contain_text("78 ties")


def test_cuts_follow_limits_and_protected_ties_and_applying_keeps_the_limits(visit):
    page = visit(viewport=do.PHONE, has_touch=True)
    page.get_by_text("Limits", exact=True).click()
    do.fill(page, "Most donations received", 6)
    expect(page.locator("#limits-title")).to_have_text("Limits (1)")
    do.go_to(page, "Improve")
    do.follow(page, "Cuts")
    limits = largesse.Constraints(max_received=6)
    first = largesse.improve(nx.karate_club_graph(), cut=1, constraints=limits)
    expect(page.locator("#cut-finding")).to_contain_text(first.sentence)
    for node in first.changes[0]:
        page.touchscreen.tap(*do.node_point(page, "cut-view", node))
    do.press(page, "Protect it")
    expect(page.locator("#cut-earlier")).to_be_visible()
    do.press(page, "Run")
    options = {"cut": 1, "constraints": limits, "protect": first.changes}
    second = largesse.improve(nx.karate_club_graph(), **options)
    assert second.changes != first.changes
    expect(page.locator("#cut-finding")).to_contain_text(second.sentence)

    page.locator("#cut-finding").get_by_role("button", name="Apply").click()
    expect(page.locator("#context")).to_contain_text("Change 1")
    do.go_to(page, "Optimize")
    expected = karate_with(cut=[tuple(map(int, second.changes[0]))], constraints=limits)
    expect(page.locator("#answer")).to_contain_text(f"{expected} times")
    expect(page.locator("#limits-title")).to_have_text("Limits (1)")


def test_applied_rates_travel_in_a_link_and_the_best_start_can_be_watched(visit):
    page = visit("/improve/rates")
    expect(page.locator("#rates_within-job")).to_have_attribute("data-status", "done")
    expect(page.locator("#rates_within-finding")).to_contain_text("from 1.84 to 1.41")
    do.press(page, "Apply")
    expect(page.locator("#context")).to_contain_text("Change 1")
    page.get_by_text("Share", exact=True).click()
    do.press(page, "Copy link")
    expect(page.locator(".link-box code")).to_contain_text("#w2.")
    other = visit(page.locator(".link-box code").inner_text())
    do.go_to(other, "Optimize")
    expect(other.locator("#answer")).to_contain_text("1.41 times")

    page = visit("/improve/first")
    do.press(page, "Watch 33 start")
    expect(page.get_by_role("textbox", name="First cooperator")).to_have_value("33")
    expect(page.locator("#watch-setup")).to_contain_text("b = 3.7")
