"""Experiments on the current network. Every C* travels as its B/C, which is always finite."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from largesse.compute import experiments
from largesse.compute.coalescence import fits_exactly
from largesse.compute.drawing.degree_scatter import Binning
from largesse.compute.experiments import tradeoffs
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.optimum import Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.solving.coefficients import approximate_coefficients, require_approximable
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import SEED, Range
from largesse.compute.support.types import Floats
from largesse.server.results.allocations import checked_names, chosen_allocation
from largesse.server.runs.job import Job, JobNeeds, Task, needs_on
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.solving import coefficients_in

SAMPLES = Range("Draws", 10_000, 100, 1_000_000, whole=True)
MOST_RECIPIENTS = Range("Most recipients", 3, 1, 6, whole=True)
# Odd, so that a constant falls in one bin.
_BINS = 81
# Of a larger network, those whose choice matters most.
_MOST_DONORS = 10_000

Work = Callable[[Job, Network, Coefficients], None]


def _experiment(
    seconds: Callable[[Network, dict[str, Any]], float], *, exact: bool = False
) -> Callable[[Work], Task]:
    """A task that starts from the network's coefficients. `seconds` also checks the parameters."""

    def estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
        network = visitor_data.network(params["network"])
        SEED.check(params.get("seed", 0))
        return needs_on(network, seconds(network, params))

    def as_task(work: Work) -> Task:
        def run(job: Job) -> None:
            network = job.visitor_data.network(job.params["network"])
            if exact and not fits_exactly(network):
                raise ParameterError(
                    "This question needs exact thresholds, and the network is beyond their limit "
                    "(LARGESSE_MAX_EXACT_NODES)."
                )
            coefficients = coefficients_in(job, network)
            job.progress("Computing", 0.0)
            work(job, network, coefficients)

        return Task(estimate, run)

    return as_task


def _per_tie(seconds: float) -> Callable[[Network, dict[str, Any]], float]:
    return lambda network, params: seconds * network.tie_count


@_experiment(_per_tie(3e-6))
def ranking(job: Job, network: Network, coefficients: Coefficients) -> None:
    seed = SEED.check(job.params["seed"])
    rows = [(named_allocation(network, name, seed=int(seed)), "") for name in NAMED_ALLOCATIONS]
    rows[:0] = [
        (find_optimum(network, coefficients, kind).allocation, kind)
        for kind in get_args(Recipients)
    ]
    entries = [
        {
            "reference": job.visitor_data.refer_to(allocation),
            "qualifier": qualifier,
            "threshold": asdict(evaluate(allocation, coefficients)),
        }
        for allocation, qualifier in rows
    ]
    job.publish(ArrayArchive({"entries": entries}))


def _random_seconds(network: Network, params: dict[str, Any]) -> float:
    most = MOST_RECIPIENTS.check(params["most"])
    return 1e-8 * SAMPLES.check(params["samples"]) * network.node_count * most * (most + 1)


def _histograms(samples: dict[int, Floats]) -> dict[str, Any]:
    """Of C* where every sample has a positive one, else of B/C."""
    drawn = {count: values for count, values in samples.items() if len(values)}
    as_ratio = all((values > 0).all() for values in drawn.values())
    shown = {count: 1 / values if as_ratio else values for count, values in drawn.items()}
    low, high = np.quantile(np.concatenate(list(shown.values())), [0.0005, 0.9995])
    margin = 0.0 if high - low > 1e-9 * abs(high) else 0.01 * abs(high) or 0.01
    edges = np.linspace(low - margin, high + margin, _BINS + 1)
    series = [
        {
            "recipients": count,
            "samples": len(values),
            "shares": (np.histogram(shown[count], edges)[0] / len(values)).tolist(),
            "quantiles": np.quantile(values, [1, 0.975, 0.5, 0.025], method="nearest").tolist(),
        }
        for count, values in drawn.items()
    ]
    return {
        "as_ratio": as_ratio,
        "centers": ((edges[1:] + edges[:-1]) / 2).tolist(),
        "series": series,
    }


@_experiment(_random_seconds)
def random(job: Job, network: Network, coefficients: Coefficients) -> None:
    counts = range(1, int(job.params["most"]) + 1)
    effort = {name: int(job.params[name]) for name in ("samples", "seed")}
    rule = evaluate(named_allocation(network, "rule"), coefficients).efficiency
    facts = {"rule": rule, "estimated": coefficients.estimated}
    batches = experiments.random_allocations(network, coefficients, recipients=counts, **effort)
    job.stream("Drawing allocations", ((done, facts | _histograms(each)) for done, each in batches))


@_experiment(_per_tie(5e-4))
def paths(job: Job, network: Network, coefficients: Coefficients) -> None:
    found = experiments.paths_to_all(network, coefficients, seed=int(job.params["seed"]))
    facts = asdict(found) | {"estimated": coefficients.estimated, "floor": [[], []]}
    job.publish(ArrayArchive(facts))
    floors = tradeoffs.best_by_total(network, coefficients)
    reports = ((done, facts | {"floor": floor}) for done, *floor in floors)
    job.stream("Finding the best for each total", reports)


def _fairness_seconds(network: Network, params: dict[str, Any]) -> float:
    if params["recipients"] not in get_args(Recipients):
        raise ParameterError("Choose the recipients from the list.")
    return 1e-3 * network.tie_count


@_experiment(_fairness_seconds)
def fairness(job: Job, network: Network, coefficients: Coefficients) -> None:
    free = find_optimum(network, coefficients, job.params["recipients"])
    facts = {"free": free.threshold.efficiency, "most": int(free.allocation.received.max())}
    facts["estimated"] = coefficients.estimated
    capped = tradeoffs.best_by_cap(network, coefficients, job.params["recipients"])
    reports = ((done, facts | {"caps": caps, "best": best}) for done, caps, best in capped)
    job.stream("Optimizing under each cap", reports)


@_experiment(_per_tie(2e-6))
def choices(job: Job, network: Network, coefficients: Coefficients) -> None:
    found = tradeoffs.second_best(network, coefficients)
    donors = np.flatnonzero(found.second >= 0)
    donors = donors[np.argsort(found.efficiency[donors], kind="stable")][:_MOST_DONORS]
    columns = {
        "donors": donors,
        "best": network.gifts.targets[found.best[donors]],
        "second": network.gifts.targets[found.second[donors]],
        "efficiency": found.efficiency[donors],
    }
    facts = {name: column.tolist() for name, column in columns.items()}
    job.publish(
        ArrayArchive(facts | {"optimum": found.optimum, "estimated": coefficients.estimated})
    )


def _cloud(x: Floats, y: Floats) -> list[list[float]]:
    cloud = Binning(x, y).cloud()
    return [cloud.x.tolist(), cloud.y.tolist(), cloud.weight.tolist()]


@_experiment(_per_tie(4e-6))
def wealth(job: Job, network: Network, coefficients: Coefficients) -> None:
    (name,) = checked_names([job.params["chosen"]])
    chosen = chosen_allocation(job.visitor_data, job.params, name, coefficients)
    others = [named_allocation(network, other) for other in ("rule", "hub", "leaf", "everyone")]
    compared = {each.name: each for each in [*others, chosen]}
    facts = {
        "reference": job.visitor_data.refer_to(chosen),
        "wealth": {name: asdict(experiments.wealth(each)) for name, each in compared.items()},
        "payoffs": _cloud(network.degrees.astype(float), chosen.payoffs.round(9)),
    }
    job.publish(ArrayArchive(facts))


def _approximation_seconds(network: Network, params: dict[str, Any]) -> float:
    require_approximable(network)
    return 4e-6 * network.tie_count


@_experiment(_approximation_seconds, exact=True)
def approximation(job: Job, network: Network, coefficients: Coefficients) -> None:
    both = (coefficients, approximate_coefficients(network))
    allocations = [named_allocation(network, name) for name in NAMED_ALLOCATIONS]
    # In units of the mean exact cost, so that the bins suit a network of any size.
    unit = coefficients.cost.mean()
    facts = {
        "costs": _cloud(*(each.cost / unit for each in both)),
        "gains": _cloud(*(each.gain / unit for each in both)),
        "thresholds": {
            one.name: [evaluate(one, each).efficiency for each in both] for one in allocations
        },
    }
    job.publish(ArrayArchive(facts))
