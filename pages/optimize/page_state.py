"""What the Optimize page is about at one moment: a run under way, its result, or neither."""

from dataclasses import dataclass
from functools import cached_property

from largesse.components.job_panel import JobPanel
from largesse.compute.optimization.conditions import Conditions
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Optimum, Recipients
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation, recipients_in
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.solving.references import References
from largesse.compute.solving.solution import Convergence, Solution
from largesse.server.results.references import references_of
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current, VisitorData
from largesse.server.tasks.computations import is_on
from largesse.server.tasks.optimizing import Recording

JOB = JobPanel("optimize")
_SOUGHT = {"rmsprop": "rmsprop", "exact": "optimal", "rule": "rule"}


@dataclass(frozen=True, eq=False)
class PageState:
    """`run` is set only if it is under way on this network, or found this very allocation."""

    dataset: Dataset
    allocation: Allocation
    references: References | None
    run: Run | None
    recording: Recording | None

    @classmethod
    def of(cls, visitor_data: VisitorData, current: Current, run: Run | None) -> "PageState":
        dataset = visitor_data.dataset(current["network"])
        if run and not is_on(run, current):
            run = None
        if (
            run
            and not run.active
            and (run.selects or {}).get("allocation") != current["allocation"]
        ):
            run = None
        output = run.output() if run else None
        recording = Recording.of(output) if output else None
        if run and run.status == "canceled" and not (recording and recording.is_early):
            run = recording = None
        if run and run.active and recording:
            weights = recording.weights[-1].astype(float)
            allocation = Allocation(dataset.network, _SOUGHT[recording.method], weights)
        else:
            allocation = visitor_data.allocation(current)
        return cls(dataset, allocation, references_of(dataset.network), run, recording)

    @property
    def running(self) -> bool:
        return bool(self.run and self.run.active)

    @cached_property
    def recipients(self) -> Recipients:
        if self.run:
            return "multiple" if self.run.params["recipients"] == "multiple" else "single"
        return recipients_in(self.allocation)

    @property
    def several(self) -> bool:
        return self.recipients == "multiple" and self.allocation.name not in ("everyone", "rule")

    @cached_property
    def threshold(self) -> Threshold | None:
        if self.running:
            return self.recording.latest if self.recording else None
        return self.references.threshold(self.allocation) if self.references else None

    @property
    def optimum(self) -> Optimum | None:
        """The one without limits."""
        return self.references.optimum(self.recipients) if self.references else None

    @cached_property
    def solution(self) -> Solution | None:
        """What is on the page, with its conditions. None until the network is solved."""
        references, threshold = self.references, self.threshold
        if references is None or threshold is None:
            return None
        params = self.run.params if self.run else {}
        limits = Constraints(**params.get("constraints", {}))
        optimum, course, notes = self.optimum, None, self.dataset.network.notes
        if recorded := self.recording:
            curves = recorded.steps, recorded.whole, recorded.fine_steps, recorded.fractional
            parameters = RmspropParameters(**params["rmsprop"])
            course = Convergence(recorded.method, *curves, parameters, recorded.rounds)
            # An early recording holds only the caveat of an estimate that was still under way.
            notes = notes if recorded.is_early else (*notes, *recorded.notes)
        if (repeats := references.coefficients.repeats) and repeats.caveat not in ("", *notes):
            notes = (*notes, repeats.caveat)
        if limits:
            # Finding it again could take minutes, and the finished run has just found it.
            slack = recorded.slack if recorded else 0.0
            found = Optimum(self.allocation, threshold, slack, (), limits, self.recipients)
            optimum = None if self.running else found
        known = (self.allocation, threshold, optimum, references.baselines, notes)
        conditions = Conditions(self.recipients, limits, threshold.update)
        return Solution(*known, conditions, references.coefficients, course)
