"""Where a visitor finds things on arrival: as they left them, or on a sample already solved."""

import math
from typing import Any

from components.notices import notify
from components.state import Runs, Values
from compute.catalog import sample_network
from compute.dataset import Dataset
from compute.errors import LargesseError
from pages.optimize import JOB, request_for
from server.shelf import Selection
from server.starting import start_run
from server.visitors import shelf, visitor

_FIRST_SAMPLE = "karate"


def resume(restored: dict[str, Any]) -> tuple[Selection, Runs, Values]:
    values = restored.get("settings") or {}
    if current := restored.get("current"):
        try:
            shelf().allocation(current)
            return current, restored.get("runs") or {}, values
        except LargesseError as error:
            notify(f"{error} Meanwhile, here is a sample.")
    dataset = Dataset(sample_network(_FIRST_SAMPLE), {"kind": "sample", "name": _FIRST_SAMPLE})
    first = shelf().select(dataset)
    run = start_run(visitor(), *request_for(first, {}), at_once_below=math.inf)
    return run.selects or first, {JOB.slot: {"id": run.id, "adopted": True}}, values
