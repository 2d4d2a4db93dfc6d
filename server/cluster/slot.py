"""One place for a job on a worker: a Celery consumer that watches its job from outside."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import FrameType

from compute.limits import MEGABYTE
from server.cluster.broker import LONG, SHORT, TASK, celery_app
from server.cluster.claims import CLAIMING, Claim, Line, live_claims
from server.cluster.spreading import clear_sweep, help_with, wants_help
from server.errors import MissingError, StoreError
from server.jobs.execution import carry_out
from server.jobs.local.processes import JobProcess, exit_with_parent, is_active, retry_or_fail
from server.jobs.scheduling import Demand, startable
from server.runs.records import load_run, update_run
from server.settings import core_count, settings
from server.storage.redis_locks import RENEWAL_SECONDS, Lease, rest_locks_on
from server.storage.store import store

_PAUSE = 0.02
_log = logging.getLogger(__name__)


class _LeasedProcess(JobProcess):
    """A job whose locks last exactly as long as its process."""

    def __init__(self, claim: Claim, threads: int) -> None:
        self.locks, self._killed = Lease(), False
        self.locks.grant()
        work = partial(_work_on_lease, self.locks, help_with if claim.helping else carry_out)
        super().__init__(claim.demand.ticket.run, threads, claim.demand.long, work)

    def kill(self) -> None:
        if not self._killed:
            self._killed = True
            super().kill()
            self.locks.revoke()


def _work_on_lease(lease: Lease, work: Callable[[str], object], run_id: str) -> None:
    rest_locks_on(lease)
    work(run_id)


class Slot:
    def __init__(self, worker: str, number: int) -> None:
        self._worker, self._number, self._line = worker, number, Line()
        self._takes_long = number > 0 or settings().max_running_jobs == 1
        self._busy = self._stopping = False

    def serve(self) -> None:
        signal.signal(signal.SIGTERM, self._stop)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=exit_with_parent, daemon=True).start()
        app = celery_app()

        @app.task(name=TASK)
        def take_jobs() -> None:
            self._take_jobs()

        # Celery's own pool would kill a job without its children, and not see a Cancel in time.
        app.WorkController(
            hostname=f"slot{self._number}@{self._worker}",
            queues=[SHORT, LONG] if self._takes_long else [SHORT],
            pool_cls="solo",
            concurrency=1,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        ).start()

    def _stop(self, number: int, frame: FrameType | None) -> None:
        self._stopping = True
        if not self._busy:
            os._exit(0)

    def _take_jobs(self) -> None:
        self._busy = True
        try:
            while not self._stopping and (claimed := self._claim()):
                self._see_through(*claimed)
        except StoreError as error:
            _log.warning("The queue is held up: %s", error)
        finally:
            self._busy = False
            if self._stopping:
                os._exit(0)

    def _claim(self) -> tuple[Claim, int] | None:
        """The next job that this machine has room for, and how many threads it may use."""
        allowed = settings()
        with store().lock(CLAIMING):
            claims = live_claims()
            solving = {claim.demand.solves for claim in claims} - {None}
            jobs = [each for each in self._line.waiting(claims) if each.solves not in solving]
            tickets = [claim.demand.ticket for claim in claims if not claim.helping]
            sweeps = [
                Demand(ticket, True, ticket.estimate.memory, None)
                for ticket in tickets
                if self._takes_long and wants_help(ticket.run)
            ]
            choices = [each for each in jobs + sweeps if self._takes_long or not each.long]
            here = [claim.demand for claim in claims if claim.worker == self._worker]
            memory = allowed.max_job_memory_mb * MEGABYTE
            chosen = startable(choices, here, allowed.max_running_jobs, memory)
            if not chosen:
                return None
            claim = Claim(self._worker, chosen[0], helping=chosen[0] in sweeps)
            with suppress(MissingError):
                if not claim.helping and load_run(chosen[0].ticket.run).status == "running":
                    retry_or_fail(chosen[0].ticket.run)
            claim.stake()
        return claim, 1 if claim.helping else max(1, core_count() // (len(here) + len(choices)))

    def _see_through(self, claim: Claim, threads: int) -> None:
        ticket = claim.demand.ticket
        try:
            ended = not is_active(ticket.run) or self._watch(claim, threads)
            if claim.helping:
                return
            if ended:
                store().delete("queue", ticket.name)
                clear_sweep(ticket.run)
            elif self._stopping and claim.lease.renew():
                # A planned stop is not held against the job.
                attempts = load_run(ticket.run).attempts - 1
                again = {"stage": "Starting again", "fraction": 0.0, "attempts": attempts}
                update_run(ticket.run, ("running",), status="queued", **again)
        finally:
            claim.lease.revoke()

    def _watch(self, claim: Claim, threads: int) -> bool:
        """Whether the job came to its end here, rather than being left to another worker."""
        process, renewed = _LeasedProcess(claim, threads), time.monotonic()
        if not claim.helping:
            _log.info("Started run %s", process.run_id)
        try:
            while not self._stopping:
                if time.monotonic() - renewed > RENEWAL_SECONDS:
                    if not (claim.lease.renew() and process.locks.renew()):
                        break
                    renewed = time.monotonic()
                if not claim.helping:
                    if process.has_ended():
                        return True
                elif not (process.is_alive() and is_active(process.run_id)):
                    return True
                time.sleep(_PAUSE)
            return False
        finally:
            process.kill()
