"""Where a visitor finds things on arrival: as a link says, as they left them, or on a sample."""

import math
from typing import Any

from largesse.components.job_panel import JobPanel
from largesse.components.notices import notify
from largesse.components.state import Runs, Values
from largesse.compute.inputs.catalog import sample_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import LargesseError
from largesse.pages.optimize import JOB, request_for
from largesse.server.http.visitors import visitor, visitor_data
from largesse.server.jobs.starting import start_run
from largesse.server.messages import for_visitors, reported
from largesse.server.storage.visitor_data import Current

LINK = JobPanel("link", at_once_below=0.5)

_FIRST_SAMPLE = "karate"

Arrival = tuple[Current, Runs, Values]


def resume(restored: dict[str, Any]) -> Arrival:
    if not restored.get("link"):
        return _as_left(restored)
    try:
        run = start_run(visitor(), "open", {"link": restored["link"]}, LINK.at_once_below)
    except LargesseError as error:
        notify(reported(error), "error")
        return _as_left(restored)
    if run.selects and run.restores:
        own_draft = {"draft": (restored.get("settings") or {}).get("draft")}
        return run.selects, run.restores["runs"], own_draft | run.restores["settings"]
    current, runs, values = _as_left(restored)
    if run.active:
        return current, runs | {LINK.slot: {"id": run.id}}, values
    notify(for_visitors(run.message), "error")
    return current, runs, values


def _as_left(restored: dict[str, Any]) -> Arrival:
    values = restored.get("settings") or {}
    if current := restored.get("current"):
        try:
            visitor_data().allocation(current)
            runs = dict(restored.get("runs") or {})
            # Its panel is on every page, so a link that failed must not stay there for good.
            if (opening := LINK.latest(runs)) and opening.status in ("failed", "canceled"):
                del runs[LINK.slot]
            return current, runs, values
        except LargesseError as error:
            notify(f"{reported(error)} Meanwhile, here is a sample.")
    dataset = Dataset(sample_network(_FIRST_SAMPLE), {"kind": "sample", "name": _FIRST_SAMPLE})
    first = visitor_data().select(dataset)
    run = start_run(visitor(), *request_for(first, {}), at_once_below=math.inf)
    return run.selects or first, {JOB.slot: {"id": run.id, "adopted": True}}, values
