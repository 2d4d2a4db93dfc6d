"""The main job: search for the best donations, and record the way there for replay."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, get_args

import numpy as np

from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Recipients, find_optimum
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.solving.search import Search, Step, check_request
from largesse.compute.solving.solution import Method
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats, Ints
from largesse.server.runs.job import Job, JobNeeds, Task, needs_on
from largesse.server.runs.records import Run
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.visitor_data import Current, VisitorData
from largesse.server.tasks.solving import coefficients_in

_MOST_FRAMES = 80
_MOST_RECORDED_WEIGHTS = 1_200_000


@dataclass(frozen=True, eq=False)
class Recording:
    """A search so far. Curves hold B/C; row f of `weights` belongs to `frame_steps[f]`.

    `outline` has the edges of the best donations known, and `slack` is the optimum's. `rounds` is
    the result at each round of an estimate, and while `is_early`, the search has not begun.
    """

    method: Method
    latest: Threshold
    notes: list[str]
    steps: Ints
    whole: Floats
    fine_steps: Ints
    fractional: Floats
    frame_steps: Ints
    weights: np.ndarray
    outline: Ints
    slack: float = 0.0
    rounds: Sequence[Threshold] = ()
    is_early: bool = False

    def archive(self) -> ArrayArchive:
        arrays = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        facts: dict[str, Any] = {
            "method": self.method,
            "latest": asdict(self.latest),
            "notes": self.notes,
        }
        facts |= {"rounds": list(map(asdict, self.rounds)), "is_early": self.is_early}
        return ArrayArchive(facts | {"slack": self.slack}, arrays)

    @classmethod
    def of(cls, archive: ArrayArchive) -> "Recording":
        fields: dict[str, Any] = archive.facts | archive.arrays
        fields["latest"] = Threshold(**fields["latest"])
        fields["rounds"] = [Threshold(**each) for each in fields.get("rounds", ())]
        return cls(**fields)


class Recorder:
    def __init__(self, search: Search, rounds: Sequence[Threshold] = ()) -> None:
        self._search, self._rounds = search, rounds if search.coefficients.estimated else ()
        self._frames: dict[int, np.ndarray] = {}
        edges = len(search.network.gifts)
        self._capacity = int(np.clip(_MOST_RECORDED_WEIGHTS // edges, 2, _MOST_FRAMES))

    def add(self, step: Step) -> None:
        self._frames[step.number] = step.weights.amounts.astype(np.float16)
        if len(self._frames) > self._capacity:
            # Drop the frame whose neighbors are closest on the plot's logarithmic axis.
            numbers = list(self._frames)
            spread = np.log1p(numbers[2:]) - np.log1p(numbers[:-2])
            del self._frames[numbers[1 + int(spread.argmin())]]

    def recording(self, step: Step, finished: bool) -> Recording:
        solution = self._search.solution(step)
        frames = self._frames if finished else {step.number: self._frames[step.number]}
        if finished:
            frames[step.number] = step.whole.amounts.astype(np.float16)
        course = self._search.course(step)
        best = step.whole if finished else self._search.optimum.allocation
        return Recording(
            self._search.method,
            solution.threshold,
            list(solution.remarks),
            course.steps,
            course.whole,
            course.fine_steps,
            course.fractional,
            np.array(list(frames)),
            np.stack(list(frames.values())),
            best.edges,
            self._search.optimum.slack,
            self._rounds,
        )


def _early_recording(
    best: Allocation, estimate: Coefficients, rounds: list[Threshold]
) -> Recording:
    steps, values = np.zeros(1, int), np.array([rounds[-1].efficiency])
    notes = [estimate.repeats.caveat] if estimate.repeats and estimate.repeats.caveat else []
    curves, weights = (steps, values, steps, values), best.amounts.astype(np.float16)[None]
    return Recording(
        "exact", rounds[-1], notes, *curves, steps, weights, best.edges, 0, rounds, True
    )


def _salvage(run: Run) -> Current | None:
    """An estimate's best donations so far."""
    output = run.output()
    recording = Recording.of(output) if output else None
    if recording is None or not recording.latest.estimated:
        return None
    visitor_data = VisitorData(run.owner)
    name = "constrained" if run.params.get("constraints") else "optimal"
    best = Allocation.from_edges(
        visitor_data.network(run.params["network"]), name, recording.outline
    )
    return {"network": run.params["network"], "allocation": visitor_data.refer_to(best)}


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    network = visitor_data.network(params["network"])
    if params["recipients"] not in get_args(Recipients) or params["method"] not in get_args(Method):
        raise ParameterError("Choose the recipients and the method from the lists.")
    most_steps = RmspropParameters(**params["rmsprop"]).max_steps
    steps = most_steps if params["method"] == "rmsprop" else 0
    capped = Constraints(**params.get("constraints", {})).max_received is not None
    return needs_on(network, network.tie_count * (1e-8 * (steps + 100) + 2e-4 * capped))


def _optimize(job: Job) -> Current:
    params, network = job.params, job.visitor_data.network(job.params["network"])
    parameters = RmspropParameters(**params["rmsprop"])
    constraints = Constraints(**params.get("constraints", {}))
    check_request(network, params["recipients"], params["method"], constraints)
    rounds: list[Threshold] = []

    def show(estimate: Coefficients) -> None:
        best = find_optimum(network, estimate, params["recipients"], constraints)
        rounds.append(best.threshold)
        job.publish(_early_recording(best.allocation, estimate, rounds).archive())

    coefficients = coefficients_in(job, network, show)
    job.progress("Optimizing", 0.0)
    search = Search(
        network,
        coefficients,
        params["recipients"],
        params["method"],
        parameters,
        constraints=constraints,
    )
    recorder = Recorder(search, rounds if params["method"] == "exact" else ())
    for step in search:
        recorder.add(step)
        job.progress("Optimizing", step.fraction)
        if job.due:
            job.publish(recorder.recording(step, finished=False).archive())
    job.publish(recorder.recording(step, finished=True).archive())
    found = search.solution(step).named_allocation
    found = replace(found, chosen_for=str(constraints)) if constraints else found
    return {"network": params["network"], "allocation": job.visitor_data.refer_to(found)}


OPTIMIZE = Task(_estimate, _optimize, _salvage)
