"""From the click on Optimize to the first point of its curve, in a real browser."""

import statistics

from playwright.sync_api import Page

from benchmarks.support.browsing import served_page
from benchmarks.support.timing import Row, print_table
from tests.browser import actions as do

_CLICK_AND_WAIT = """async () => {
    const began = performance.now();
    document.getElementById("optimize-start").click();
    while (!document.querySelector("#convergence .js-plotly-plot").data.length) {
        await new Promise((resolve) => setTimeout(resolve, 5));
    }
    return (performance.now() - began) / 1000;
}"""


def seconds_to_first_update(page: Page, nodes: int) -> float:
    do.generate(page, nodes)
    do.go_to(page, "Optimize")
    page.get_by_text("Press Optimize to watch").wait_for()
    page.wait_for_timeout(1000)
    return page.evaluate(_CLICK_AND_WAIT)


def main() -> None:
    with served_page() as page:
        times = [seconds_to_first_update(page, nodes) for nodes in range(100, 107)]
    rows = [
        Row("median of 7 networks of about 100 nodes", statistics.median(times), "s", at_most=1),
        Row("slowest", max(times), "s"),
    ]
    print_table("Click to first update", rows)


if __name__ == "__main__":
    main()
