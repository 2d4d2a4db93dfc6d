"""How pages begin a run."""

from typing import Any

from server.runs import Run, create_run, load_run
from server.shelf import Shelf
from server.tasks import TASKS
from server.worker import carry_out


def start_run(owner: str, task: str, params: dict[str, Any], at_once_below: float = 0.0) -> Run:
    """A new run for the browser to launch, or a finished one if it takes under so many seconds."""
    estimate = TASKS[task].estimate(Shelf(owner), params)
    run = create_run(owner, task, params)
    if estimate.seconds + estimate.solve_seconds < at_once_below:
        return load_run(carry_out(run.id))
    return run
