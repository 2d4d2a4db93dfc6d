"""What must hold everywhere: no axe violation, no sideways scrolling, no keyboard trap."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.serving import eventually

# Links to follow, and what shows that the page has drawn.
TOUR = [
    (["Optimize"], ".ranking"),
    (["Network"], ".facts"),
    (["Compare"], ".ranking"),
    (["Who gains"], "#wealth-details table"),
    (["Can I trust it?", "Slices"], "#split-details table"),
    (["Improve", "First cooperator"], "#first-details table"),
    (["Simulate"], "#watch-story p"),
    (["Fixation"], "#fixation-finding:not(:empty)"),
    (["Learn", "3. Threshold"], "#section-threshold .legend .key"),
    (["Challenge"], "#challenge td"),
    (["Class"], ".reach"),
]


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [
        (page.url, each["id"], node["html"][:160])
        for each in found
        if each["impact"] in ("serious", "critical")
        for node in each["nodes"][:2]
    ]


@pytest.mark.parametrize(("scheme", "viewport"), [("light", do.LAPTOP), ("dark", do.PHONE)])
def test_every_page_is_accessible_and_fits(visit, scheme, viewport):
    page, violations = visit(viewport=viewport, color_scheme=scheme), []
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    for links, drawn in TOUR:
        for link in links:
            page.get_by_role("link", name=link, exact=True).click()
        page.locator(drawn).first.wait_for()
        if "Optimize" in links:
            do.donations_table(page)
        if "Learn" in links:
            page.locator(".option").first.click()
            page.locator("#lesson-answer .judged").wait_for()
        violations += serious_violations(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], page.url
    assert violations == []


def test_the_keyboard_runs_a_job_and_passes_through_the_network(visit):
    page = visit()
    do.in_view(page, "donations-view", "null")

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"The keyboard never reached {selector}.")

    tab_to("input[value=single]")
    page.keyboard.press("ArrowRight")
    tab_to("#optimize-start")
    page.keyboard.press("Enter")
    expect(page.locator("#optimize-job [role=status]")).to_have_text("Done.")
    expect(page.locator("#recipient-counts")).to_be_visible()
    tab_to(".surface")
    page.keyboard.press("Enter")
    expect(page.locator("#node-card h3")).to_have_text("0")
    assert serious_violations(page) == []
    tab_to("#node-card button")


def test_the_theme_and_the_presentation_mode_reach_plots_and_networks(visit):
    page = visit()
    do.plotted(page, "convergence")

    def looks():
        ink = page.locator("#convergence .xtitle").evaluate("text => getComputedStyle(text).fill")
        ties = do.in_view(page, "donations-view", "cy.edges('[level = 0]').style('line-color')")
        return ink, ties

    light = eventually(lambda: all(seen := looks()) and seen)
    do.press(page, "Dark theme")
    eventually(lambda: all(before != after for before, after in zip(light, looks(), strict=True)))

    def title_height():
        box = page.locator("#convergence .xtitle").bounding_box()
        return box["height"] if box else 0

    small = eventually(title_height)
    do.press(page, "Present")
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(page.locator("#baselines")).to_be_hidden()
    eventually(lambda: title_height() > 1.1 * small)
