"""Progress that never goes backwards, however a solve is divided or restarted."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from largesse.compute.support.types import Progress

STAGE = "Computing coalescence times"
SECONDS_BETWEEN_REPORTS = 0.1

Result = TypeVar("Result")


class Meter:
    """Maps the progress of the current phase onto its share of the whole."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._fraction = self._start = self._end = 0.0
        self._report()

    def phase(self, share: float) -> None:
        """Begin a phase that takes `share` of whatever is left."""
        self._start = self._fraction
        self._end = self._start + share * (1 - self._start)

    def reach(self, done: float) -> None:
        """The current phase is `done` finished, from 0 to 1."""
        reached = self._start + min(done, 1.0) * (self._end - self._start)
        self._fraction = max(self._fraction, reached)
        if time.monotonic() - self._reported_at >= SECONDS_BETWEEN_REPORTS:
            self._report()

    def during(self, call: Callable[[], Result], expected_seconds: float) -> Result:
        """Fill the current phase by the clock while one opaque `call` runs without the GIL."""
        if expected_seconds < SECONDS_BETWEEN_REPORTS:
            result = call()
        else:
            began = time.monotonic()
            with ThreadPoolExecutor(1) as pool:
                future = pool.submit(call)
                while not wait([future], SECONDS_BETWEEN_REPORTS).done:
                    self.reach(1 - 0.25 ** ((time.monotonic() - began) / expected_seconds))
            result = future.result()
        self.reach(1)
        return result

    def finish(self) -> None:
        self._fraction = 1.0
        self._report()

    def _report(self) -> None:
        self._reported_at = time.monotonic()
        self._progress(STAGE, float(self._fraction))
