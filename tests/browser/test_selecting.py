"""From a file with several relations to the answer for one's own population."""

import networkx as nx
from playwright.sync_api import expect

import largesse
from largesse.compute.inputs.studio import studio_graph
from largesse.compute.support.wording import format_number
from tests.browser import actions as do

TIES = nx.to_pandas_edgelist(studio_graph())
TIES["time"] = [1000 * row for row in range(len(TIES))]
TEAMS = "name,team\n" + "".join(f"{x},{team}\n" for x, team in studio_graph().nodes(data="team"))


def untick(page, use, relation):
    page.get_by_role("group", name=use).get_by_label(relation).uncheck()


def test_relations_directions_times_and_groups_reach_the_answer_and_a_link(visit):
    page = visit("/network")
    header = page.locator("#context")
    do.upload(page, "studio.csv", TIES.to_csv(index=False).encode())
    expect(page.locator("#network-summary .caution")).to_contain_text("were merged")
    untick(page, "Copy on", "Friendship")
    untick(page, "Give on", "Advice")
    do.pick(page, "A row Bo → Ann means that", "Bo copies Ann")
    expect(page.locator("#left-out")).to_contain_text('"Eli", "Fay", "Lou", "Rae"')
    do.press(page, "Try a reverse weight of 0.1")
    expect(header).to_contain_text(
        "copy forward on Advice (reverse weight 0.1); give on Friendship"
    )

    do.fill(page, "From", "99000")
    page.keyboard.press("Enter")
    expect(page.locator("#select-job")).to_contain_text("Nothing is left")
    do.fill(page, "From", "")
    do.fill(page, "To", "65,000")
    page.keyboard.press("Enter")
    expect(header).to_contain_text("time ≤ 65000")
    do.upload(page, "teams.csv", TEAMS.encode(), zone="groups-file")
    expect(page.locator("#preview-legend")).to_contain_text("Sales")
    expect(page.locator("#selection")).to_contain_text("Node table: teams.csv")
    page.reload()
    expect(page.get_by_role("group", name="Give on").get_by_label("Advice")).not_to_be_checked()
    # The steps on the way left nothing behind.
    expect(page.locator(".recent .option")).to_have_count(1)

    do.go_to(page, "Optimize")
    page.locator("#limits-title").click()
    do.choose(page, "Own group")
    page.locator("#limits-title").click()
    do.press(page, "Optimize")
    network = largesse.as_network(
        TIES[TIES.time <= 65_000],
        copy_where="relation=Advice",
        give_where="relation=Friendship",
        copying="forward",
        reverse_weight=0.1,
    )
    teams = [studio_graph().nodes[name]["team"] for name in network.labels]
    limits = largesse.Constraints(by_group="within")
    ratio = format_number(
        largesse.solve(network.with_groups(teams), constraints=limits).critical_ratio
    )
    expect(page.locator("#answer-note")).to_contain_text("gifts only within groups")
    expect(page.locator("#answer")).to_contain_text(ratio)

    page.locator(".share summary").click()
    do.press(page, "Copy link")
    expect(page.locator("#link-address")).to_contain_text("#s1.")
    other = visit(page.locator("#link-address").inner_text(), do.PHONE)
    expect(other.locator("#context")).to_contain_text("give on Friendship")
    expect(other.locator("#answer")).to_contain_text(ratio)


def test_going_back_to_a_selection_or_a_file_loses_nothing(visit):
    page = visit("/network")
    header = page.locator("#context")
    do.upload(page, "studio.csv", TIES.assign(weight=TIES.index + 1).to_csv(index=False).encode())
    untick(page, "Copy on", "Friendship")
    expect(header).to_contain_text("copy on Advice")
    do.go_to(page, "Optimize")
    do.choose(page, "Exact")
    do.press(page, "Optimize")
    expect(header).to_contain_text("Optimum")
    do.go_to(page, "Network")
    untick(page, "Give on", "Advice")
    expect(header).to_contain_text("To everyone")
    page.get_by_role("group", name="Give on").get_by_label("Advice").check()
    expect(header).to_contain_text("Optimum")

    do.upload(page, "path.csv", b"source,target\na,b\nb,c\nc,d\n")
    expect(header).to_contain_text("4 nodes")
    page.locator(".recent .option", has_text="Optimum").click()
    expect(header).to_contain_text("copy on Advice")
    do.choose(page, "On")
    expect(page.locator("#network-summary")).to_contain_text("Weightson")
    expect(header).to_contain_text("copy on Advice")


def test_a_failed_selection_moves_no_control_and_stays_with_its_network(visit):
    page = visit("/network")
    header, job = page.locator("#context"), page.locator("#select-job")
    do.upload(page, "studio.csv", TIES.to_csv(index=False).encode())
    expect(page.locator("#upload-formats")).to_be_hidden()
    start = page.get_by_role("textbox", name="From", exact=True)

    def fail():
        start.fill("99000")
        start.press("Enter")
        expect(job).to_contain_text("Nothing is left")

    before = start.bounding_box()
    fail()
    expect(job).to_be_in_viewport(ratio=0.9)
    assert start.bounding_box() == before
    page.reload()
    expect(start).to_have_value("")
    page.wait_for_timeout(500)
    expect(job).to_be_hidden()
    fail()
    do.upload(page, "path.csv", b"source,target\na,b\nb,c\nc,d\n")
    expect(header).to_contain_text("4 nodes")
    expect(job).to_be_hidden()
