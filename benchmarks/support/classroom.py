"""A production server on loopback, a class that uses it, and gauges on both."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import psutil

import largesse
from benchmarks.support.pupil import OUTAGE, Pupil, Traffic, insisting
from benchmarks.support.releases import CHECKOUT
from largesse.compute.text.verdicts import format_ratio
from tests.serving import PRODUCTION, RELEASED_PRODUCTION, free_port, is_alive, running_server

NODES = 100


class Host:
    """One address and one data folder, across restarts. It serves the code in `checkout`."""

    def __init__(self, folder: Path, checkout: Path = CHECKOUT) -> None:
        command = PRODUCTION if checkout == CHECKOUT else RELEASED_PRODUCTION
        self._command = ("env", f"PYTHONPATH={checkout}", *command)
        self.folder, self._port, self._running = folder, free_port(), ExitStack()
        self.url = f"http://127.0.0.1:{self._port}"
        self.tracebacks = 0

    def start(self) -> None:
        serving = running_server(self.folder, self._command, host="127.0.0.1", port=self._port)
        self.server = self._running.enter_context(serving)

    def stop(self) -> int:
        """Send SIGTERM, and count the processes that outlive the server's own."""
        family = self.processes()
        with self._running, suppress(psutil.NoSuchProcess):
            self.server.process.terminate()
            self.server.process.wait(30)
            family = [each for each in family if is_alive(each)]
        self.tracebacks += self.server.log.read_text().count("Traceback")
        return len(family)

    def processes(self) -> list[psutil.Process]:
        with suppress(psutil.NoSuchProcess):
            return [self.server.process, *self.server.process.children(recursive=True)]
        return []

    def megabytes(self, kind: str = "Pss") -> float:
        """Summed PSS, which counts a page once however many processes share it.

        "Pss_Anon" leaves out mapped libraries, whose share moves as other programs come and go.
        """
        total = 0
        for process in self.processes():
            # A process may end, or be a zombie, by the time that it is read.
            with suppress(OSError, IndexError):
                summary = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
                total += 1024 * int(summary.split(f"\n{kind}:")[1].split()[0])
        return total / 1e6


@dataclass
class Seat:
    """A pupil with a network of their own. Even seeds generate it, and odd ones upload it."""

    pupil: Pupil
    seed: int
    file: Path
    expected: str = ""
    network: str = ""

    def work_out(self) -> None:
        graph = nx.barabasi_albert_graph(NODES, 3, seed=self.seed)
        nx.write_edgelist(graph, self.file, data=False)
        network = largesse.read_network(self.file) if self.seed % 2 else graph
        solution = largesse.solve(network, method="rmsprop")
        self.expected = f" {format_ratio(solution.threshold)} times"

    def prepare(self) -> None:
        self.pupil.go_to("/network")
        if self.seed % 2:
            state = self.pupil.upload(self.file.name, self.file.read_bytes())
        else:
            state = self.pupil.generate(NODES, self.seed)
        self.network = state["selects"]["network"]
        self.pupil.go_to("/")

    def is_shown_by(self, pupil: Pupil) -> bool:
        return self.expected in str(pupil.values.get("answer.children"))

    def optimize(self) -> tuple[str, float]:
        """How it ended (right, wrong, hung, or the message shown), and the seconds it took."""
        clicked = time.monotonic()
        try:
            state = insisting(lambda: self.pupil.start("optimize"))
        except (OSError, KeyError):
            return "wrong", time.monotonic() - clicked
        if state["status"] != "done":
            return state["message"] or "hung", time.monotonic() - clicked
        right = state["selects"]["network"] == self.network and self.is_shown_by(self.pupil)
        return "right" if right else "wrong", time.monotonic() - clicked


def spread(actions: Sequence[Callable[[], Any]], seconds: float) -> list[Any]:
    """Begin the actions at even steps over `seconds`, whether or not earlier ones have ended."""
    began = time.monotonic()

    def on_time(place: int) -> Any:
        time.sleep(max(0, began + seconds * place / len(actions) - time.monotonic()))
        return actions[place]()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(on_time, range(len(actions))))


@contextmanager
def sampled(measure: Callable[[], float], pause: float) -> Iterator[list[float]]:
    """Readings taken in the background while the block runs."""
    readings: list[float] = []
    ended = threading.Event()

    def loop() -> None:
        while not readings or not ended.wait(pause):
            with suppress(*OUTAGE):
                readings.append(measure())
            if ended.is_set():
                return

    with ThreadPoolExecutor(1) as thread:
        sampling = thread.submit(loop)
        try:
            yield readings
        finally:
            ended.set()
        sampling.result()


def page_timer(url: str, traffic: Traffic) -> Callable[[], float]:
    """Times a change to the Optimize page: its layout and every drawing, one after another."""
    onlooker = Pupil(url, traffic)
    onlooker.arrive()

    def measure() -> float:
        began = time.monotonic()
        onlooker.go_to("/")
        return time.monotonic() - began

    return measure
