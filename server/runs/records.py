"""The record of each run. Pages draw from it, so a reload or a dead job loses nothing."""

import json
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from largesse.server.errors import MissingError, NewerRunError, StoreError
from largesse.server.messages import reported
from largesse.server.storage.cache_shares import Item, charge
from largesse.server.storage.contract import held_upload_name
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store

FORMAT_VERSION = 1

Status = Literal["created", "queued", "running", "done", "failed", "canceled"]
ACTIVE: tuple[Status, ...] = ("created", "queued", "running")
# A job depends on its record, so for that time the record is kept out of the cache.
_HELD: tuple[Status, ...] = ("queued", "running")


@dataclass(frozen=True)
class Run:
    """`revision` counts published outputs.

    Once it is done the browser makes `selects` current, and takes the settings and runs that
    `restores` holds.
    """

    id: str
    owner: str
    task: str
    params: dict[str, Any]
    status: Status = "created"
    stage: str = "Starting"
    fraction: float = 0.0
    revision: int = 0
    message: str = ""
    selects: dict[str, Any] | None = None
    restores: dict[str, Any] | None = None
    created: float = field(default_factory=time.time)
    started: float = 0.0
    ended: float = 0.0
    attempts: int = 0
    version: int = FORMAT_VERSION

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def token(self) -> str:
        """Changes whenever there is something new to draw."""
        return f"{self.id}:{self.revision}:{'active' if self.active else self.status}"

    def output(self) -> ArrayArchive | None:
        data = store().get("runs", f"{self.id}.output") if self.revision else None
        return ArrayArchive.unpack(data) if data else None


def create_run(owner: str, task: str, params: dict[str, Any]) -> Run:
    return _save(Run(secrets.token_hex(16), owner, task, params))


def load_run(identifier: object, owner: str | None = None) -> Run:
    """With `owner`, anyone else's run is as missing as one that never was."""
    name = f"{identifier}.json"
    data = store().get("held", name) or store().get("runs", name)
    fields = json.loads(data) if data else None
    if fields is None or owner not in (None, fields.get("owner")):
        raise MissingError("That run is no longer stored on this server. Start it again.")
    if fields["version"] > FORMAT_VERSION:
        raise NewerRunError(
            "That run was saved by a newer Largesse. Upgrade to open it, or start it again."
        )
    return Run(**fields)


def update_run(identifier: str, only_if: tuple[Status, ...] = ACTIVE, **changes: Any) -> Run:
    """Change a run unless it has ended: of a cancel and a result, the first one stands."""
    with store().lock(f"run-{identifier[:2]}"):
        run = load_run(identifier)
        return _save(replace(run, **changes)) if run.status in only_if else run


def end_run(identifier: str, status: Status, message: str = "", **changes: Any) -> Run:
    message = reported(message)
    return update_run(identifier, status=status, message=message, ended=time.time(), **changes)


def _save(run: Run) -> Run:
    name, data = f"{run.id}.json", json.dumps(vars(run)).encode()
    if run.status in _HELD:
        store().put("held", name, data)
        return run
    store().put("runs", name, data)
    output, size = f"{run.id}.output", len(data)
    if not run.active:
        _release(run)
        size += len(store().get("runs", output) or b"") if run.revision else 0
    with suppress(StoreError):
        charge(Item(run.owner, "runs", [name, output], size))
    return run


def _release(run: Run) -> None:
    store().delete("held", f"{run.id}.json")
    if "upload" in run.params:
        with suppress(MissingError):
            store().delete("held", held_upload_name(run.id, run.owner, run.params["upload"]))
