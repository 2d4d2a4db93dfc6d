"""A class of 100 against the production server on loopback: alone, beside a large job, through
crashes, and for 1,000 jobs. The simulated visitors share the machine's cores with the server."""

import argparse
import itertools
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from benchmarks.support.classroom import Host, Seat, page_timer, sampled, spread
from benchmarks.support.pupil import Pupil, Traffic, insisting
from benchmarks.support.timing import Row, print_table
from tests.serving import eventually
from tests.visitor import ENDLESS, Visitor

_MOST_LARGE_JOBS = 10


class Lesson:
    def __init__(self, host: Host, chosen: argparse.Namespace) -> None:
        self.host, self.chosen, self.traffic = host, chosen, Traffic()
        self._seeds = itertools.count(1)
        # Its onlooker arrives now, since it could not during an outage.
        self._time_page = page_timer(host.url, self.traffic)
        self.pupils = [Pupil(host.url, self.traffic) for _ in range(chosen.visitors)]

    def newcomer(self, link: str | None = None) -> Pupil:
        pupil = Pupil(self.host.url, self.traffic)
        pupil.arrive(link)
        return pupil

    def seats(self) -> list[Seat]:
        """Give every pupil a network that the server has not seen."""
        seats = [
            Seat(pupil, seed, self.host.folder / f"class-{seed}.txt")
            for pupil, seed in zip(self.pupils, self._seeds, strict=False)
        ]
        for seat in seats:
            seat.work_out()
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(Seat.prepare, seats))
        return seats

    def _requests(self, *, outages: bool = False) -> list[Row]:
        """What the traffic since the last call came to."""
        seconds, errors, lost = (each.copy() for each in vars(self.traffic).values())
        for each in vars(self.traffic).values():
            each.clear()
        failed = errors if outages else errors + lost
        rows = [Row("failed requests", len(failed), "", 0, note=" ".join(failed[:1])[:200])]
        if outages:
            return [*rows, Row("requests that met an outage", len(lost), "")]
        note = f"of {len(seconds):,}; slowest {max(seconds):.2f} s"
        return [*rows, Row("a request, 95th percentile", _p95(seconds), "s", 1, note=note)]

    def arrival(self) -> list[Row]:
        def arrive(pupil: Pupil) -> float:
            began = time.monotonic()
            pupil.arrive(scripts=True)
            return time.monotonic() - began

        waits = spread([partial(arrive, pupil) for pupil in self.pupils], self.chosen.window)
        return [
            Row("first visit with scripts, 95th percentile", _p95(waits), "s"),
            *self._requests(),
        ]

    def _optimize(self, seats: list[Seat], *, outages: bool = False) -> list[Row]:
        self.traffic.seconds.clear()
        with sampled(self.host.megabytes, 1) as memory, sampled(self._time_page, 1) as pages:
            endings = spread([seat.optimize for seat in seats], self.chosen.window)
        counts, waits = Counter(how for how, _ in endings), [wait for _, wait in endings]
        right, bad = counts.pop("right", 0), counts.pop("wrong", 0) + counts.pop("hung", 0)
        spans = f"median {np.median(waits):.2f} s, slowest {max(waits):.2f} s"
        slowest = f"slowest {max(pages):.2f} s"
        return [
            Row("right answers", right, "", at_least=None if outages else len(seats)),
            Row("ended with a message", counts.total(), "", note=" ".join(counts)),
            Row("wrong or hung", bad, "", 0),
            Row("click to result, 95th pct", _p95(waits), "s", None if outages else 10, note=spans),
            Row("a whole page, 95th pct", _p95(pages), "s", None if outages else 1, note=slowest),
            Row("peak memory", max(memory), "MB", 3000),
            *self._requests(outages=outages),
        ]

    def alone(self) -> list[Row]:
        return self._optimize(self.seats())

    def large(self) -> list[Row]:
        seats, researcher, over = self.seats(), self.newcomer(), threading.Event()

        def research() -> list[tuple[str, float]]:
            """One large job after another, so that the class never has the server to itself."""
            endings: list[tuple[str, float]] = []
            while not over.is_set() and len(endings) < _MOST_LARGE_JOBS:
                researcher.go_to("/network")
                researcher.generate(self.chosen.large_nodes, len(endings))
                researcher.go_to("/")
                started.set()
                state = researcher.start("optimize")
                endings.append((state["status"], state.get("seconds", 0)))
            return endings

        started = threading.Event()
        with ThreadPoolExecutor(1) as thread:
            researching = thread.submit(research)
            try:
                eventually(lambda: researching.done() or (started.is_set() and self._jobs()))
                rows = self._optimize(seats)
            finally:
                over.set()
            statuses, seconds = zip(*researching.result(), strict=True)
        name, note = f"{self.chosen.large_nodes:,}-node jobs done", f"slowest {max(seconds):.0f} s"
        return [*rows, Row(name, statuses.count("done"), "", at_least=len(statuses), note=note)]

    def _jobs(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return self.host.server.jobs()
        return []

    def crashes(self) -> list[Row]:
        seats, links = self.seats(), []
        for seat in seats[:10]:
            seat.optimize()
            links.append((seat, seat.pupil.link()))
        # A pupil's job is over too soon to aim at, so one that never ends is killed.
        victim = Visitor(self.host.url)
        victim.generate(nodes=150)
        eventually(lambda: not self._jobs())
        doomed = victim.wait_for(victim.start("optimize", **ENDLESS), "running")
        (job,) = self._jobs()

        def sabotage() -> int:
            time.sleep(0.15 * self.chosen.window)
            job.kill()
            time.sleep(0.15 * self.chosen.window)
            # The worst one to lose: the web worker whose child runs the queue.
            self.host.server.dispatcher().parent().kill()
            time.sleep(0.35 * self.chosen.window)
            left = self.host.stop()
            self.host.start()
            return left

        with ThreadPoolExecutor(1) as thread:
            sabotaging = thread.submit(sabotage)
            rows = self._optimize(seats, outages=True)
            left = sabotaging.result()
        told = "was killed" in insisting(lambda: victim.finish(doomed))["message"]
        opened = sum(seat.is_shown_by(self.newcomer(link)) for seat, link in links)
        stored = f"{sum(link.startswith('s1.') for _, link in links)} kept on the server"
        return [
            *rows,
            Row("killed jobs that said so", told, "", at_least=1),
            Row("processes left at the restart", left, "", 0),
            Row("earlier links that show their answer", opened, "", None, len(links), stored),
        ]

    def endurance(self) -> list[Row]:
        seats, endings, memory = self.seats()[:4], Counter[str](), []
        each = max(1, self.chosen.jobs // (10 * len(seats)))
        before = len(eventually(lambda: not self._jobs() and self.host.processes()))

        def repeat(seat: Seat) -> list[str]:
            return [seat.optimize()[0] for _ in range(each)]

        began = time.monotonic()
        for _ in range(10):
            for ended in spread([partial(repeat, seat) for seat in seats], 0):
                endings.update(ended)
            eventually(lambda: not self._jobs())
            memory.append((self.host.megabytes(), self.host.megabytes("Pss_Anon")))
            if time.monotonic() - began > 900:
                break
        took = f"in {time.monotonic() - began:.0f} s"
        total, own = zip(*memory, strict=True)
        return [
            Row("right answers", endings["right"], "", None, 10 * each * len(seats), took),
            Row("processes gained", len(self.host.processes()) - before, "", 0),
            _growth("memory, last tenth over second", total),
            _growth("the same without mapped files", own),
            *self._requests(),
        ]


def _growth(name: str, megabytes: tuple[float, ...]) -> Row:
    course = " ".join(f"{reading:.0f}" for reading in megabytes)
    return Row(name, megabytes[-1] / megabytes[:2][-1], "", 1.05, note=f"{course} MB")


def _p95(values: list[float]) -> float:
    return float(np.percentile(values, 95))


SCENARIOS: dict[str, tuple[str, Callable[[Lesson], list[Row]]]] = {
    "alone": ("Everyone optimizes", Lesson.alone),
    "large": ("Beside a large job", Lesson.large),
    "crashes": ("A job and a web worker killed, then a restart", Lesson.crashes),
    "endurance": ("Job after job", Lesson.endurance),
}


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SCENARIOS, nargs="+", default=list(SCENARIOS))
    parser.add_argument("--visitors", type=int, default=100)
    parser.add_argument("--window", type=float, default=30, help="seconds that the clicks span")
    parser.add_argument("--large-nodes", type=int, default=4000)
    parser.add_argument("--jobs", type=int, default=1000)
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="largesse-load-") as folder, threadpool_limits(1):
        host = Host(Path(folder))
        host.start()
        try:
            lesson = Lesson(host, chosen)
            lesson.newcomer()
            met = [print_table(f"{chosen.visitors} visitors arrive", lesson.arrival())]
            for title, scenario in map(SCENARIOS.__getitem__, chosen.only):
                met.append(print_table(title, scenario(lesson)))
        finally:
            left = host.stop()
        rows = [Row("processes left", left, "", 0), Row("tracebacks", host.tracebacks, "", 0)]
        return print_table("After SIGTERM", rows) and all(met)


if __name__ == "__main__":
    sys.exit(not main())
