"""The web server's watch over admitted runs: it sends, resends and revokes them."""

import logging
import time
from contextlib import suppress

from largesse.server.cluster.broker import (
    LONG,
    RUN,
    SHORT,
    celery_app,
    put_long_runs_in,
    revoke,
    runs_in_line,
    send,
)
from largesse.server.cluster.heartbeats import ANY_WORKER, beat, is_beating
from largesse.server.errors import MissingError, StoreError
from largesse.server.jobs.admission import Ticket, announce_order, open_tickets
from largesse.server.jobs.execution import retry_or_fail
from largesse.server.jobs.scheduling import Turns, demand_of
from largesse.server.runs.records import end_run, load_run, update_run
from largesse.server.storage.store import store

# After an outage of Redis, Celery can take half of this to connect again.
_PATIENCE_SECONDS = 60
_NO_WORKER_STAGE = "Waiting for a worker to start"
_NO_WORKER = (
    "No worker is running to take this job. "
    "Ask the server's host to start one with `largesse worker`."
)
_turns = Turns()
_log = logging.getLogger(__name__)


def send_if_silent(ticket: Ticket) -> None:
    """A run without a heartbeat is new, or has lost its message or its worker."""
    if is_beating(ticket.run) or not beat(ticket.run):
        return
    if load_run(ticket.run).status != "running" or retry_or_fail(ticket.run):
        demand = demand_of(ticket, lambda name: store().has("cache", name))
        task = celery_app().signature(RUN, (ticket.run, demand.memory, demand.long))
        send(task, ticket.run, LONG if demand.long else SHORT)


def check_runs(stranded: dict[str, float]) -> None:
    """`stranded` notes when a run first found no worker. Every web process may check at once."""
    line, staffed = runs_in_line(), is_beating(ANY_WORKER)
    tickets, waiting, running = open_tickets(), {}, []
    for ticket in sorted(tickets, key=lambda ticket: ticket.created):
        with suppress(MissingError):
            run = load_run(ticket.run)
            if run.active:
                if run.id in line:
                    waiting[run.id] = ticket
                    beat(run.id)
                elif run.status == "running":
                    running.append(ticket)
                send_if_silent(ticket)
                if run.status == "queued" and staffed == (run.stage == _NO_WORKER_STAGE):
                    stage = "Starting" if staffed else _NO_WORKER_STAGE
                    update_run(run.id, ("queued",), stage=stage)
                if time.time() - stranded.get(run.id, time.time()) >= _PATIENCE_SECONDS:
                    end_run(run.id, "failed", _NO_WORKER)
                continue
            if run.status != "done":
                revoke(run.id)
        store().delete("queue", ticket.name)
    since = {run: stranded.get(run, time.time()) for run in waiting if not staffed}
    stranded.clear()
    stranded.update(since)
    put_long_runs_in([ticket.run for ticket in _turns.order(waiting.values(), running)])
    announce_order([run for run in runs_in_line() if run in waiting])


def keep_checking() -> None:
    stranded: dict[str, float] = {}
    trouble = ""
    while True:
        try:
            check_runs(stranded)
            trouble = ""
        # Were this loop to end, lost runs would hang.
        except Exception as error:
            if trouble != (trouble := str(error)):
                unforeseen = not isinstance(error, StoreError)
                _log.warning("The queue is held up: %s", error, exc_info=unforeseen)
        time.sleep(0.25)
