"""From the click on Optimize to the result on email-Eu-core, against the first release."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.support.browsing import served_page
from benchmarks.support.first_release import CHECKOUT, unpack_first_release
from benchmarks.support.timing import NETWORKS, Row, print_table
from tests.browser import actions as do

FILE = NETWORKS / "email-Eu-core.txt"
RMSPROP = """
import sys, time, compute
network = compute.read_network(sys.argv[1])
compute.solve(network, method="rmsprop", parameters=compute.RmspropParameters(max_steps=2))
start = time.perf_counter()
compute.solve(network, method="rmsprop")
print(time.perf_counter() - start)
"""


def rmsprop_seconds(checkout: Path) -> float:
    command = [sys.executable, "-c", RMSPROP, FILE]
    return float(subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout)


def click_seconds(page: Page, turn: int) -> float:
    do.go_to(page, "Network")
    # One more node each turn, or the server would remember the solution.
    do.upload(page, f"email{turn}.txt", FILE.read_bytes() + b"%d 9999\n" % turn)
    page.locator("#context").get_by_text(f"email{turn}").wait_for()
    do.go_to(page, "Optimize")
    page.get_by_text("Press Optimize to watch").wait_for()
    page.wait_for_timeout(3000)
    start = time.perf_counter()
    do.press(page, "Optimize")
    certified = "() => document.getElementById('answer-note').textContent.includes('certified')"
    page.wait_for_function(certified, timeout=120_000)
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 60))")
    return time.perf_counter() - start


def waits(checkout: Path) -> float:
    with served_page((sys.executable, str(checkout / "app.py"), "--port", "0")) as page:
        return statistics.median(click_seconds(page, turn) for turn in range(3))


def main() -> bool:
    if not FILE.exists():
        print(f"Skipped {FILE.name}: set LARGESSE_TEST_NETWORKS to its folder.", file=sys.stderr)
        return True
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        first = unpack_first_release(Path(folder))
        for name, measure in (("RMSprop", rmsprop_seconds), ("click to result", waits)):
            before, now = measure(first), measure(CHECKOUT)
            note = f"{now:.2f} s against {before:.2f} s"
            rows.append(Row(name, before / now, "times as fast", at_least=3, note=note))
    return print_table("email-Eu-core, against the first release", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
