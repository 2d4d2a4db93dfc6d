"""What is on screen is about the network, the donations and the drawing of this moment."""

import networkx as nx
from playwright.sync_api import expect

import largesse
from tests.browser import actions as do


def test_an_edit_made_offline_shows_no_threshold_until_the_server_has_answered_it(visit):
    page = visit("/network", tolerate=["ERR_INTERNET_DISCONNECTED", "Callback failed", "fetch"])
    do.choose(page, "Draw")
    do.press(page, "Edit the current network")
    readout = page.locator("#sketch-readout")
    expect(readout).to_contain_text("1.84")
    page.context.set_offline(True)
    do.tap_node(page, "sketch", "0")
    do.tap_node(page, "sketch", "33")
    expect(page.get_by_text("C* is not known for this drawing yet")).to_be_visible()
    expect(readout).to_be_hidden()
    page.context.set_offline(False)
    expect(readout).to_be_visible()
    expect(readout).to_contain_text("1.75")


def test_a_link_a_chosen_node_and_an_error_do_not_outlast_their_network(visit):
    page = visit("/network")
    page.get_by_text("Share", exact=True).click()
    do.press(page, "Copy link")
    expect(page.locator("#link-address")).to_contain_text("#w")
    expect(page.locator("#link-status")).not_to_be_empty()
    menu = page.locator(".share .fold-content").bounding_box()
    assert menu["y"] + menu["height"] <= do.LAPTOP["height"]
    page.keyboard.press("Escape")
    do.tap_node(page, "preview", "2")
    do.open_population(page, largesse.as_network([("Beverly", "Eve"), ("Eve", "Al"), ("Al", "Cy")]))
    expect(page.locator("#link-address")).to_be_empty()
    expect(page.locator("#link-status")).to_be_empty()
    page.wait_for_function("() => largesse.view('preview').scene?.labels.length === 4")
    assert page.evaluate("largesse.view('preview').chosen") is None

    do.go_to(page, "Optimize")
    for typed in ("eve", "zed"):
        do.fill(page, "Find a node by name", typed)
        page.keyboard.press("Enter")
        expect(page.locator("#node-card h3")).to_have_text("Eve")
    expect(page.locator("#notices")).to_contain_text("No node has “zed”")
    do.go_to(page, "Compare")
    expect(page.locator("#notices")).to_be_empty()


def test_carried_donations_have_names_of_their_own_and_both_optima_are_simulated(visit):
    page = visit()
    do.choose_update_rule(page, "Imitation")
    do.optimize(page)
    do.set_limit(page, "Most donations received", 4)
    do.optimize(page)
    do.choose_update_rule(page, "Death-birth")
    do.go_to(page, "Compare")
    rows = page.locator("#ranking-details tr", has_text="From imitation")
    expect(rows).to_have_count(2)
    expect(rows.filter(has_text="Limited optimum")).to_contain_text("at most 4 received")
    expect(rows.filter(has_text="RMSprop")).not_to_contain_text("at most")

    do.press(page, "Use Optimum, several")
    expect(page.locator("#context")).to_contain_text("Optimum, several")
    do.go_to(page, "Simulate")
    do.follow(page, "Fixation")
    page.get_by_label("Optimum, one each").check()
    do.fill(page, "Runs per point", 200)
    do.press(page, "Run")
    expect(page.locator("#fixation-details table")).to_contain_text("Optimum, one each")
    expect(page.locator("#fixation-details table")).to_contain_text("Optimum, several")


def test_a_large_network_has_tappable_ties_no_needless_wait_and_no_play_it_cannot_do(visit):
    page = visit("/network")
    do.open_population(page, largesse.as_network(nx.lollipop_graph(40, 4)))
    do.go_to(page, "Optimize")
    ends = [do.node_point(page, "donations-view", name) for name in ("42", "43")]
    page.mouse.click(*(sum(axis) / 2 for axis in zip(*ends, strict=True)))
    expect(page.locator("#node-card h3")).to_have_text("42")

    do.generate(page, 12_000)
    do.go_to(page, "Optimize")
    expect(page.locator("#method-large-free input[value=exact]")).to_be_checked()
    do.optimize(page)
    expect(page.locator("#context")).to_contain_text("optimum")
    do.go_to(page, "Simulate")
    expect(page.locator("#watch-problem")).to_contain_text("up to 2,000 nodes")
    expect(page.get_by_role("button", name="Play")).to_be_disabled()


def test_the_dashboards_estimate_holds_the_exact_value_of_a_regular_network(visit):
    """Ohtsuki et al. (2006): with gifts to all k neighbors, C* is (N − 2)/(N/k − 2)."""
    size, degree = 10_500, 4
    page = visit("/network")
    ties = nx.generate_edgelist(nx.random_regular_graph(degree, size, seed=1), data=False)
    do.upload(page, "regular.txt", "\n".join(ties).encode())
    expect(page.locator("#context")).to_contain_text("10,500 nodes")
    do.go_to(page, "Optimize")
    do.optimize(page)
    interval = page.locator("#baselines tr", has_text="To everyone").locator(".aside").inner_text()
    low, high = map(float, interval.split(" to "))
    assert low <= (size - 2) / (size / degree - 2) <= high < 1.01 * low


def test_no_node_covers_a_name_and_recent_tells_twins_apart(visit):
    page = visit("/network")
    do.open_population(page, largesse.as_network(nx.davis_southern_women_graph()))
    covered = """cy.nodes().filter(node => node.numericStyle('text-opacity') && node.style('label'))
        .map(node => {
            const {x1, x2, y1, y2} =
                node.boundingBox({includeNodes: false, includeOverlays: false});
            const isOn = ({x, y}) => x1 < x && x < x2 && y1 + 3 < y && y < y2 - 3;
            return cy.nodes().not(node).some(other => isOn(other.position()));
        })"""
    page.wait_for_function("() => largesse.view('preview').scene?.labels.length === 32")
    found = do.in_view(page, "preview", covered)
    assert len(found) > 25
    assert not any(found)

    for count, last in enumerate("abc", 2):
        do.upload(page, "twin.csv", f"a,b\nb,c\nc,d\nd,e\ne,{last}\n".encode())
        expect(page.locator(".recent .option")).to_have_count(count)
    texts = page.locator(".recent .option").all_inner_texts()
    assert len(set(texts)) == len(texts)


def test_what_a_busy_server_has_not_sent_yet_says_that_it_is_loading(visit):
    page, held = visit("/learn"), []

    def hold_the_answer(route):
        is_answer = "optimize-drawn" in route.request.post_data_json["output"]
        return held.append(route) if is_answer else route.continue_()

    page.route("**/_dash-update-component*", hold_the_answer)
    do.go_to(page, "Optimize")
    expect(page.locator("#convergence")).to_contain_text("Loading…")
    words = "part => getComputedStyle(part, '::before').content"
    for part in ("#answer", "#baselines", ".canvas"):
        assert page.locator(part).evaluate(words) == '"Loading…"'
    for route in held:
        route.continue_()
    expect(page.locator("#convergence")).to_contain_text("Step")
    expect(page.locator(".canvas")).to_have_attribute("data-shown", "")
