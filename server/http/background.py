"""Dash's background callback, and the manager that puts it through our queue."""

from dash import DiskcacheManager, Input, Output, callback
from dash.background_callback.managers import BaseBackgroundCallbackManager

from largesse.server.http.manager_base import RunRecords
from largesse.server.jobs.execution import carry_out
from largesse.server.jobs.local.supervisor import keep_dispatcher_running
from largesse.server.settings import data_folder
from largesse.server.storage.redis.url import redis_url, require_cluster
from largesse.server.storage.store import folder_store

LAUNCHED, ENDED = "launched-run", "ended-run"


class QueueingManager(RunRecords, DiskcacheManager):
    """The stock manager forks the web server at once. This one leaves that to the dispatcher."""


def _start_manager() -> BaseBackgroundCallbackManager:
    if redis_url():
        require_cluster()
        from largesse.server.http.cluster_manager import start_cluster_manager

        return start_cluster_manager()
    manager = QueueingManager(folder_store(data_folder()).cache)
    keep_dispatcher_running()
    return manager


def start_background_jobs() -> BaseBackgroundCallbackManager:
    manager = _start_manager()
    callback(
        Output(ENDED, "data"),
        Input(LAUNCHED, "data"),
        background=True,
        manager=manager,
        interval=2000,
        prevent_initial_call=True,
    )(carry_out)
    return manager
