"""Runs every ensemble: numbered cases that depend on their number alone, on all cores.

The solvers release the interpreter's lock, so threads serve, which a notebook and a Celery worker
can both start. Each case has one thread, so that its rounding is the same on any machine size.
"""

import math
import threading
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

import numpy as np

from largesse.compute.coalescence.choice import expected_seconds
from largesse.compute.coalescence.memory import available_memory, fits_exactly, memory_needed
from largesse.compute.population.network import Network
from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import variable_name
from largesse.compute.support.threads import one_thread, thread_count
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import counted, duration

# Plain JSON, so that it can come from another machine.
Measurement = dict[str, Any]
# Takes a case's number, and a progress function that raises once the work is canceled.
Measure = Callable[[int, Progress], Measurement]

# A shorter case is mostly Python, for which threads would only queue.
_THREADED_SECONDS = 0.02
# Every case's result is kept, and sent to the page with each update.
_MOST_CASES = 100_000


@dataclass(frozen=True)
class Ensemble:
    """`count` cases, each of which takes about `seconds` on one core, and `memory` bytes."""

    count: int
    seconds: float
    memory: float

    @classmethod
    def like(cls, network: Network, count: int) -> Self:
        """That many exact solves of networks about like this one."""
        network.require_one_way_limit()
        if not fits_exactly(network):
            raise LimitError(
                "This question solves many networks exactly, and this one is beyond the exact "
                f"limit ({variable_name('max_exact_nodes')})."
            )
        return cls(count, expected_seconds(network), memory_needed(network))

    def threads(self, cores: int, memory: float) -> int:
        if self.seconds < _THREADED_SECONDS:
            return 1
        return max(1, min(cores, self.count, int(memory // self.memory)))

    def duration(self, threads: int) -> float:
        return self.seconds * math.ceil(self.count / threads)

    def require_within(self, seconds: float, setting: str, threads: int) -> None:
        """`setting` is the field of the limit that `seconds` comes from."""
        expected = self.duration(threads)
        asked = (
            f"Solving {counted(self.count, 'network')} would take about {duration(expected)} "
            f"on {counted(threads, 'core')}"
        )
        if expected > seconds:
            fitting = min(int(seconds / self.seconds) * threads, _MOST_CASES)
            raise LimitError(
                f"{asked}, above the limit of {duration(seconds)} ({variable_name(setting)}). "
                f"About {fitting:,} would fit."
            )
        if self.count > _MOST_CASES:
            raise LimitError(f"{asked}. The most in one request is {_MOST_CASES:,}.")


def case_generator(seed: int, case: int) -> np.random.Generator:
    return np.random.default_rng([seed, case])


def measurements(
    measure: Measure, ensemble: Ensemble, most_memory: float = math.inf
) -> Generator[tuple[int, Measurement], None, None]:
    """Each case's number and result, as they finish. Leaving the loop cancels the rest."""
    threads = ensemble.threads(thread_count(), min(most_memory, 0.8 * available_memory()))
    with one_thread():
        if threads == 1:
            yield from ((case, measure(case, no_progress)) for case in range(ensemble.count))
        else:
            yield from _in_threads(measure, ensemble.count, threads)


def _in_threads(
    measure: Measure, count: int, threads: int
) -> Generator[tuple[int, Measurement], None, None]:
    canceled, waiting = threading.Event(), iter(range(count))
    running: dict[Future[Measurement], int] = {}

    def stop_if_canceled(stage: str, fraction: float) -> None:
        if canceled.is_set():
            raise CancelledError

    pool = ThreadPoolExecutor(threads)
    try:
        while True:
            for case in islice(waiting, 2 * threads - len(running)):
                running[pool.submit(measure, case, stop_if_canceled)] = case
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        canceled.set()
        pool.shutdown(cancel_futures=True)
