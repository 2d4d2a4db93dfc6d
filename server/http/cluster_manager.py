"""The manager that takes Dash's background callback to the Celery workers."""

from collections.abc import Callable
from contextlib import suppress

from dash import CeleryManager

from server.cluster.broker import celery_app, wake_slots
from server.cluster.monitor import keep_monitoring
from server.errors import StoreError
from server.http.manager_base import RunRecords
from server.http.visitors import visitor
from server.jobs.admission import admit
from server.jobs.scheduling import demand_of
from server.runs.records import load_run
from server.storage.store import store


class ClusterManager(RunRecords, CeleryManager):
    """The stock manager sends each request, cookies and all, past any limit. This one admits it."""

    def make_job_fn(
        self, fn: Callable[..., str], progress: object, key: str | None = None
    ) -> Callable[..., str]:
        # Workers import the callback's function themselves, so they need not load Dash.
        return fn

    def call_job_fn(
        self, key: str, job_fn: Callable[..., str], args: list[str], context: object
    ) -> str:
        run = load_run(args[0], visitor())
        if ticket := admit(run):
            # The monitor wakes a slot later if this fails.
            with suppress(StoreError):
                wake_slots(demand_of(ticket, lambda name: store().has("cache", name)).long)
        return run.id

    def get_progress(self, key: str) -> None:
        """Progress is in the run record."""


def start_cluster_manager() -> ClusterManager:
    keep_monitoring()
    return ClusterManager(celery_app())
