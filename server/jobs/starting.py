"""How pages begin a run."""

from typing import Any

from largesse.compute.coalescence import memory
from largesse.server.jobs.execution import carry_out
from largesse.server.runs.records import Run, create_run, load_run
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import TASKS


def start_run(owner: str, task: str, params: dict[str, Any], at_once_below: float = 0.0) -> Run:
    """A new run for the browser to launch, or a finished one if it takes under so many seconds."""
    estimate = TASKS[task].estimate(VisitorData(owner), params)
    run = create_run(owner, task, params)
    is_quick = estimate.seconds + estimate.solve_seconds < at_once_below
    if is_quick and estimate.solve_memory <= memory.available_memory():
        return load_run(carry_out(run.id))
    return run
