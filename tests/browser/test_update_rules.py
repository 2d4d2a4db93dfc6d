"""Choosing an update rule, and comparing them."""

from playwright.sync_api import expect

from tests.browser import actions as do


def test_a_rule_holds_for_results_links_and_the_next_network(visit):
    page = visit()
    note, answer = page.locator("#answer-note"), page.locator("#answer")
    do.choose_update_rule(page, "Birth-death")
    expect(note).to_contain_text("found under death-birth updating")
    expect(note).to_contain_text("birth-death updating under weak selection is 34.85")
    expect(page.locator("#page")).not_to_contain_text("N/4ξ")
    do.choose_update_rule(page, "Death-birth")
    expect(note).to_contain_text("This is the certified optimum")

    do.choose_update_rule(page, "Imitation")
    do.choose(page, "Exact")
    do.press(page, "Optimize")
    expect(answer).to_contain_text("over 2.51 times")
    page.get_by_text("Share", exact=True).click()
    do.press(page, "Copy link")
    expect(page.locator("#link-status")).to_contain_text("link")
    other = visit(page.locator("#link-address").inner_text())
    expect(other.locator("#answer")).to_contain_text("over 2.51 times")
    expect(other.locator("#answer-note")).to_contain_text("and imitation updating")

    page.reload()
    do.generate(page, 20)
    expect(page.locator("#context .tag")).to_have_text("Imitation")
    expect(page.locator(".recent .option")).to_have_count(1)
    do.go_to(page, "Learn")
    expect(page.locator(".lesson")).to_contain_text("always under death-birth updating")


def test_the_robust_allocation_can_be_made_current(visit):
    page = visit("/compare/rules")
    expect(page.locator("#rules-finding")).to_contain_text("once b/c is over 34.85")
    expect(page.locator(".grid-table .own")).to_have_text(["1.84", "2.51", "2.30", "34.85"])
    expect(page.locator(".grid-table .spite").first).to_contain_text("spite")
    assert 0 < do.arrow_count(page, "rules-view") < 34
    do.press(page, "Use Robust")
    expect(page.locator("#context")).to_contain_text("Robust")
    do.go_to(page, "Optimize")
    expect(page.locator("#answer-note")).to_contain_text("1.84, the certified optimum")
    do.choose_update_rule(page, "Pairwise")
    do.press(page, "Optimize")
    expect(page.locator("#context")).to_contain_text("RMSprop")
    do.choose_update_rule(page, "Imitation")
    do.go_to(page, "Compare")
    for title in ("Robust", "From pairwise"):
        expect(page.locator("#ranking-details tr").filter(has_text=title)).to_have_count(1)
