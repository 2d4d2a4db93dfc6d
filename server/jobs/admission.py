"""Admission to the queue. A run holds a ticket from then until its job has ended."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from largesse.compute.support.errors import LargesseError, LimitError, ParameterError
from largesse.compute.support.limits import MEGABYTE, variable_name
from largesse.server.errors import MissingError
from largesse.server.runs.job import JobNeeds
from largesse.server.runs.records import Run, end_run, load_run, update_run
from largesse.server.settings import settings
from largesse.server.storage.contract import held_upload_name
from largesse.server.storage.payers import Payer, payer
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import TASKS


@dataclass(frozen=True)
class Ticket:
    run: str
    owner: str
    created: float
    estimate: JobNeeds
    share: str = ""
    address: str = ""

    @property
    def name(self) -> str:
        return f"{self.owner}-{self.run}"


def admit(run: Run) -> Ticket | None:
    """Queue a new run, or fail it with the reason. Asking twice does no harm."""
    if run.status != "created":
        return None
    try:
        ticket = Ticket(run.id, run.owner, run.created, _estimate(run), *payer.get())
        with store().lock("queue"):
            if store().has("queue", ticket.name):
                return None
            _require_room(ticket)
            _hold_upload(run)
            store().put("queue", ticket.name, json.dumps(asdict(ticket)).encode())
    except LargesseError as error:
        end_run(run.id, "failed", str(error))
        return None
    update_run(run.id, ("created",), status="queued")
    return ticket


def _estimate(run: Run) -> JobNeeds:
    try:
        return TASKS[run.task].estimate(VisitorData(run.owner), run.params)
    except (KeyError, TypeError, AttributeError) as error:
        # Links and workspaces bring parameters that no page of ours has put together.
        raise ParameterError(
            "The saved settings of this job are damaged. Start it anew."
        ) from error


def _require_room(ticket: Ticket) -> None:
    allowed, names = settings(), store().names("queue")
    own = [name.split("-")[1] for name in names if name.startswith(ticket.owner)]
    if payer.get().is_common:
        own += [x.run for x in open_tickets() if x.share == ticket.share and x.run not in own]
    if sum(map(_is_active, own)) >= allowed.max_jobs_per_visitor:
        raise LimitError(
            f"You already have the most jobs that one visitor may have, "
            f"{allowed.max_jobs_per_visitor} ({variable_name('max_jobs_per_visitor')}). "
            "Wait for one or cancel it."
        )
    if len(names) >= allowed.max_queued_jobs:
        raise LimitError(
            f"The queue is full at {allowed.max_queued_jobs:,} jobs "
            f"({variable_name('max_queued_jobs')}). Try again in a minute."
        )
    most = allowed.max_address_jobs
    if len(names) >= most and sum(x.address == ticket.address for x in open_tickets()) >= most:
        raise LimitError(
            f"Your address has the most jobs that one address may have, {most:,} "
            f"({variable_name('max_address_jobs')}). Try again in a minute."
        )
    memory = (ticket.estimate.memory + ticket.estimate.solve_memory) / MEGABYTE
    allowed.require("max_job_memory_mb", memory, f"This job needs about {memory:,.0f} MB")


def _is_active(run: str) -> bool:
    try:
        return load_run(run).active
    except MissingError:
        return False


def _hold_upload(run: Run) -> None:
    """Copy the run's file out of eviction's reach. The copy goes when the run ends."""
    if "upload" not in run.params:
        return
    data, limit = VisitorData(run.owner).upload(run.params["upload"]), settings().max_cache_mb
    if len(data) + sum(entry.size for entry in store().entries("held")) > limit * MEGABYTE:
        raise LimitError(
            f"The files that wait to be read fill {limit:,.12g} MB "
            f"({variable_name('max_cache_mb')}). Try again in a minute."
        )
    store().put("held", held_upload_name(run.id, run.owner, run.params["upload"]), data)


def open_ticket(name: str) -> Ticket | None:
    with suppress(ValueError, TypeError, KeyError):
        fields = json.loads(store().get("queue", name) or b"")
        return Ticket(**fields | {"estimate": JobNeeds(**fields["estimate"])})
    store().delete("queue", name)
    return None


def open_tickets() -> list[Ticket]:
    return list(filter(None, map(open_ticket, store().names("queue"))))


def payer_for(run: Run) -> Payer:
    """That of the request that queued it, or of the one in which it runs at once."""
    name = f"{run.owner}-{run.id}"
    if store().has("queue", name) and (ticket := open_ticket(name)):
        return Payer(ticket.share or run.owner, ticket.address)
    return payer.get() if payer.get().share else Payer(run.owner)


def announce_order(waiting: list[str]) -> None:
    store().put("system", "waiting", json.dumps(waiting).encode())


def place_of(run: Run) -> int | None:
    """1 for the next run to start."""
    if run.status != "queued":
        return None
    waiting = json.loads(store().get("system", "waiting") or b"[]")
    return waiting.index(run.id) + 1 if run.id in waiting else None


def observed(run: Run) -> Run:
    """The run as the user should see it: one whose end could not be written has failed."""
    if run.status not in ("queued", "running") or store().has("queue", f"{run.owner}-{run.id}"):
        return run
    run = load_run(run.id)
    lost = "The job ended, but the server could not save its result. Its disk may be full."
    return replace(run, status="failed", message=lost) if run.active else run
