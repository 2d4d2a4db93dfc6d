"""C* against mean degree (Fig. 5a), as independent cases that can run anywhere, in any order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import Any

import numpy as np

from largesse.compute.ensembles.engine import Ensemble, measurements
from largesse.compute.ensembles.statistics import median_interval
from largesse.compute.experiments.common import checked_seed
from largesse.compute.experiments.families import NODES, family_parameters
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.catalog import generate_network
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.updating import DEATH_BIRTH, UpdateRule, update_rule
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range

_POINTS = Range("Points", 10, 2, 100, whole=True)
_REPEATS = Range("Networks per point", 5, 1, whole=True)
_SPARSEST = 4
# Just short of half: Barabási–Albert reaches N/2 only when its seed star fills half the network.
_DENSEST_SHARE = 0.48
_EQUAL_EFFICIENCY = 1e-12


@dataclass(frozen=True)
class Sweep:
    """One entry per point, sparsest first; `median`, `low` and `high` are B/C by allocation.

    `share_above` counts the nodes that the degree rule sends to leaves. `crossing` is the mean
    degree past which giving to leaves stays ahead of giving to hubs, if the sweep contains it.
    `median_low` and `median_high` hold each true median with at least the chance `confidence`.
    """

    mean_degrees: list[float]
    share_above: list[float]
    median: dict[str, list[float]]
    low: dict[str, list[float]]
    high: dict[str, list[float]]
    crossing: float | None
    networks: int
    estimated: bool = False
    median_low: dict[str, list[float]] = field(default_factory=dict)
    median_high: dict[str, list[float]] = field(default_factory=dict)
    confidence: float = 0.0


def sweep_cases(
    family: str,
    *,
    nodes: int = 100,
    points: int = 10,
    repeats: int = 5,
    seed: int = 0,
    update: str | UpdateRule = DEATH_BIRTH.name,
) -> list[dict[str, Any]]:
    """The networks of a sweep: one for every point, then a second for every point, and so on.

    Points that would be the same network, as happens with few nodes, are merged.
    """
    nodes, seed = int(NODES.check(nodes)), checked_seed(seed)
    degrees = np.linspace(_SPARSEST, _DENSEST_SHARE * nodes, int(_POINTS.check(points)))
    shapes: list[dict[str, float]] = []
    for degree in degrees.tolist():
        shape = family_parameters(family, nodes, degree, seed)
        if shape not in shapes:
            shapes.append(shape)
    rule = update_rule(update)
    return [
        {
            "family": family,
            "point": point,
            "update": rule.name if rule.is_declared else rule,
            "parameters": {**shape, "seed": case_seed(seed, point, repeat)},
        }
        for repeat in range(int(_REPEATS.check(repeats)))
        for point, shape in enumerate(shapes)
    ]


def measure_case(case: Mapping[str, Any]) -> dict[str, Any]:
    """Draw one case's network and evaluate it. "optimal" is the best with one recipient each."""
    network = generate_network(case["family"], **case["parameters"]).under(case.get("update"))
    coefficients, seed = coefficients_of(network), case["parameters"]["seed"]
    thresholds = {
        name: evaluate(named_allocation(network, name, seed=seed), coefficients)
        for name in NAMED_ALLOCATIONS
    }
    thresholds["optimal"] = find_optimum(network, coefficients, "single").threshold
    return {
        "point": case["point"],
        "mean_degree": float(network.degrees.mean()),
        "share_above": float(np.mean(network.degrees >= network.degree_threshold)),
        "efficiency": {name: threshold.efficiency for name, threshold in thresholds.items()},
        "estimated": coefficients.estimated,
    }


def summarize_sweep(results: Iterable[Mapping[str, Any]]) -> Sweep:
    """Combine any of a sweep's results from `measure_case`, in any order."""
    by_point = defaultdict(list)
    for result in results:
        by_point[result["point"]].append(result)
    if not by_point:
        raise ParameterError("A sweep needs at least one measured network.")
    degree_at = {
        point: fmean(each["mean_degree"] for each in group) for point, group in by_point.items()
    }
    points = sorted(by_point, key=lambda point: (degree_at[point], point))
    degrees, groups = [degree_at[point] for point in points], [by_point[point] for point in points]

    def across(combine: Callable[[list[float]], float]) -> dict[str, list[float]]:
        return {
            name: [combine([each["efficiency"][name] for each in group]) for group in groups]
            for name in (*NAMED_ALLOCATIONS, "optimal")
        }

    medians = across(median)
    return Sweep(
        mean_degrees=degrees,
        share_above=[fmean(each["share_above"] for each in group) for group in groups],
        median=medians,
        low=across(min),
        high=across(max),
        crossing=_crossing(degrees, medians["hub"], medians["leaf"]),
        networks=sum(map(len, groups)),
        estimated=any(each["estimated"] for group in groups for each in group),
        median_low=across(lambda values: median_interval(values).low),
        median_high=across(lambda values: median_interval(values).high),
        confidence=min(median_interval(range(len(group))).confidence for group in groups),
    )


def sweep_ensemble(count: int, nodes: int) -> Ensemble:
    """At these densities, generating a network takes about as long as solving it."""
    return Ensemble(count, 1e-6 * nodes**2 + (nodes / 1000) ** 3, 400 * nodes**2)


def degree_sweep(
    family: str,
    *,
    nodes: int = 100,
    points: int = 10,
    repeats: int = 5,
    seed: int = 0,
    update: str = DEATH_BIRTH.name,
) -> Sweep:
    """A whole sweep over one of `SWEEP_FAMILIES`, in this process."""
    cases = sweep_cases(
        family, nodes=nodes, points=points, repeats=repeats, seed=seed, update=update
    )
    ensemble = sweep_ensemble(len(cases), int(NODES.check(nodes)))
    found = measurements(lambda case, _: measure_case(cases[case]), ensemble)
    return summarize_sweep(result for _, result in found)


def case_seed(seed: int, point: int, repeat: int) -> int:
    return int(np.random.SeedSequence([seed, point, repeat]).generate_state(1)[0])


def _crossing(degrees: list[float], hub: list[float], leaf: list[float]) -> float | None:
    lead = np.subtract(leaf, hub)
    behind = np.flatnonzero(lead < -_EQUAL_EFFICIENCY)
    if not len(behind) or lead[-1] <= _EQUAL_EFFICIENCY:
        return None
    around = slice(behind[-1], behind[-1] + 2)
    return float(np.interp(0.0, lead[around], degrees[around]))
