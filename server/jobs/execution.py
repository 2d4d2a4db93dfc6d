"""Carries out one run and records how it ended."""

import logging
import time
from contextlib import suppress

import networkx as nx

from compute import coalescence, experiments, simulation, solve
from compute.drawing.layout import stress_layout
from compute.errors import LargesseError
from server.errors import StoreError
from server.runs.job import Job, RunEndedError
from server.runs.records import end_run, load_run, update_run
from server.tasks import TASKS

_log = logging.getLogger(__name__)


def carry_out(run_id: str) -> str:
    """The function behind the background callback."""
    attempts = load_run(run_id).attempts + 1
    run = update_run(
        run_id, ("created", "queued"), status="running", started=time.time(), attempts=attempts
    )
    if run.status != "running" or run.attempts != attempts:
        return run_id
    try:
        end_run(run_id, "done", selects=TASKS[run.task].work(Job(run)), fraction=1.0)
    except RunEndedError:
        pass
    except LargesseError as error:
        _fail(run_id, str(error))
    except MemoryError:
        _fail(run_id, "The server ran out of memory for this job.")
    except Exception:
        _log.exception("Run %s of task %s failed", run_id, run.task)
        _fail(run_id, "The job failed on an error in Largesse. The server's log has the details.")
    return run_id


def _fail(run_id: str, message: str) -> None:
    # With the disk full even this fails; the queue then reports the run as lost.
    with suppress(StoreError):
        end_run(run_id, "failed", message)


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no job has to."""
    coalescence.warm_up()
    simulation.warm_up()
    experiments.warm_up()
    stress_layout(solve(nx.path_graph(5), method="rmsprop").allocation.network.adjacency)
