"""A study in the browser: real gifts, slices, rewiring and missing ties."""

import io
import zipfile

import networkx as nx
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do

STUDIO = largesse.sample_graph("studio")
FILE = nx.to_pandas_edgelist(STUDIO).to_csv(index=False).encode()


def studying(visit):
    page = visit("/network")
    do.choose(page, "Upload")
    do.upload(page, "studio.csv", FILE)
    expect(page.locator("#context")).to_contain_text("18 nodes")
    do.go_to(page, "Compare")
    return page


def ask(page, question, **fields):
    """Once whatever started by itself has ended, since Run waits for that."""
    page.wait_for_selector(f"#{question}-finding:not(:empty)")
    for label, value in fields.items():
        do.fill(page, label, value)
    do.press(page, "Run")


def expect_answer(page, answer):
    expect(page.locator(f"#{answer.question.name}-finding")).to_have_text(answer.sentence)


def test_a_whole_study_gives_the_answers_of_the_library(visit):
    page, compare = studying(visit), largesse.compare
    do.follow(page, "Real gifts")
    do.pick(page, "Gifts", "relation: Advice")
    ask(page, "observed")
    expect_answer(page, compare.observed(STUDIO, gifts_where="relation=Advice"))
    expect(page.locator("#observed-code")).to_contain_text("gifts_where=['relation=Advice']")

    do.follow(page, "Can I trust it?")
    ask(page, "rewired", Draws=50)
    expect_answer(page, compare.rewired(STUDIO, draws=50))
    assert len(do.download(page, lambda: do.press(page, "Download CSV")).splitlines()) == 51

    do.follow(page, "Slices")
    expect_answer(page, compare.split(STUDIO, by="relation"))
    expect(page.get_by_role("textbox", name="Or cut at")).to_have_count(0)

    do.follow(page, "Missing ties")
    ask(page, "missing", Draws=40)
    expect_answer(page, missing := compare.missing(STUDIO, draws=40))
    do.pick(page, "Donations", "Stable donations")
    stable = sum(row["stable"] for row in missing.donations)
    page.wait_for_function(
        f"() => largesse.view('missing-view').flow?.filter(Boolean).length === {stable}"
    )
    files = do.download(page, lambda: do.press(page, "All tables and figures (ZIP)"))
    assert "figures/network.svg" in zipfile.ZipFile(io.BytesIO(files)).namelist()


def test_a_file_of_gifts_outlives_a_reload_and_a_refused_one(visit):
    page = studying(visit)
    do.follow(page, "Real gifts")
    do.upload(page, "<b>.csv", b"from,to\nAnn,Bo\nGus,Rae\nZed,Ann\n", zone="observed-upload")
    expect(page.locator("#observed-file-name")).to_have_text("Gifts from <b>.csv")
    do.upload(page, "empty.csv", b" ", zone="observed-upload")
    expect(page.locator("#observed-upload-problem")).to_contain_text("empty.csv")
    page.reload()
    ask(page, "observed")
    expect(page.locator("#observed-finding")).to_contain_text("2 observed gifts")
    expect(page.locator("#observed-details")).to_contain_text('lacks 1 name: "Zed"')
    do.press(page, "Remove")
    expect(page.get_by_role("textbox", name="Gifts", exact=True)).to_have_value("All selected rows")


def test_a_link_and_a_workspace_hold_the_file_of_gifts(visit):
    page = studying(visit)
    do.follow(page, "Real gifts")
    expect(page.locator("#observed-finding")).to_contain_text("observed gifts")
    do.upload(page, "made.csv", b"from,to\nAnn,Bo\nGus,Rae\n", zone="observed-upload")
    expect(page.locator("#observed-earlier")).to_be_visible()
    ask(page, "observed")
    expect(page.locator("#observed-finding")).to_contain_text("2 observed gifts")
    expect(page.locator("#observed-earlier")).to_be_hidden()
    page.locator(".share summary").click()
    saved = do.download(page, lambda: do.press(page, "Save workspace"))
    do.press(page, "Copy link")
    expect(page.locator("#link-status")).to_contain_text("link")

    by_link, by_file = visit(page.locator("#link-address").inner_text()), visit("/network")
    do.choose(by_file, "Upload")
    do.upload(by_file, "study.largesse.json", saved)
    for other in by_link, by_file:
        expect(other.locator("#context")).to_contain_text("18 nodes")
        do.go_to(other, "Compare")
        do.follow(other, "Real gifts")
        expect(other.locator("#observed-file-name")).to_have_text("Gifts from made.csv")
        expect(other.locator("#observed-finding")).to_contain_text("2 observed gifts")


def test_too_many_draws_are_refused_and_a_cancel_keeps_what_was_found(visit):
    page = visit("/compare/rewired")
    ask(page, "rewired", Draws=10**8)
    expect(page.locator("#rewired-job")).to_contain_text("would take about")
    ask(page, "rewired", Draws=90_000)
    expect(page.locator("#rewired-finding")).to_contain_text("So far: The optimum's C* is 1.84")
    do.press(page, "Cancel")
    expect(page.locator("#rewired-finding")).to_contain_text("Until it stopped: The optimum's")
    assert len(do.download(page, lambda: do.press(page, "Download CSV")).splitlines()) > 1
