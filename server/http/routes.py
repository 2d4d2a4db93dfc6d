"""Plain HTTP beside Dash's callbacks: what is polled often or is too large for one."""

import time
from contextlib import suppress
from typing import Any

from flask import Response, jsonify, request

from largesse.compute.reading.sizes import require_upload, upload_allowance
from largesse.compute.support.errors import LargesseError
from largesse.server.errors import StoreError
from largesse.server.http.api import api
from largesse.server.http.visitors import visitor, visitor_data
from largesse.server.jobs.admission import observed, place_of
from largesse.server.messages import for_visitors
from largesse.server.runs.records import Run, end_run, load_run
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import with_rule
from largesse.server.tasks import TASKS
from largesse.server.tasks.computations import COMPUTATIONS, rule_of

routes = api("largesse")


@routes.get("/healthz")
def health() -> Response:
    return Response("ok\n", mimetype="text/plain")


@routes.get("/readyz")
def readiness() -> Response:
    try:
        store().require_ready()
    except StoreError as error:
        return Response(f"{error}\n", 503, mimetype="text/plain")
    return Response("ready\n", mimetype="text/plain")


def run_state(run: Run) -> dict[str, Any]:
    return {
        "id": run.id,
        "token": run.token,
        "status": run.status,
        "revision": run.revision,
        "stage": run.stage,
        "fraction": run.fraction,
        "place": place_of(run),
        "seconds": (run.ended or time.time()) - run.started if run.started else 0,
        # The records of the first release still name settings.
        "message": for_visitors(run.message),
        "network": run.params.get("network"),
        # How the ids of networks end under the rule that it computes for.
        "ending": with_rule("", rule_of(run)) if run.task in COMPUTATIONS else None,
        "selects": run.selects,
        "restores": run.restores,
    }


@routes.get("/api/runs/<identifier>")
def show_run(identifier: str) -> Response:
    return jsonify(run_state(observed(load_run(identifier, visitor()))))


@routes.post("/api/runs/<identifier>/cancel")
def cancel_run(identifier: str) -> Response:
    run, kept = load_run(identifier, visitor()), None
    # A full store must not stand in the way of a cancel.
    with suppress(LargesseError):
        kept = TASKS[run.task].salvage(run) if run.active else None
    return jsonify(run_state(end_run(run.id, "canceled", selects=kept)))


@routes.post("/api/uploads")
def receive_upload() -> Response:
    require_upload(request.content_length or 0)
    request.max_content_length = upload_allowance() + 1
    data = request.get_data(cache=False)
    require_upload(len(data))
    return jsonify(id=visitor_data().save_upload(data), size=len(data))
