"""From a file to the best donations, in a real browser."""

import csv

from playwright.sync_api import expect

from tests.browser import actions as do
from tests.real_networks import real_file
from tests.serving import ENDLESS_STEPS, eventually

VIEW = "donations-view"


def start_long_job(page):
    do.generate(page, 250)
    do.go_to(page, "Optimize")
    page.get_by_text("Expert settings").click()
    do.fill(page, "Most steps", ENDLESS_STEPS)
    do.fill(page, "Patience", ENDLESS_STEPS)
    do.press(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text("So far")


def latest_step(page):
    return do.plotted(page, "convergence", "data[0].customdata.at(-1)")


def test_the_first_visit_shows_a_result_that_plays_and_fits_the_screen(visit):
    page = visit(reduced_motion="no-preference")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(page.locator("#answer")).to_contain_text("1.84 times the cost")
    for part in ("answer", "optimize-start", f"{VIEW}-graph", "convergence", "degree-scatter"):
        expect(page.locator(f"#{part}")).to_be_in_viewport(ratio=0.99)

    assert do.arrow_count(page, VIEW) == 34
    finished = do.plotted(page, "degree-scatter", "data[0].x.length")
    page.get_by_role("slider").press("Home")
    eventually(lambda: do.plotted(page, "convergence", "data[0].x.length") == 1)
    assert do.plotted(page, "degree-scatter", "data[0].x.length") > finished
    assert do.arrow_count(page, VIEW) > 34


def test_the_office_network_falls_from_31_to_11_and_then_7(visit):
    page = visit("/network")
    do.upload(page, "tij_InVS.dat", real_file("tij_InVS.dat").read_bytes())
    expect(page.locator("#network-summary")).to_contain_text("Merged 9,072 repeated pairs")
    page.get_by_text("Optimize it").click()
    do.press(page, "Optimize")
    expect(page.locator("#answer")).to_have_text(
        "Cooperation is favored once the benefit is over 11.27 times the cost. "
        "If everyone gave to all neighbors it would take 31.30; to one at random, on average 17.64."
    )
    eventually(lambda: do.painted_donations(page, VIEW) == 92)
    text = do.download(page, lambda: do.press(page, "Download CSV")).decode("utf-8-sig")
    assert len({row["donor"] for row in csv.DictReader(text.splitlines())}) == 92

    do.choose(page, "Several")
    do.choose(page, "Exact")
    do.press(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text("6.98 times")
    expect(page.locator("#recipient-counts")).to_be_visible()
    page.reload()
    expect(page.locator("#answer")).to_contain_text("6.98 times")
    assert do.plotted(page, "convergence", "data[0].y.at(-1).toFixed(2)") == "6.98"


def test_a_long_job_streams_and_outlives_reloads_page_changes_and_outages(visit):
    page = visit(
        tolerate=["ERR_INTERNET_DISCONNECTED", "server did not respond", "Failed to fetch"]
    )
    start_long_job(page)
    seen = set()

    def advances(updates=1):
        wanted = len(seen) + updates
        eventually(lambda: seen.add(latest_step(page)) or len(seen) >= wanted)

    advances(4)
    page.reload()
    advances(2)
    do.go_to(page, "Network")
    do.go_to(page, "Optimize")
    advances(2)
    assert do.in_view(page, VIEW, "cy.nodes().length") == 250
    page.context.set_offline(True)
    expect(page.locator("#optimize-job")).to_contain_text("No connection")
    page.context.set_offline(False)
    advances(2)
    do.press(page, "Cancel")
    expect(page.locator("#optimize-job")).to_contain_text("Canceled")
    expect(page.locator("#answer")).to_contain_text("Everyone gives to all")


def test_a_killed_job_is_reported_and_no_one_else_saw_it(visit, server):
    page = visit()
    start_long_job(page)
    other = visit()
    expect(other.locator("#answer")).to_contain_text("1.84 times")
    expect(other.get_by_role("button", name="Cancel")).to_be_hidden()
    server.jobs()[0].kill()
    expect(page.locator("#optimize-job")).to_contain_text("was killed")
    expect(page.locator("#optimize-start")).to_be_enabled()


def test_a_bad_file_changes_nothing_and_odd_labels_stay_text(visit):
    page = visit("/network")
    do.upload(page, "empty.csv", b"")
    expect(page.locator("#read-job")).to_contain_text("The file is empty")
    do.upload(page, "big.csv", b"1,2\n" * 600_000)
    expect(page.locator("#network-file")).to_contain_text("above the limit of 2 MB")
    expect(page.locator("#context")).to_contain_text("Karate club")

    label = "<img src=x onerror=alert(1)>'"
    do.upload(page, "odd.csv", f"source,target\n{label},b\nb,c\nc,d\nd,e\n".encode())
    expect(page.locator("#context")).to_contain_text("5 nodes")
    do.go_to(page, "Optimize")
    do.tap_node(page, VIEW, "b")
    expect(page.locator("#node-card table")).to_contain_text(label)
    expect(do.donations_table(page)).to_contain_text(label)
    assert page.locator("main img").count() == 0
