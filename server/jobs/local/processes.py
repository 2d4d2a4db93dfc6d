"""One job in a process of its own, watched from outside so that it can always be stopped."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from largesse.compute.support.threads import thread_count
from largesse.server.errors import MissingError
from largesse.server.jobs.execution import carry_out, record_death
from largesse.server.runs.records import load_run
from largesse.server.settings import settings


def process_context() -> Any:
    # Jobs are started by a process with one thread and warm kernels, so on Linux it is its own
    # fork server. Forking is unsafe on macOS once its system libraries are loaded.
    if sys.platform == "linux":
        return multiprocessing.get_context("fork")
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    multiprocessing.set_forkserver_preload(["largesse.server.jobs.local.processes"])
    return multiprocessing.get_context("forkserver")


class JobProcess:
    def __init__(self, run_id: str, threads: int, yielding: bool) -> None:
        self.run_id, self._since = run_id, time.monotonic()
        self._process = process_context().Process(target=_work, args=(run_id, threads, yielding))
        self._process.start()

    def has_ended(self) -> bool:
        """Check on the job: stop it if it was canceled or is overdue, and record a death."""
        alive = self._process.is_alive()
        overdue = alive and time.monotonic() - self._since > settings().max_job_seconds
        if alive and not overdue and _is_active(self.run_id):
            return False
        self.kill()
        record_death(self.run_id, overdue)
        return True

    def kill(self) -> None:
        if self._process.is_alive():
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            self._process.kill()
        self._process.join()
        self._process.close()


def _is_active(run_id: str) -> bool:
    try:
        return load_run(run_id).active
    except MissingError:
        return False


def _work(run_id: str, threads: int, yielding: bool) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if yielding and hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # After a fork, any new limit starts OpenBLAS's threads, which spin for longer than a small job.
    if threads != thread_count():
        threadpool_limits(threads)
    carry_out(run_id)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
