"""The Compare page, and limits on the Optimize page."""

import networkx as nx
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do


def test_choosing_from_the_ranking_makes_an_allocation_current_everywhere(visit):
    page = visit("/compare")
    expect(page.locator("#ranking-details")).to_contain_text("RMSprop")
    do.press(page, "Use To leaves")
    expect(page.locator("#context")).to_contain_text("To leaves")
    expect(page.get_by_role("button", name="Use RMSprop")).to_be_visible()
    assert b"To hubs,favored,2.08" in do.download(page, lambda: do.press(page, "Download CSV"))

    page.get_by_role("link", name="Who gains").click()
    expect(page.locator("#wealth-finding")).to_contain_text("Under “To leaves”")
    assert do.in_view(page, "wealth-view", "cy.nodes().length") == 34
    do.follow(page, "The paper's figures")
    page.wait_for_selector("#section-random")
    do.follow(page, "Density")
    expect(page.locator("#density-details")).to_contain_text("over 50 networks")
    page.go_back()
    page.go_back()
    expect(page.locator("#wealth-finding")).to_contain_text("Under “To leaves”")


def test_pins_bans_and_caps_combine_and_impossible_ones_are_explained(visit):
    page = visit()
    do.tap_node(page, "donations-view", "2")
    do.press(page, "Pin the donation to 0")
    expect(page.locator("#limits-title")).to_have_text("Limits (1)")
    do.tap_node(page, "donations-view", "4")
    expect(page.locator("#node-card h3")).to_have_text("4")
    do.press(page, "Ban the donation to 0")
    page.get_by_text("Limits (2)").click()
    do.fill(page, "Most donations received", 4)
    do.press(page, "Optimize")
    limits = largesse.Constraints(pinned=[("2", "0")], banned=[("4", "0")], max_received=4)
    expected = largesse.solve(nx.karate_club_graph(), constraints=limits).critical_ratio
    expect(page.locator("#answer")).to_contain_text(f"{expected:.2f} times")
    expect(page.locator("#answer-note")).to_contain_text("at most 4 received by anyone")

    page.get_by_text("Limits (3)").click()
    do.fill(page, "Most donations received", 1)
    do.press(page, "Optimize")
    expect(page.locator("#optimize-job")).to_have_attribute("data-status", "failed")
    expect(page.locator("#answer")).to_contain_text(f"{expected:.2f} times")
