"""What the Optimize page is about at one moment: a run under way, its result, or neither."""

from dataclasses import dataclass
from functools import cached_property

from compute.allocation import Allocation
from compute.dataset import Dataset
from compute.optimization.optimum import Optimum, Recipients
from compute.threshold import Threshold
from server.results.references import References, references_of
from server.runs.records import Run
from server.storage.visitor_data import Selection, VisitorData
from server.tasks.optimizing import Recording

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
    def of(cls, visitor_data: VisitorData, current: Selection, run: Run | None) -> "PageState":
        dataset = visitor_data.dataset(current["network"])
        if run and run.params["network"] != current["network"]:
            run = None
        if run and not run.active and run.selects != current:
            run = None
        output = run.output() if run else None
        recording = Recording.of(output) if output else None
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
        return "multiple" if self.allocation.paid.max() > 1.001 else "single"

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
        return self.references.optimum(self.recipients) if self.references else None
