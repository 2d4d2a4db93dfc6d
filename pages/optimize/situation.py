"""What the Optimize page is about at one moment: a run under way, its result, or neither."""

from dataclasses import dataclass
from functools import cached_property

from compute.allocation import Allocation
from compute.dataset import Dataset
from compute.optimum import Optimum, Recipients
from compute.threshold import Threshold
from server.runs import Run
from server.shelf import Selection, Shelf
from server.tasks.optimizing import Recording
from server.yardsticks import Yardsticks, yardsticks_of

_SOUGHT = {"rmsprop": "rmsprop", "exact": "optimal", "rule": "rule"}


@dataclass(frozen=True, eq=False)
class Situation:
    """`run` is set only if it is under way on this network, or found this very allocation."""

    dataset: Dataset
    allocation: Allocation
    yardsticks: Yardsticks | None
    run: Run | None
    recording: Recording | None

    @classmethod
    def of(cls, shelf: Shelf, current: Selection, run: Run | None) -> "Situation":
        dataset = shelf.dataset(current["network"])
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
            allocation = shelf.allocation(current)
        return cls(dataset, allocation, yardsticks_of(dataset.network), run, recording)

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
        return self.yardsticks.threshold(self.allocation) if self.yardsticks else None

    @property
    def optimum(self) -> Optimum | None:
        return self.yardsticks.optimum(self.recipients) if self.yardsticks else None
