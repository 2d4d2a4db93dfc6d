"""Workspaces and links, opened as the visitor's own copy."""

from typing import Any

from largesse.compute.sharing.workspace import Workspace
from largesse.compute.support.errors import ReadError
from largesse.server.runs.job import Job, JobNeeds, Task
from largesse.server.runs.records import Run, create_run
from largesse.server.storage.links import open_link, size_of
from largesse.server.storage.visitor_data import Current, VisitorData
from largesse.server.tasks.computations import COMPUTATIONS, is_on

_MOST_REPEATED = 3
# The setting that names the visitor's file of observed gifts.
GIFTS_SETTING = "observed-gifts"


def repeatable(run: Run | None, current: Current, gifts: object = None) -> dict[str, Any] | None:
    """How to run it again, if its result is one that the visitor now sees."""
    if run is None or run.task not in COMPUTATIONS or run.status != "done":
        return None
    if run.params.get("gifts") not in (None, gifts):
        return None
    allocation = (run.selects or run.params).get("allocation", current["allocation"])
    if allocation != current["allocation"] or not is_on(run, current):
        return None
    params = {name: None if name in current else value for name, value in run.params.items()}
    params |= {"gifts": True} if params.get("gifts") else {}
    return {"task": run.task, "params": params}


def restore(job: Job, workspace: Workspace) -> Current:
    current = job.visitor_data.select(workspace.dataset, workspace.allocation)
    runs, gifts = {}, None
    if workspace.gifts:
        filename, ties = workspace.gifts
        gifts = {"id": job.visitor_data.save_attachment(ties), "name": filename}
    for slot, saved in list(workspace.runs.items())[:_MOST_REPEATED]:
        if str(saved.get("task")) not in COMPUTATIONS or not isinstance(saved.get("params"), dict):
            raise ReadError("The workspace asks for a kind of job that this server does not have.")
        params = {name: current.get(name, value) for name, value in saved["params"].items()}
        if params.get("gifts"):
            params["gifts"] = gifts
        if "update" in params:
            params["update"] = workspace.dataset.network.update_rule.name
        run = create_run(job.run.owner, saved["task"], params)
        runs[slot] = {"id": run.id, "adopted": workspace.allocation is not None}
    job.restore(workspace.settings | ({GIFTS_SETTING: gifts} if gifts else {}), runs)
    return current


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    size = size_of(str(params["link"]))
    return JobNeeds(1e-5 * size, 1000 * size)


def _open(job: Job) -> Current:
    job.progress("Opening the link", 0.0)
    return restore(job, open_link(job.params["link"]))


OPEN_LINK = Task(_estimate, _open)
