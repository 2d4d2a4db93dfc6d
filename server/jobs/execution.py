"""Carries out one run and records how it ended."""

import logging
import time
from contextlib import suppress

import networkx as nx

from largesse.compute import coalescence, estimation, experiments, simulation
from largesse.compute.drawing import large_layout
from largesse.compute.drawing.layout import stress_layout
from largesse.compute.solving.solve import solve
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.limits import variable_name
from largesse.server.errors import StoreError
from largesse.server.jobs.admission import payer_for
from largesse.server.runs.job import Job, RunEndedError, Splitter, split_in_process
from largesse.server.runs.records import end_run, load_run, update_run
from largesse.server.settings import settings
from largesse.server.storage.payers import payer
from largesse.server.tasks import TASKS

_MOST_ATTEMPTS = 2
_log = logging.getLogger(__name__)


def carry_out(run_id: str, splitter: Splitter = split_in_process) -> str:
    """The function behind the background callback."""
    attempts = load_run(run_id).attempts + 1
    run = update_run(
        run_id, ("created", "queued"), status="running", started=time.time(), attempts=attempts
    )
    if run.status != "running" or run.attempts != attempts:
        return run_id
    before = payer.set(payer_for(run))
    try:
        end_run(run_id, "done", selects=TASKS[run.task].work(Job(run, splitter)), fraction=1.0)
    except RunEndedError:
        pass
    except LargesseError as error:
        _fail(run_id, str(error))
    except MemoryError:
        _fail(run_id, "The server ran out of memory for this job.")
    except Exception:
        _log.exception("Run %s of task %s failed", run_id, run.task)
        _fail(run_id, "The job failed on an error in Largesse. The server's log has the details.")
    finally:
        payer.reset(before)
    return run_id


def record_death(run_id: str, overdue: bool) -> None:
    """Fail a run whose process is gone, unless it had ended before."""
    stopped = (
        f"The job was stopped at its time limit of {settings().max_job_seconds:,.12g} seconds "
        f"({variable_name('max_job_seconds')})."
    )
    killed = "The job's process was killed, perhaps for lack of memory. Start it again."
    _fail(run_id, stopped if overdue else killed)


def retry_or_fail(run_id: str) -> bool:
    """Put a run that lost its process back in line, unless that has happened before."""
    if load_run(run_id).attempts < _MOST_ATTEMPTS:
        return _queue_again(run_id)
    end_run(run_id, "failed", "The server was interrupted twice during this job. Start it again.")
    return False


def hand_back(run_id: str) -> None:
    """Put a run back in line before a planned stop, which is not held against it."""
    _queue_again(run_id, attempts=load_run(run_id).attempts - 1)


def _queue_again(run_id: str, **changes: int) -> bool:
    again = {"status": "queued", "stage": "Starting again", "fraction": 0.0}
    return update_run(run_id, ("running",), **again, **changes).active


def _fail(run_id: str, message: str) -> None:
    # With the disk full even this fails; the queue then reports the run as lost.
    with suppress(StoreError):
        end_run(run_id, "failed", message)


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no job has to."""
    coalescence.warm_up()
    simulation.warm_up()
    experiments.warm_up()
    estimation.warm_up()
    stress_layout(solve(nx.path_graph(5), method="rmsprop").allocation.network.adjacency)
    large_layout.warm_up()
