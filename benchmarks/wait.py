"""What users wait for: the command against its floor, and the dashboard against a release."""

import compileall
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.support.browsing import served_page
from benchmarks.support.releases import CHECKOUT, SECOND_RELEASE, unpack_release
from benchmarks.support.timing import NETWORKS, Row, best_time, print_table
from tests.browser import actions as do

FILE = NETWORKS / "email-Eu-core.txt"
TURNS = 5
# The page keeps the time, since asking it again and again would slow it down.
_CLOCK = """window.secondsUntil = async (holds, began = 0) => {
    while (!holds()) await new Promise((done) => setTimeout(done, 15));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - began) / 1000;
};
window.hasAnswer = () => document.getElementById("answer-note")?.textContent.includes("certified");
window.hasArrows = () => window.largesse?.view("donations-view").cy?.edges("[?ahead]").length;
window.hasPlots = () => document.querySelector("#convergence .scatter .lines path");
window.arrival = Promise.all([
    secondsUntil(() => hasAnswer() && hasArrows()),
    secondsUntil(() => hasAnswer() && hasArrows() && hasPlots()),
]);"""
_CLICK = """() => {
    const began = performance.now();
    document.getElementById("optimize-start").click();
    return secondsUntil(() => hasAnswer() && hasPlots(), began);
}"""


def commands(folder: Path) -> Iterator[Row]:
    def seconds(*words: object) -> float:
        command = [sys.executable, *map(str, words)]
        return best_time(partial(subprocess.run, command, capture_output=True, check=True), TURNS)

    (file := folder / "ring.txt").write_text("".join(f"{x} {(x + 1) % 60}\n" for x in range(60)))
    floor = seconds("-c", "import numpy, scipy.sparse, scipy.linalg")
    for name, words, most in (("--help", ["--help"], 1), ("a small solve", ["solve", file], 3)):
        taken = seconds("-m", "largesse", *words)
        yield Row(name, taken / floor, "× NumPy and SciPy", at_most=most, note=f"{taken:.2f} s")


def first_visit(page: Page) -> list[float]:
    assert page.context.browser
    with page.context.browser.new_context(viewport=do.LAPTOP, reduced_motion="reduce") as fresh:
        fresh.add_init_script(_CLOCK)
        (visit := fresh.new_page()).goto(page.url, wait_until="commit")
        return visit.evaluate("arrival")


def click(page: Page, turn: int) -> float:
    do.go_to(page, "Network")
    # One more node each turn, or the server would remember the solution.
    do.upload(page, f"email{turn}.txt", FILE.read_bytes() + b"%d 9999\n" % turn)
    page.locator("#context").get_by_text(f"email{turn}").wait_for()
    do.go_to(page, "Optimize")
    page.get_by_text("Press Optimize to watch").wait_for()
    page.wait_for_timeout(3000)
    return page.evaluate(_CLICK)


def waits(checkout: Path) -> dict[str, float]:
    with served_page((sys.executable, str(checkout / "app.py"), "--port", "0")) as page:
        page.add_init_script(_CLOCK)
        page.reload()
        page.evaluate("arrival")
        page.wait_for_timeout(5000)
        answer, whole = zip(*(first_visit(page) for _ in range(TURNS)), strict=True)
        found = {"first visit: answer and network": answer, "first visit: plots too": whole}
        if FILE.exists():
            found["click to result, email-Eu-core"] = tuple(click(page, x) for x in range(3))
    return {name: statistics.median(each) for name, each in found.items()}


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        # An installed package has its bytecode.
        for part in ("largesse", "compute", "components"):
            compileall.compile_dir(CHECKOUT / part, quiet=1)
        rows = list(commands(Path(name)))
        before, now = waits(unpack_release(SECOND_RELEASE, Path(name))), waits(CHECKOUT)
    for name, seconds in now.items():
        note = f"{seconds:.2f} s against {before[name]:.2f} s"
        rows.append(
            Row(name, seconds / before[name], f"× {SECOND_RELEASE}", at_most=0.5, note=note)
        )
    return print_table("Waits", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
