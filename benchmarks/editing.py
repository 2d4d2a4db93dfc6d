"""From an edit of a 100-node drawing to its new C* on the page, in a real browser."""

import statistics

from benchmarks.support.browsing import served_page
from benchmarks.support.timing import Row, print_table
from tests.browser import actions as do

_TOGGLE_AND_WAIT = """async (other) => {
    const readout = document.getElementById("sketch-readout");
    const view = largesse.view("sketch");
    view.tap({ node: 0 });
    await new Promise((resolve) => setTimeout(resolve, 700));
    const before = readout.textContent;
    const began = performance.now();
    view.tap({ node: other });
    while (readout.textContent === before && performance.now() - began < 5000) {
        await new Promise((resolve) => setTimeout(resolve, 2));
    }
    return performance.now() - began;
}"""


def main() -> None:
    with served_page() as page:
        do.generate(page, 100)
        do.choose(page, "Draw")
        do.press(page, "Edit the current network")
        page.locator("#sketch-readout .facts").wait_for()
        times = [page.evaluate(_TOGGLE_AND_WAIT, other) for other in range(80, 91)]
    median = Row("median of 11 changed ties", statistics.median(times), "ms", at_most=200)
    print_table("Edit to new C*", [median])


if __name__ == "__main__":
    main()
