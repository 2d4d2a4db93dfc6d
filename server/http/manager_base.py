"""What both job managers share: Dash learns of a job from its run record."""

from collections.abc import Callable
from typing import Any

from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor
from largesse.server.jobs.admission import Ticket, admit, observed
from largesse.server.runs.records import load_run


class RunRecords:
    """Answers Dash's questions about a job from its run record. The job's id is the run's."""

    UNDEFINED: object

    def call_job_fn(
        self, key: str, job_fn: Callable[..., Any], args: list[str], context: object
    ) -> str:
        try:
            run = load_run(args[0], visitor())
        except MissingError:
            # The page learns of it when it asks for the run.
            return "missing"
        if ticket := admit(run):
            self.hand_over(ticket)
        return run.id

    def hand_over(self, ticket: Ticket) -> None:
        """On one machine the dispatcher finds it by itself."""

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
