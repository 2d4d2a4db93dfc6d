"""What users do, in their words."""

import re

from playwright.sync_api import expect

from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import Workspace, save_workspace

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}


def go_to(page, title):
    page.locator("#navigation").get_by_text(title).click()
    page.wait_for_selector(f"#page-{title}")


def follow(page, link):
    page.get_by_role("link", name=link, exact=True).click()


def choose(page, option):
    page.locator("label:visible").filter(has_text=re.compile(f"^{option}$")).first.click()


def pick(page, menu, option):
    page.get_by_role("textbox", name=menu, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, label, value):
    page.get_by_role("textbox", name=label, exact=True).fill(str(value))


def upload(page, name, content, zone="network-file"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(f"#{zone} input").set_input_files(file)


def open_population(page, network):
    """From the Network page."""
    upload(page, "saved.largesse.json", save_workspace(Workspace(Dataset(network))))
    expect(page.locator("#context")).to_contain_text(f"{network.node_count} nodes")


def download(page, click):
    with page.expect_download() as arrival:
        click()
    return arrival.value.path().read_bytes()


def generate(page, nodes):
    go_to(page, "Network")
    choose(page, "Generate")
    fill(page, "Nodes", nodes)
    page.click("#generate-start")
    expect(page.locator("#context")).to_contain_text(f"{nodes:,} nodes")


def in_view(page, view, expression):
    """Evaluate an expression of `cy` once the view has painted its nodes."""
    cy = f"largesse.view('{view}').cy"
    page.wait_for_function(f"() => {cy}?.nodes('[size]').length > 0")
    return page.evaluate(f"() => {{ const cy = {cy}; return {expression}; }}")


def node_point(page, view, label):
    in_view(page, view, "cy.container().scrollIntoView({block: 'nearest'})")
    find = f"cy.nodes().filter(node => node.data('label') === {label!r})"
    page.wait_for_function(f"() => largesse.view('{view}').{find}.length === 1")
    spot = in_view(page, view, f"{find}.renderedPosition()")
    box = page.locator(f"#{view}-graph").bounding_box()
    return box["x"] + spot["x"], box["y"] + spot["y"]


def tap_node(page, view, label):
    page.mouse.click(*node_point(page, view, label))


def arrow_count(page, view):
    return in_view(page, view, "cy.edges('[?ahead]').length + cy.edges('[?back]').length")


def plotted(page, plot, expression="data"):
    graph = f"document.querySelector('#{plot} .js-plotly-plot')"
    page.wait_for_function(f"() => {graph}?.data?.length > 0")
    return page.evaluate(f"() => {graph}.{expression}")


def painted_donations(page, view):
    """For a network with so many ties that a canvas draws them, and not Cytoscape."""
    return in_view(page, view, f"largesse.view('{view}').flow.filter(Boolean).length")


def choose_update_rule(page, title):
    go_to(page, "Optimize")
    page.get_by_text("Expert settings").click()
    pick(page, "Update rule", title)
    expect(page.locator("#context .tag")).to_have_text([] if title == "Death-birth" else [title])
    page.get_by_text("Expert settings").click()


def optimize(page):
    """Presses the button, and waits until that run has ended and is drawn."""
    before = page.evaluate("largesse.state.runs.optimize?.id ?? null")
    press(page, "Optimize")
    page.wait_for_function("id => (largesse.state.runs.optimize?.id ?? null) !== id", arg=before)
    ended = ":is([data-status=done], [data-status=failed]):not([data-behind])"
    page.wait_for_selector(f"#optimize-job{ended}", state="attached")


def set_limit(page, label, value):
    page.locator("#limits-title").click()
    fill(page, label, value)
    page.keyboard.press("Escape")


def shared_file(page, button):
    """Its name and content."""
    page.get_by_text("Share", exact=True).click()
    with page.expect_download() as arrival:
        press(page, button)
    page.keyboard.press("Escape")
    return arrival.value.suggested_filename, arrival.value.path().read_bytes()


def donations_table(page):
    """It loads when it comes into view."""
    page.locator("#download-donations").evaluate("button => button.scrollIntoView()")
    page.locator("#donations-grid .ag-cell").first.wait_for()
    return page.locator("#donations-grid")
