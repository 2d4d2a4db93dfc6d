"""What a visitor of the release sees on coming back. Only numbers count, so wording may change."""

import csv
import json
import re
from contextlib import contextmanager

from playwright.sync_api import expect

NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


@contextmanager
def tab(browser, url, cookies=None, storage=None):
    context = browser.new_context(
        base_url=url,
        viewport={"width": 1366, "height": 768},
        reduced_motion="reduce",
        storage_state={
            "cookies": [],
            "origins": [{"origin": url, "localStorage": _named(storage)}],
        },
    )
    context.add_cookies([cookie | {"url": url} for cookie in _named(cookies)])
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    try:
        yield page
    finally:
        context.close()
    assert faults == []


def _named(values):
    return [{"name": name, "value": value} for name, value in (values or {}).items()]


def follow(page, *links):
    for link in links:
        page.get_by_role("link", name=link, exact=True).click()


def numbers(page, selector):
    expect(page.locator(selector)).to_contain_text(NUMBER, timeout=60_000)
    return NUMBER.findall(page.locator(selector).inner_text())


def plotted(page, plot):
    graph = f"document.querySelector('#{plot} .js-plotly-plot')"
    page.wait_for_function(f"() => {graph}?.data?.[0]?.y?.length > 0")
    return [f"{value:.6g}" for value in page.evaluate(f"() => {graph}.data[0].y") if value]


def table(page, button):
    page.locator(".share summary").click()
    with page.expect_download() as arrival:
        page.get_by_role("button", name=button, exact=True).click()
    page.keyboard.press("Escape")
    rows = csv.DictReader(arrival.value.path().read_text("utf-8-sig").splitlines())
    columns = {name: [] for name in rows.fieldnames}
    for row in rows:
        for name, cell in row.items():
            columns[name].append(
                f"{float(cell):.6g}" if re.fullmatch(r"-?\d+\.\S+", cell) else cell
            )
    return {name: "|".join(cells) for name, cells in columns.items()}


def optimize_page(page):
    search = plotted(page, "convergence")
    patience = page.get_by_role("textbox", name="Patience", exact=True, include_hidden=True)
    return {
        "search": [len(search), search[0], search[-1]],
        "answer": numbers(page, "#answer"),
        "caution": NUMBER.findall(page.locator("#answer-caution").inner_text()),
        "network": numbers(page, "#context"),
        "several": page.get_by_role("radio", name="Several").is_checked(),
        "patience": patience.input_value(),
        "donations": table(page, "Donations (CSV)"),
        "nodes": table(page, "Nodes (CSV)"),
    }


def own_work(page):
    page.goto("/")
    seen = optimize_page(page)
    seen["theme"] = page.locator("html").get_attribute("data-theme")
    follow(page, "Simulate", "Fixation")
    seen["fixation"] = plotted(page, "fixation-1")
    seen["runs per point"] = page.get_by_role("textbox", name="Runs per point").input_value()
    follow(page, "Mechanism")
    seen["queued mechanism"] = plotted(page, "mechanism-1")
    follow(page, "Network")
    seen["summary"] = numbers(page, "#network-summary")
    page.get_by_role("textbox", name="Role of minutes", exact=True).wait_for()
    # Turning the weights on reads the upload again.
    page.locator("label:visible").filter(has_text=re.compile("^On$")).first.click()
    expect(page.locator("#context")).to_contain_text("weighted", timeout=60_000)
    seen["read again"] = numbers(page, "#context")
    return seen


def runs(get, state):
    """How each run of the browser's state has ended. `get` answers with an address's JSON."""
    slots = json.loads(state)["runs"]
    answers = {slot: get(f"/api/runs/{run['id']}") for slot, run in slots.items()}
    kept = ("id", "status", "message", "network", "selects")
    return {slot: {key: answer.get(key) for key in kept} for slot, answer in answers.items()}
