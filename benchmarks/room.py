"""100 simulated pupils tap within five seconds, while a real browser is the projector."""

import argparse
import random
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from playwright.sync_api import Page, sync_playwright

import largesse
from benchmarks.support.classroom import spread
from benchmarks.support.timing import Row, print_table
from largesse.compute.scoring.allocation import Allocation
from tests.browser import actions as do
from tests.chromium import require_chromium
from tests.clustering import running_redis
from tests.room.members import Phone, Teacher
from tests.serving import DEVELOPMENT, PRODUCTION, free_port, running_server

_ROUNDS = 3
# For each donor, whom its arrow points to and when that was first drawn.
_NOTE_ARROWS = """() => {
    const view = largesse.view("room-view");
    window.arrows = {};
    view.cy.on("render", () => view.cy.edges().forEach((edge) => {
        const ends = [edge.source(), edge.target()].map((end) => end.data("node"));
        for (const [way, [from, to]] of [["ahead", ends], ["back", ends.toReversed()]]) {
            if (edge.data(way) && arrows[from]?.[0] !== to) arrows[from] = [to, Date.now() / 1000];
        }
    }));
}"""


_NOTE_COUNTS = """() => {
    const tally = document.querySelector(".tally");
    window.counts = [];
    new MutationObserver(() => counts.push([parseInt(tally.textContent), Date.now() / 1000]))
        .observe(tally, {childList: true});
}"""


@contextmanager
def polling(phones: list[Phone]) -> Iterator[None]:
    over = threading.Event()

    def poll(phone: Phone) -> None:
        while not over.is_set():
            phone.look()
            over.wait(1)

    with ThreadPoolExecutor(1) as background:
        polls = background.submit(spread, [partial(poll, each) for each in phones], 1)
        time.sleep(2)
        try:
            yield
            time.sleep(3)
        finally:
            over.set()
        polls.result()


def play_round(
    page: Page, phones: list[Phone], network: largesse.Network
) -> tuple[list[float], bool]:
    """Each tap's seconds until its arrow is drawn, and whether the C* that is shown is right."""

    def tap(phone: Phone) -> tuple[int, float]:
        game = phone.state["activity"]
        others = [each["edge"] for each in game["neighbors"] if each["edge"] != game["answer"]]
        edge, tapped = random.choice(others), time.time()
        phone.keep(phone.send_tap(edge))
        return edge, tapped

    with polling(phones):
        taps = spread([partial(tap, each) for each in phones], 5)
    arrows, waits = page.evaluate("arrows"), []
    amounts = 1 / network.degrees[network.gifts.sources]
    for edge, tapped in taps:
        recipient, drawn = arrows.get(str(network.gifts.sources[edge]), (None, 0))
        waits += [drawn - tapped] if recipient == int(network.gifts.targets[edge]) else []
        amounts[network.gifts.of(network.gifts.sources[edge])] = 0
        amounts[edge] = 1
    expected = largesse.threshold_of(network, Allocation(network, "custom", amounts)).critical_ratio
    return waits, abs(float(page.locator(".scores td").first.inner_text()) - expected) <= 0.005


def game_round(page: Page, phones: list[Phone]) -> list[float]:
    """The seconds from the nth tap until the projector has counted n."""

    def tap(phone: Phone) -> float:
        phone.look()
        tapped = time.time()
        phone.keep(phone.send_tap(random.randrange(2)))
        return tapped

    page.get_by_text(f"0 of {len(phones)} have chosen", exact=True).wait_for()
    page.evaluate(_NOTE_COUNTS)
    with polling(phones):
        taps = sorted(spread([partial(tap, each) for each in phones], 5))
    counts = page.evaluate("counts")
    return [min(at for count, at in counts if count > n) - x for n, x in enumerate(taps)]


def measure(url: str, page: Page, pupils: int) -> list[Row]:
    teacher = Teacher(url).open()
    phones = teacher.admit(*(f"Player {number}" for number in range(pupils)))
    teacher.begin("network", "made")
    scene = teacher.scene
    network = largesse.as_network(nx.Graph(zip(scene["sources"], scene["targets"], strict=True)))
    page.goto(f"{url}/class/{teacher.code}#t1.{teacher.state['key']}")
    do.in_view(page, "room-view", "null")
    page.evaluate(_NOTE_ARROWS)
    waits, right = [], 0
    for _ in range(_ROUNDS):
        drawn, is_right = play_round(page, phones, network)
        waits, right = waits + drawn, right + is_right
    spans = f"median {np.median(waits):.2f} s, slowest {max(waits):.2f} s"
    teacher.begin("game", "made")
    teacher.do("set-up", seconds=0)
    for command in ("reveal", "go-on"):
        teacher.do(command)
    counted = float(np.percentile(game_round(page, phones), 95))
    return [
        Row("Play it: tap to count, 95th percentile", counted, "s", at_most=0.4),
        Row("taps that were drawn", len(waits), "", at_least=_ROUNDS * pupils),
        Row("rounds with the right C*", right, "", at_least=_ROUNDS),
        Row("tap to arrow, 95th percentile", float(np.percentile(waits, 95)), "s", 1, note=spans),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pupils", type=int, default=100)
    parser.add_argument("--redis", action="store_true", help="keep the room in a local Redis")
    parser.add_argument("--laptop", action="store_true", help="serve as `make run` does")
    chosen = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="largesse-room-")))
        place = {"host": "127.0.0.1", "port": free_port()}
        if chosen.redis:
            place["redis_url"] = stack.enter_context(running_redis(folder)).url
        command = DEVELOPMENT if chosen.laptop else PRODUCTION
        server = stack.enter_context(running_server(folder, command, **place))
        chromium = stack.enter_context(sync_playwright()).chromium
        page = chromium.launch(executable_path=require_chromium()).new_page(viewport=do.LAPTOP)
        rows = measure(server.url, page, chosen.pupils)
    return print_table(
        f"A room of {chosen.pupils}, in {'Redis' if chosen.redis else 'a folder'}", rows
    )


if __name__ == "__main__":
    sys.exit(not main())
