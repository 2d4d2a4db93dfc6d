"""Dash's background callback, and the manager that puts it through our queue."""

from collections.abc import Callable
from typing import Any

import diskcache
from dash import DiskcacheManager, Input, Output, callback

from server.errors import MissingError
from server.queue import admit, observed
from server.runs import load_run
from server.settings import data_folder
from server.supervisor import keep_dispatcher_running
from server.visitors import visitor
from server.worker import carry_out

LAUNCHED, ENDED = "launched-run", "ended-run"


class RunRecords:
    """Answers Dash's questions about a job from its run record. The job's id is the run's."""

    UNDEFINED: object

    def job_running(self, job: str | None) -> bool:
        try:
            return observed(load_run(job)).active
        except MissingError:
            return False

    def get_result(self, key: str, job: str | None) -> object:
        return self.UNDEFINED if self.job_running(job) else job

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def terminate_job(self, job: str | None) -> None:
        """Dash would end a job when the same page starts another. Only Cancel ends ours."""


class QueueingManager(RunRecords, DiskcacheManager):
    """The stock manager forks the web server at once. This one leaves that to the dispatcher."""

    def call_job_fn(
        self, key: str, job_fn: Callable[..., None], args: list[str], context: object
    ) -> str:
        run = load_run(args[0], visitor())
        admit(run)
        return run.id


def start_background_jobs() -> DiskcacheManager:
    manager = QueueingManager(diskcache.Cache(str(data_folder() / "system" / "Dash")))
    callback(
        Output(ENDED, "data"),
        Input(LAUNCHED, "data"),
        background=True,
        manager=manager,
        interval=2000,
        prevent_initial_call=True,
    )(carry_out)
    keep_dispatcher_running()
    return manager
