"""One-way ties and attributes, in the drawings and in the editor."""

from playwright.sync_api import expect

from tests.browser import actions as do
from tests.compute.populations import studio
from tests.serving import eventually


def test_a_population_is_drawn_colored_and_edited(visit):
    page, view = visit("/network"), "donations-view"
    do.open_population(page, studio())
    do.go_to(page, "Optimize")
    expect(page.locator(f"#{view}-legend")).to_contain_text("copies, mostly one-way")
    assert do.in_view(page, view, "cy.edges('[leans > 0]').length") > 20
    do.pick(page, "Node color", "Color by team")
    expect(page.locator(f"#{view}-legend")).to_contain_text("Sales")
    expect(do.donations_table(page)).to_contain_text("Recipient's group")
    do.tap_node(page, view, "Bo")
    expect(page.locator("#node-card")).to_contain_text("It copies Ann and Dee")
    do.press(page, "Show as a table")
    expect(page.locator(".network-table")).to_contain_text("Ann, Cy (weakly), Dee")
    page.reload()
    expect(page.get_by_role("textbox", name="Node color")).to_have_value("Color by team")

    do.go_to(page, "Network")
    do.choose(page, "Draw")
    do.press(page, "Edit the current network")
    readout = page.locator("#sketch-readout")
    expect(readout).to_contain_text("15.14")
    expect(page.locator("#sketch-changes")).to_contain_text("cannot be selected from again")
    do.press(page, "One-way")
    for copier, model in (("Lou", "Kai"), ("Kai", "Lou")):
        do.tap_node(page, "sketch", copier)
        do.tap_node(page, "sketch", model)
    expect(readout).to_contain_text("from Ann to Lou")
    do.press(page, "Undo")
    expect(readout).to_contain_text("from Lou to Ann")
    do.press(page, "Undo")
    expect(readout).to_contain_text("15.14")

    do.generate(page, 20)
    do.go_to(page, "Optimize")
    expect(page.get_by_role("textbox", name="Node color")).to_have_value("Color by degree")
    eventually(lambda: do.in_view(page, view, "cy.edges('[leans > 0]').length") == 0)
