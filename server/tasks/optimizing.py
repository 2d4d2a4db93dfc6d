"""The main job: search for the best donations, and record the way there for replay."""

from dataclasses import asdict, dataclass
from typing import Any, get_args

import numpy as np

from compute.errors import ParameterError
from compute.limits import limits
from compute.optimization.constraints import Constraints
from compute.optimization.optimum import Recipients
from compute.optimization.rmsprop import RmspropParameters
from compute.solving import Method, Search, Step, check_request
from compute.threshold import Threshold
from compute.types import Floats, Ints
from server.results.coefficients import coefficients_for
from server.runs.job import Estimate, Job, Task, estimate_on
from server.storage.packing import Parcel
from server.storage.visitor_data import Selection, VisitorData

_MOST_FRAMES = 80
_MOST_RECORDED_WEIGHTS = 6_000_000


@dataclass(frozen=True, eq=False)
class Recording:
    """A search so far. Curves hold B/C; row f of `weights` belongs to `frame_steps[f]`.

    `outline` has the edges worth drawing where a network has too many. `slack` is the optimum's.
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

    def parcel(self) -> Parcel:
        arrays = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        facts = {"method": self.method, "latest": asdict(self.latest), "notes": self.notes}
        return Parcel(facts | {"slack": self.slack}, arrays)

    @classmethod
    def of(cls, parcel: Parcel) -> "Recording":
        fields: dict[str, Any] = parcel.facts | parcel.arrays
        fields["latest"] = Threshold(**fields["latest"])
        return cls(**fields)


class Recorder:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._frames: dict[int, np.ndarray] = {}
        edges = 2 * search.network.tie_count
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
        best = solution.optimum.allocation if solution.optimum and not finished else step.whole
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
            solution.optimum.slack if solution.optimum else 0.0,
        )


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> Estimate:
    network = visitor_data.network(params["network"])
    if params["recipients"] not in get_args(Recipients) or params["method"] not in get_args(Method):
        raise ParameterError("Choose the recipients and the method from the lists.")
    most_steps = RmspropParameters(**params["rmsprop"]).max_steps
    steps = most_steps if params["method"] == "rmsprop" else 0
    capped = Constraints(**params.get("constraints", {})).max_received is not None
    return estimate_on(network, network.tie_count * (4e-8 * (steps + 100) + 2e-4 * capped))


def _optimize(job: Job) -> Selection:
    params, network = job.params, job.visitor_data.network(job.params["network"])
    parameters = RmspropParameters(**params["rmsprop"])
    constraints = Constraints(**params.get("constraints", {}))
    estimated = network.node_count > limits().max_exact_nodes
    check_request(network, params["recipients"], params["method"], constraints, estimated)
    coefficients = coefficients_for(network, job.progress)
    job.progress("Optimizing", 0.0)
    search = Search(
        network,
        coefficients,
        params["recipients"],
        params["method"],
        parameters,
        constraints=constraints,
    )
    recorder = Recorder(search)
    for step in search:
        recorder.add(step)
        job.progress("Optimizing", step.fraction)
        if job.due:
            job.publish(recorder.recording(step, finished=False).parcel())
    job.publish(recorder.recording(step, finished=True).parcel())
    found = search.solution(step).named_allocation
    return {"network": params["network"], "allocation": job.visitor_data.refer_to(found)}


OPTIMIZE = Task(_estimate, _optimize)
