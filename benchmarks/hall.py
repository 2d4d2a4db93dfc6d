"""A lecture hall: 1,000 visitors each arrive and then optimize, all within two minutes."""

import argparse
import resource
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

import largesse
from benchmarks.support.classroom import Host, Seat, spread
from benchmarks.support.pupil import Pupil, Traffic
from benchmarks.support.timing import Row, print_table
from largesse.compute.inputs.catalog import sample_network
from largesse.compute.text.verdicts import format_ratio


def _attend(seat: Seat, own_network: bool) -> tuple[str, float, float]:
    """How it ended, the seconds to arrive, and those from the click to the result."""
    began = time.monotonic()
    try:
        seat.pupil.arrive(scripts=True)
        arrived = time.monotonic() - began
        seat.network = seat.pupil.values["current.data"]["network"]
        if own_network:
            seat.prepare()
    except (OSError, KeyError, TypeError):
        return "lost", time.monotonic() - began, np.inf
    how, seconds = seat.optimize()
    return how, arrived, seconds


def _busy_seconds(processes: list[psutil.Process]) -> float:
    return sum(sum(each.cpu_times()[:4]) for each in processes)


def hall(host: Host, chosen: argparse.Namespace) -> list[Row]:
    traffic, opening = Traffic(), largesse.solve(sample_network("karate"), method="rmsprop")
    expected = f" {format_ratio(opening.threshold)} times"
    seats = [
        Seat(Pupil(host.url, traffic), seed, host.folder / f"{seed}.txt", expected)
        for seed in range(chosen.visitors)
    ]
    for seat in seats if chosen.own_networks else ():
        seat.work_out()
    Pupil(host.url, Traffic()).arrive(scripts=True)
    before = _busy_seconds(host.processes()), time.process_time()
    endings = spread([partial(_attend, x, chosen.own_networks) for x in seats], chosen.window)
    server, visitors = _busy_seconds(host.processes()) - before[0], time.process_time() - before[1]
    hows, arrivals, waits = zip(*endings, strict=True)
    counts, failed = Counter(hows), traffic.errors + traffic.unanswered
    arrival, wait = (np.percentile(each, 95, method="higher") for each in (arrivals, waits))
    return [
        Row("right answers", counts.pop("right", 0), "", None, len(seats), " ".join(counts)),
        Row("failed requests", len(failed), "", 0, note=" ".join(failed[:1])[:200]),
        Row("arriving, 95th percentile", arrival, "s", 10),
        Row("click to result, 95th percentile", wait, "s", 10, note=f"slowest {max(waits):.1f} s"),
        Row("the server's processor time for each", 1000 * server / len(seats), "ms"),
        Row("the simulated visitor's own", 1000 * visitors / len(seats), "ms"),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=1000)
    parser.add_argument("--window", type=float, default=120, help="seconds that arrivals span")
    parser.add_argument("--own-networks", action="store_true", help="each makes or uploads one")
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="largesse-hall-") as folder, threadpool_limits(1):
        host = Host(Path(folder))
        host.start()
        # Each visitor keeps a connection.
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        try:
            rows = hall(host, chosen)
        finally:
            host.stop()
    rows.append(Row("tracebacks", host.tracebacks, "", 0))
    return print_table(f"{chosen.visitors:,} visitors within {chosen.window:g} s", rows)


if __name__ == "__main__":
    sys.exit(not main())
