"""The web server's watch over the line: places, lost workers, and waking idle slots."""

import logging
import threading
import time
from contextlib import suppress

from server.cluster.broker import wake_slots
from server.cluster.claims import CLAIMING, Line, claimed_runs, live_claims
from server.cluster.spreading import wants_help
from server.errors import MissingError, StoreError
from server.jobs.admission import Ticket, announce_order
from server.jobs.local.processes import retry_or_fail
from server.runs.records import end_run, load_run, update_run
from server.storage.redis_locks import ANY_WORKER
from server.storage.store import store

NO_WORKER_STAGE = "Waiting for a worker to start"
_PAUSE = 0.5
_log = logging.getLogger(__name__)


class Monitor:
    """Every step can be repeated, so each web process runs one."""

    def __init__(self, patience: float = 30.0) -> None:
        self._line, self._patience = Line(), patience
        self._stranded: dict[str, float] = {}

    def turn(self) -> None:
        claims, staffed = live_claims(), ANY_WORKER.is_held()
        waiting = [each for each in self._line.waiting(claims) if self._keep(each.ticket, staffed)]
        order = [demand.ticket.run for demand in waiting]
        now = time.monotonic()
        self._stranded = {run: self._stranded.get(run, now) for run in order if not staffed}
        for run, since in self._stranded.items():
            if now - since >= self._patience:
                message = (
                    "No worker is running to take this job. "
                    "Ask the server's host to start one with `largesse worker`."
                )
                end_run(run, "failed", message)
        for long in {demand.long for demand in waiting}:
            wake_slots(long)
        if any(map(wants_help, claimed_runs(claims))):
            wake_slots(long=True, count=4)
        announce_order(order)

    def _keep(self, ticket: Ticket, staffed: bool) -> bool:
        """Whether an unclaimed ticket still waits. If not, it is freed."""
        with suppress(MissingError):
            run = load_run(ticket.run)
            if run.status == "running":
                with store().lock(CLAIMING):
                    if run.id in claimed_runs(live_claims()):
                        return False
                    if load_run(run.id).status == "running":
                        retry_or_fail(run.id)
                run = load_run(run.id)
            if run.active:
                if staffed == (run.stage == NO_WORKER_STAGE):
                    stage = "Starting" if staffed else NO_WORKER_STAGE
                    update_run(run.id, ("queued",), stage=stage)
                return True
        store().delete("queue", ticket.name)
        return False


def keep_monitoring() -> None:
    def loop() -> None:
        monitor, trouble = Monitor(), ""
        while True:
            try:
                monitor.turn()
                trouble = ""
            except StoreError as error:
                if trouble != str(error):
                    _log.warning("The queue is held up: %s", error)
                trouble = str(error)
            except Exception:
                # Were this thread to end, lost jobs would hang.
                _log.exception("The queue could not be checked")
            time.sleep(_PAUSE)

    threading.Thread(target=loop, name="monitor", daemon=True).start()
