"""What both job managers share: Dash learns of a job from its run record."""

from typing import Any

from largesse.server.errors import MissingError
from largesse.server.jobs.admission import observed
from largesse.server.runs.records import load_run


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
