"""Experiments on generated networks, which do not depend on the current one."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from largesse.compute import experiments
from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH, update_rule
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.search import Search
from largesse.compute.support.ranges import SEED, Range
from largesse.server.runs.job import Job, JobNeeds, Task, piece
from largesse.server.settings import settings
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.optimizing import Recorder

RANGES = {
    "nodes": Range("Nodes", 100, 12, whole=True),
    "mean_degree": Range("Mean degree", 6, 2, 50, whole=True),
    "points": Range("Points", 10, 2, 50, whole=True),
    "repeats": Range("Networks per point", 5, 1, whole=True),
    "seed": SEED,
}


def _numbers(params: dict[str, Any], *names: str) -> dict[str, Any]:
    numbers = {name: RANGES[name].check(params[name]) for name in ("nodes", "seed", *names)}
    nodes = numbers["nodes"]
    settings().require("max_sweep_nodes", nodes, f"Each network would have {nodes:,} nodes")
    return numbers | {"update": update_rule(params.get("update", DEATH_BIRTH)).name}


@lru_cache(maxsize=4)
def _families(**numbers: Any) -> dict[str, Network]:
    return experiments.convergence_networks(**numbers)


def families_for(params: dict[str, Any]) -> dict[str, Network]:
    return _families(**_numbers(params, "mean_degree"))


def _estimate_families(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    numbers = _numbers(params, "mean_degree")
    return JobNeeds(6e-4 * numbers["nodes"] * numbers["mean_degree"], 150 * numbers["nodes"] ** 2)


def _converge(job: Job) -> None:
    networks = families_for(job.params)

    def reports() -> Iterator[tuple[float, dict[str, Any]]]:
        found: dict[str, Any] = {}
        for place, (family, network) in enumerate(networks.items()):
            search = Search(network, coefficients_of(network), "single", "rmsprop")
            recorder, best = Recorder(search), search.optimum
            references = {"rule": search.baselines["rule"], "optimal": best.threshold}
            for step in search:
                recorder.add(step)
                if step.fraction == 1 or job.due:
                    recording = recorder.recording(step, finished=False)
                    curves = ("steps", "whole", "fine_steps", "fractional")
                    found[family] = {name: getattr(recording, name).tolist() for name in curves} | {
                        "edges": step.whole.edges.tolist(),
                        "references": {name: asdict(each) for name, each in references.items()},
                    }
                    yield (place + step.fraction) / len(networks), {"families": found}

    job.stream("Optimizing", reports())


def _cases(params: dict[str, Any]) -> list[dict[str, Any]]:
    numbers = _numbers(params, "points", "repeats")
    total = numbers["points"] * numbers["repeats"]
    settings().require("max_sweep_networks", total, f"That sweep has {total:,} networks")
    return experiments.sweep_cases(params["family"], **numbers)


def _estimate_sweep(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    count, nodes = len(_cases(params)), float(params["nodes"])
    return JobNeeds(count * (2e-6 * nodes**2 + (nodes / 1000) ** 3), 400 * nodes**2)


@piece
def measure(case: dict[str, Any]) -> ArrayArchive:
    return ArrayArchive(experiments.measure_case(case))


def _sweep(job: Job) -> None:
    cases = _cases(job.params)

    def reports() -> Iterator[tuple[float, dict[str, Any]]]:
        results = []
        for _, result in job.split(measure, cases):
            results.append(result.facts)
            if len(results) == len(cases) or job.due:
                yield len(results) / len(cases), asdict(experiments.summarize_sweep(results))

    job.stream("Solving networks", reports())


FAMILIES = Task(_estimate_families, _converge)
DENSITY = Task(_estimate_sweep, _sweep)
