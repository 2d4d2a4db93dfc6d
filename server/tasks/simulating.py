"""Jobs that simulate many runs, and publish their estimates as these tighten."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from largesse.compute import simulation
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import SEED, Range
from largesse.server.results.allocations import checked_names, chosen_allocation
from largesse.server.runs.job import Job, JobNeeds, Task, needs_on
from largesse.server.settings import settings
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.solving import coefficients_in

RANGES = {
    "runs": Range("Runs per point", 20_000, 10, whole=True),
    "seed": SEED,
    "delta": Range("Selection δ", 0.01, 0, 1),
    "benefit": Range("Benefit b", 5, 0, 1e6),
    "lowest": Range("Lowest b/c", 1, 0, 1e6),
    "highest": Range("Highest b/c", 10, 0, 1e6),
    "precision": Range("Target error", 1e-5, 1e-12, 1),
}
POINTS = 7
_MECHANISM_ALLOCATIONS = ["optimal", "rule", "hub", "leaf"]


def visible_delta(allocations: list[Allocation], benefit: float) -> float:
    """Strong enough for selection to show without a test of significance, and surely allowed."""
    largest = min(simulation.largest_delta(allocation, benefit) for allocation in allocations)
    return float(f"{min(0.1, largest / 2):.1g}")


def _numbers(params: dict[str, Any]) -> dict[str, Any]:
    """Checked. What the user left to us is None."""
    given = {name: params.get(name) for name in RANGES}
    optional = [name for name in RANGES if given[name] is None and name not in ("runs", "seed")]
    return {name: None if name in optional else RANGES[name].check(given[name]) for name in RANGES}


def _estimate(visitor_data: VisitorData, params: dict[str, Any], points: int) -> JobNeeds:
    network, runs = visitor_data.network(params["network"]), points * _numbers(params)["runs"]
    settings().require("max_job_runs", runs, f"That is {runs:,} runs in all")
    return needs_on(network, 0.3 + runs * simulation.seconds_per_run(network))


def _allocations(job: Job, names: list[str]) -> tuple[list[Allocation], list[Threshold]]:
    coefficients = coefficients_in(job, job.visitor_data.network(job.params["network"]))
    # Where the current allocation is another of those ticked, it stands for both.
    distinct: dict[tuple[str, bytes], Allocation] = {}
    for name in checked_names(names):
        allocation = chosen_allocation(job.visitor_data, job.params, name, coefficients)
        distinct.setdefault((allocation.title, allocation.amounts.tobytes()), allocation)
    return list(distinct.values()), [evaluate(each, coefficients) for each in distinct.values()]


def _stream(job: Job, batches: Iterator[tuple[float, list[Any]]], **facts: Any) -> None:
    reports = (
        (fraction, facts | {"series": [asdict(each) for each in series]})
        for fraction, series in batches
    )
    job.stream("Simulating", reports)


def _estimate_curves(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    numbers = _numbers(params)
    if None not in (ends := (numbers["lowest"], numbers["highest"])) and ends[0] >= ends[1]:
        raise ParameterError("The lowest b/c must be below the highest.")
    return _estimate(visitor_data, params, POINTS * len(checked_names(params["allocations"])))


def _measure_curves(job: Job) -> None:
    numbers = _numbers(job.params)
    allocations, thresholds = _allocations(job, job.params["allocations"])
    ratios = simulation.suggested_ratios(thresholds, POINTS)
    lowest, highest = numbers["lowest"], numbers["highest"]
    if (lowest, highest) != (None, None):
        lowest = min(ratios[0], highest / 2) if lowest is None else lowest
        highest = max(ratios[-1], 2 * lowest) if highest is None else highest
        ratios = np.linspace(lowest, highest, POINTS).round(6).tolist()
    delta = numbers["delta"]
    if delta is None:
        delta = simulation.suggested_delta(allocations, ratios[-1])
    effort = {name: numbers[name] for name in ("runs", "seed", "precision")}
    curves = simulation.fixation_curves(allocations, ratios, delta, thresholds=thresholds, **effort)
    _stream(job, curves, delta=delta, thresholds=[asdict(each) for each in thresholds])


def _measure_mechanism(job: Job) -> None:
    numbers = _numbers(job.params)
    allocations, thresholds = _allocations(job, _MECHANISM_ALLOCATIONS)
    benefit, delta = numbers["benefit"], numbers["delta"]
    if benefit is None:
        benefit = simulation.suggested_ratios(thresholds, POINTS)[POINTS // 2]
    if delta is None:
        delta = visible_delta(allocations, benefit)
    effort = {name: numbers[name] for name in ("runs", "seed")}
    batches = simulation.mechanism_batches(allocations, benefit, delta, **effort)
    _stream(job, batches, benefit=benefit, delta=delta)


FIXATION = Task(_estimate_curves, _measure_curves)
MECHANISM = Task(
    lambda visitor_data, params: _estimate(visitor_data, params, 4), _measure_mechanism
)
