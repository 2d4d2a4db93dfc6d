"""The manager that takes Dash's background callback to the Celery workers."""

import threading
from collections.abc import Callable
from contextlib import suppress

from dash import CeleryManager

from largesse.server.cluster.broker import celery_app
from largesse.server.cluster.monitor import keep_checking, send_if_silent
from largesse.server.errors import StoreError
from largesse.server.http.manager_base import RunRecords
from largesse.server.jobs.admission import Ticket


class ClusterManager(RunRecords, CeleryManager):
    """The stock manager sends each request, cookies and all, past any limit. This one admits it."""

    def make_job_fn(
        self, fn: Callable[..., str], progress: object, key: str | None = None
    ) -> Callable[..., str]:
        # Workers import the callback's function themselves, so they need not load Dash.
        return fn

    def hand_over(self, ticket: Ticket) -> None:
        # The monitor sends it later if this fails.
        with suppress(StoreError):
            send_if_silent(ticket)

    def get_progress(self, key: str) -> None:
        """Progress is in the run record."""


def start_cluster_manager() -> ClusterManager:
    threading.Thread(target=keep_checking, name="monitor", daemon=True).start()
    return ClusterManager(celery_app())
