"""Files in, drawings, and everything that goes out again."""

import csv

import networkx as nx
from playwright.sync_api import expect

import largesse
from largesse.compute.text.verdicts import format_ratio
from tests.browser import actions as do
from tests.real_networks import real_file
from tests.serving import eventually

WEIGHED = b"kind,a,b,n\nx,Ann,Bob,2\nx,Bob,Cy,1\ny,Cy,=1+1,5\ny,=1+1,Eve,1\ny,Eve,Fay,1\n"


def share(page, label):
    page.locator(".share summary").click()
    content = do.download(page, lambda: do.press(page, label))
    page.keyboard.press("Escape")
    return content


def copy_link(page):
    page.locator(".share summary").click()
    do.press(page, "Copy link")
    expect(page.locator("#link-status")).to_contain_text("link")
    return page.locator("#link-address").inner_text()


def save_picture(page, holder, kind):
    page.locator(f"{holder} summary").click()
    return do.download(page, page.locator(holder).get_by_role("button", name=kind).click)


def test_guesses_can_be_changed_and_groups_added(visit):
    page = visit("/network")
    do.upload(page, "ties.csv", WEIGHED)
    expect(page.locator("#context")).to_contain_text("6 nodes, 5 ties")
    do.choose(page, "On")
    expect(page.locator("#context")).to_contain_text("weighted")
    do.pick(page, "Role of kind", "source")
    do.press(page, "Read again")
    expect(page.locator("#read-job")).to_contain_text("one source")
    do.pick(page, "Role of a", "ignored")
    do.press(page, "Read again")
    expect(page.locator("#context")).to_contain_text("4 nodes, 3 ties")

    do.choose(page, "Paste")
    page.locator("#pasted").fill("Ann, Bob\nBob, Cy\nCy, Dee\nDee, Ann\nDee, Eve")
    do.press(page, "Read the text")
    expect(page.locator("#context")).to_contain_text("5 nodes, 5 ties")
    do.upload(page, "teams.csv", b"name,team\nAnn,red\nBob,red\nCy,blue\n", zone="groups-file")
    expect(page.locator("#preview-legend")).to_contain_text("blue")


def test_a_drawing_by_mouse_says_what_is_missing_and_becomes_current(visit):
    page = visit("/network")
    do.choose(page, "Draw")
    readout = page.locator("#sketch-readout")
    expect(readout).to_contain_text("Add at least 3 nodes")
    box = page.locator("#sketch-graph").bounding_box()
    for number, (x, y) in enumerate([(2, 3), (4, 7), (5, 3), (7, 7), (8, 3)], 1):
        page.mouse.click(box["x"] + box["width"] * x / 10, box["y"] + box["height"] * y / 10)
        do.node_point(page, "sketch", str(number))
    for first, second in ("12", "23", "34", "45"):
        expect(readout).to_contain_text("more tie")
        do.tap_node(page, "sketch", first)
        do.tap_node(page, "sketch", second)
    best = format_ratio(largesse.solve(nx.path_graph(5)).threshold)
    expect(readout).to_contain_text(best)
    do.press(page, "Undo")
    expect(readout).to_contain_text("join 5 to")
    do.press(page, "Redo")

    do.press(page, "Choose donations")
    do.tap_node(page, "sketch", "2")
    do.tap_node(page, "sketch", "3")
    expect(readout).to_contain_text("with your donations")
    do.press(page, "Use this drawing")
    expect(page.locator("#context")).to_contain_text("Your own")
    rows = list(csv.reader(share(page, "Donations (CSV)").decode("utf-8-sig").splitlines()))
    assert [row[1] for row in rows if row[0] == "2"] == ["3"]


def test_a_drawing_by_keyboard_survives_a_reload(visit):
    page = visit("/network")
    do.choose(page, "Draw")
    expect(page.get_by_text("Add at least 3 nodes")).to_be_visible()
    page.locator("#sketch .surface").focus()
    for key in ("n", "n", "n", "n", "Delete", "PageDown", "Enter", "PageDown", "Enter"):
        page.keyboard.press(key)
    page.keyboard.press("F2")
    page.keyboard.type("Ann\n")
    expect(page.locator("#sketch-readout")).to_contain_text("2 pieces")
    page.reload()
    assert do.in_view(page, "sketch", "cy.nodes().map(n => n.data('label'))") == ["1", "Ann", "3"]
    assert do.in_view(page, "sketch", "cy.edges().length") == 1


def test_a_link_and_a_workspace_restore_the_view_and_leave_the_sender_alone(visit):
    sender = visit("/network")
    do.upload(sender, "office.dat", real_file("tij_InVS.dat").read_bytes())
    expect(sender.locator("#context")).to_contain_text("92 nodes")
    do.go_to(sender, "Optimize")
    do.choose(sender, "Several")
    do.choose(sender, "Exact")
    do.press(sender, "Optimize")
    expect(sender.locator("#answer")).to_contain_text("6.98 times")
    workspace, link = share(sender, "Save workspace"), copy_link(sender)
    expect(sender.locator("#link-status")).to_contain_text("365 days")

    reader = visit(link)
    expect(reader.get_by_role("radio", name="Several")).to_be_checked()
    assert do.plotted(reader, "convergence", "data[0].y.at(-1).toFixed(2)") == "6.98"
    do.choose(reader, "One")
    do.press(reader, "Optimize")
    expect(reader.locator("#answer")).to_contain_text("11.27 times")
    sender.reload()
    expect(sender.locator("#answer")).to_contain_text("6.98 times")

    do.go_to(reader, "Network")
    do.upload(reader, "saved.json", workspace)
    eventually(lambda: reader.evaluate("largesse.state.settings.recipients") == "multiple")
    do.go_to(reader, "Optimize")
    expect(reader.locator("#answer")).to_contain_text("6.98 times")


def test_pictures_data_and_own_donations_go_out_and_come_back(visit):
    page = visit()
    do.plotted(page, "degree-scatter")
    for holder in ("#donations-view", "#degree-scatter-exports"):
        assert save_picture(page, holder, "PNG").startswith(b"\x89PNG")
        assert b"<svg" in save_picture(page, holder, "SVG")[:200]
    text = save_picture(page, "#degree-scatter-exports", "CSV").decode("utf-8-sig")
    assert sum(float(row["Donations"]) for row in csv.DictReader(text.splitlines())) == 34

    best = share(page, "Donations (CSV)")
    do.tap_node(page, "donations-view", "2")
    do.press(page, "Give to 0")
    expect(page.locator("#answer-note")).to_contain_text("your own")
    expect(page.locator("#answer")).not_to_contain_text("1.84 times")
    page.get_by_text("Use your own donations").click()
    do.upload(page, "best.csv", best, zone="allocation-file")
    expect(page.locator("#answer")).to_contain_text("1.84 times")


def test_weights_never_bring_back_an_earlier_file_and_exports_keep_their_donations(visit):
    page = visit("/network")
    graphml, nodes = share(page, "GraphML"), share(page, "Nodes (CSV)")
    do.upload(page, "ties.csv", WEIGHED)
    expect(page.locator("#context")).to_contain_text("6 nodes")
    do.generate(page, 20)
    do.choose(page, "Upload")
    do.choose(page, "On")
    expect(page.locator("#notices")).to_contain_text("next file")
    do.upload(page, "nodes.csv", nodes)
    expect(page.locator("#read-job")).to_contain_text("table of nodes")
    expect(page.locator("#context")).to_contain_text("20 nodes")
    do.choose(page, "Off")
    do.upload(page, "karate.graphml", graphml)
    expect(page.locator("#context")).to_contain_text("Your own")
    do.go_to(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text("1.84 times")
