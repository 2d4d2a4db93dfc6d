"""What a task is, and its line to the outside while it runs."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from largesse.compute.coalescence import fits_exactly
from largesse.compute.estimation import effort
from largesse.compute.population.network import Network
from largesse.server.results.coefficients import final_name, solve_memory
from largesse.server.runs.records import Run, update_run
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import Current, VisitorData

_REPORT_SECONDS = 0.25
_BYTES_PER_TIE = 300

Piece = Callable[[Any], ArrayArchive]
Splitter = Callable[[Piece, Sequence[Any]], Iterator[tuple[int, ArrayArchive]]]
PIECES: dict[str, Piece] = {}


def piece(function: Piece) -> Piece:
    """Declare a function for `Job.split`. Workers call no other, whatever a message names."""
    PIECES[piece_name(function)] = function
    return function


def piece_name(function: Piece) -> str:
    return f"{function.__module__}.{function.__qualname__}"


def split_in_process(function: Piece, items: Sequence[Any]) -> Iterator[tuple[int, ArrayArchive]]:
    return enumerate(map(function, items))


class RunEndedError(Exception):
    """The run was canceled or given up from outside, so its job should stop."""


class Job:
    def __init__(self, run: Run, splitter: Splitter = split_in_process) -> None:
        self._splitter = splitter
        self.run, self.params, self.visitor_data = run, run.params, VisitorData(run.owner)
        self._reported = self._published = -_REPORT_SECONDS

    def progress(self, stage: str, fraction: float) -> None:
        if stage != self.run.stage or time.monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._update(stage=stage, fraction=min(max(float(fraction), 0.0), 1.0))

    @property
    def due(self) -> bool:
        """Whether the page is ready for another partial output."""
        return time.monotonic() - self._published >= _REPORT_SECONDS

    def publish(self, output: ArrayArchive) -> None:
        """Replace the run's output. Each one is whole, so a missed one costs nothing."""
        store().put("runs", f"{self.run.id}.output", output.pack())
        self._update(revision=self.run.revision + 1)
        self._published = time.monotonic()

    def stream(self, stage: str, reports: Iterable[tuple[float, dict[str, Any]]]) -> None:
        """Publish (share done, facts so far) as often as the page can use them, and the last."""
        self.progress(stage, 0.0)
        facts: dict[str, Any] = {}
        for fraction, facts in reports:
            self.progress(stage, fraction)
            if self.due:
                self.publish(ArrayArchive(facts))
        self.publish(ArrayArchive(facts))

    @property
    def has_helpers(self) -> bool:
        """Whether `split` reaches other processes."""
        return self._splitter is not split_in_process

    def split(self, function: Piece, items: Sequence[Any]) -> Iterator[tuple[int, ArrayArchive]]:
        """Each item's place and `function(item)`, once, as they arrive from whoever is idle.

        `function` is declared with `@piece`, and may be called twice for an item. Items are JSON.
        """
        if PIECES.get(piece_name(function)) is not function:
            raise TypeError(f"{piece_name(function)} is not declared with @piece.")
        # A task must see the same items on one machine as on several.
        return self._splitter(function, json.loads(json.dumps(items))) if items else iter(())

    def restore(self, settings: dict[str, Any], runs: dict[str, Any]) -> None:
        self._update(restores={"settings": settings, "runs": runs})

    def _update(self, **changes: Any) -> None:
        attempt = self.run.attempts
        self.run = update_run(self.run.id, ("running",), **changes)
        if self.run.status != "running" or self.run.attempts != attempt:
            raise RunEndedError


@dataclass(frozen=True)
class JobNeeds:
    """Rough needs, for the queue. The `solve_` parts lapse once `solves` is in the cache."""

    seconds: float
    memory: float = 0.0
    solves: str | None = None
    solve_seconds: float = 0.0
    solve_memory: float = 0.0


def needs_on(network: Network, seconds: float) -> JobNeeds:
    """The needs of `seconds` of work that starts from a network's coefficients."""
    memory = _BYTES_PER_TIE * network.tie_count
    exact_seconds = (network.node_count / 1000) ** 3
    solve_seconds = exact_seconds if fits_exactly(network) else effort.seconds_needed(network)
    return JobNeeds(seconds, memory, final_name(network), solve_seconds, solve_memory(network))


@dataclass(frozen=True)
class Task:
    """`estimate` also checks the parameters, so that a bad request is refused before it queues.

    `salvage` gives what a run that is being canceled has found so far, if that is worth keeping.
    """

    estimate: Callable[[VisitorData, dict[str, Any]], JobNeeds]
    work: Callable[[Job], Current | None]
    salvage: Callable[[Run], Current | None] = lambda run: None
