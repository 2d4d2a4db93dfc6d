"""One job in a process of its own, watched from outside so that it can always be stopped."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from compute.limits import variable_name
from server.errors import MissingError, StoreError
from server.jobs.execution import carry_out
from server.runs.records import end_run, load_run, update_run
from server.settings import settings

MOST_ATTEMPTS = 2

Work = Callable[[str], object]


def process_context() -> Any:
    # Jobs are started by a process with one thread and warm kernels, so on Linux it is its own
    # fork server. Forking is unsafe on macOS once its system libraries are loaded.
    if sys.platform == "linux":
        return multiprocessing.get_context("fork")
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    multiprocessing.set_forkserver_preload(["server.jobs.local.processes"])
    return multiprocessing.get_context("forkserver")


class JobProcess:
    def __init__(self, run_id: str, threads: int, yielding: bool, work: Work = carry_out) -> None:
        self.run_id, self._since = run_id, time.monotonic()
        arguments = (run_id, threads, yielding, work)
        self._process = process_context().Process(target=_work, args=arguments)
        self._process.start()

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def has_ended(self) -> bool:
        """Check on the job: stop it if it was canceled or is overdue, and record a death."""
        alive, limit = self._process.is_alive(), settings().max_job_seconds
        if alive and time.monotonic() - self._since > limit:
            message = (
                f"The job was stopped at its time limit of {limit:,.12g} seconds "
                f"({variable_name('max_job_seconds')})."
            )
        elif alive and is_active(self.run_id):
            return False
        else:
            message = "The job's process was killed, perhaps for lack of memory. Start it again."
        self.kill()
        with suppress(StoreError):
            end_run(self.run_id, "failed", message)
        return True

    def kill(self) -> None:
        if self._process.is_alive():
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            self._process.kill()
        self._process.join()
        self._process.close()


def is_active(run_id: str) -> bool:
    try:
        return load_run(run_id).active
    except MissingError:
        return False


def retry_or_fail(run_id: str) -> bool:
    """Put a run that lost its process back in line, unless that has happened before."""
    if load_run(run_id).attempts < MOST_ATTEMPTS:
        return update_run(run_id, status="queued", stage="Starting again", fraction=0.0).active
    end_run(run_id, "failed", "The server was interrupted twice during this job. Start it again.")
    return False


def _work(run_id: str, threads: int, yielding: bool, work: Work) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if yielding and hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    with threadpool_limits(threads):
        work(run_id)


def exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
