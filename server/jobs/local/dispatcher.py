"""The one process per data folder that starts queued jobs and sees each to its end."""

import gc
import logging
import signal
import sys
import time
from contextlib import suppress
from types import FrameType

import psutil
from threadpoolctl import threadpool_limits

from largesse.compute.support.limits import MEGABYTE
from largesse.compute.support.threads import core_count
from largesse.server.errors import MissingError, StoreError
from largesse.server.jobs.admission import Ticket, announce_order, open_ticket
from largesse.server.jobs.execution import retry_or_fail, warm_up
from largesse.server.jobs.local.processes import JobProcess
from largesse.server.jobs.scheduling import Demand, Turns, demand_of, startable
from largesse.server.runs.records import load_run
from largesse.server.settings import settings
from largesse.server.storage.quota import saved_bytes
from largesse.server.storage.store import store

_BUSY_PAUSE, _IDLE_PAUSE = 0.015, 0.04
_log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self) -> None:
        self._waiting: dict[str, Ticket] = {}
        self._running: dict[str, tuple[Demand, JobProcess]] = {}
        self._announced: list[str] | None = None
        self._pruned = 0.0
        self._turns = Turns()
        self.stopping = False

    def turn(self) -> None:
        for name, (_, process) in list(self._running.items()):
            if process.has_ended():
                del self._running[name]
                store().delete("queue", name)
        self._take_new_tickets()
        self._drop_ended_tickets()
        self._start_jobs()
        order = [ticket.run for ticket in self._in_order()]
        if order != self._announced:
            announce_order(order)
            self._announced = order

    def serve(self, parent: psutil.Process) -> None:
        while not self.stopping and _is_alive(parent):
            try:
                self.turn()
            except (StoreError, OSError) as error:
                _log.warning("The queue is held up: %s", error)
                time.sleep(1)
            time.sleep(_BUSY_PAUSE if self._running else _IDLE_PAUSE)
        # Their tickets stay, so the next dispatcher starts them again.
        for _, process in self._running.values():
            process.kill()

    def _in_order(self) -> list[Ticket]:
        running = [demand.ticket for demand, _ in self._running.values()]
        return self._turns.order(self._waiting.values(), running)

    def _take_new_tickets(self) -> None:
        for name in set(store().names("queue")) - self._waiting.keys() - self._running.keys():
            if ticket := open_ticket(name):
                self._waiting[name] = ticket
                with suppress(StoreError):
                    if load_run(ticket.run).status == "running":
                        retry_or_fail(ticket.run)

    def _drop_ended_tickets(self) -> None:
        if time.monotonic() - self._pruned < 0.5:
            return
        self._pruned = time.monotonic()
        for name, ticket in list(self._waiting.items()):
            with suppress(MissingError):
                if load_run(ticket.run).active:
                    continue
            del self._waiting[name]
            store().delete("queue", name)

    def _start_jobs(self) -> None:
        allowed = settings()
        if not self._waiting or len(self._running) >= allowed.max_running_jobs:
            return
        waiting = [
            demand_of(ticket, lambda name: store().has("cache", name))
            for ticket in self._in_order()
        ]
        running = [demand for demand, _ in self._running.values()]
        memory = allowed.max_job_memory_mb * MEGABYTE
        for demand in startable(waiting, running, allowed.max_running_jobs, memory):
            rivals = len(self._running) + len(self._waiting) - 1
            threads = max(1, core_count() // (rivals + 1))
            # A forked job inherits the count, and need not go through the whole store itself.
            saved_bytes()
            process = JobProcess(demand.ticket.run, threads, yielding=demand.long)
            self._running[demand.ticket.name] = demand, process
            del self._waiting[demand.ticket.name]


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def main(parent_id: int) -> None:
    parent, dispatcher = psutil.Process(parent_id), Dispatcher()

    def stop(number: int, frame: FrameType | None) -> None:
        dispatcher.stopping = True

    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    with threadpool_limits(1):
        warm_up()
        # Otherwise each job's first collection would copy every page that it inherited.
        gc.freeze()
        with store().lock("dispatcher"):
            dispatcher.serve(parent)


if __name__ == "__main__":
    main(int(sys.argv[1]))
