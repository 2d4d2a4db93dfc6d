"""How pages begin a run."""

import time
from collections import deque
from typing import Any

from largesse.compute.coalescence import memory
from largesse.server.jobs.execution import carry_out
from largesse.server.runs.records import Run, create_run, load_run
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import TASKS

# A process of its own costs a tiny job many times its work, which a crowd cannot spare.
_TINY_SECONDS, _CROWD, _CROWD_SECONDS = 0.05, 5, 5
_latest: deque[tuple[str, float]] = deque(maxlen=8)


def _is_crowded(owner: str) -> bool:
    """Whether many visitors have just started something in this process."""
    _latest.append((owner, now := time.monotonic()))
    return len({who for who, at in _latest.copy() if now - at < _CROWD_SECONDS}) >= _CROWD


def start_run(owner: str, task: str, params: dict[str, Any], at_once_below: float = 0.0) -> Run:
    """A new run for the browser to launch, or a finished one if it takes under so many seconds."""
    estimate = TASKS[task].estimate(VisitorData(owner), params)
    run = create_run(owner, task, params)
    if _is_crowded(owner):
        at_once_below = max(at_once_below, _TINY_SECONDS)
    is_quick = estimate.seconds + estimate.solve_seconds < at_once_below
    if is_quick and estimate.solve_memory <= memory.available_memory():
        return load_run(carry_out(run.id))
    return run
