"""What the optimum gives up to a fixed total, to a cap, or to one donor's second choice.

Every value is a B/C, larger being better, and exact for the coefficients given. The curves come as
growing copies, each with the share of the work that is done. Each function takes a network in any
form with the options of `as_network`, and works out the coefficients if they are left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from largesse.compute.inputs.conversion import Graph
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.optimization.optimum import Recipients, find_optimum, improving_allocations
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT, Threshold, efficiency, evaluate
from largesse.compute.solving.coefficients import with_coefficients
from largesse.compute.support.errors import InfeasibleError
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Ints

_POINTS = Range("The number of points", 400, 2, whole=True)
# Each total costs a few passes over the edges, so up to this many take under a second.
_CHEAP_TOTALS = 3000
_MOST_CAPS = 40
_REPORTS = 20


def best_by_total(
    network: Graph, coefficients: Coefficients | None = None, most_points: int = 400, **options: Any
) -> Iterator[tuple[float, list[int], list[float]]]:
    """The best B/C with exactly so many donations, from one each to one along every edge."""
    network, coefficients = with_coefficients(network, coefficients, **options)
    points, gifts = int(_POINTS.check(most_points)), network.gifts
    size, edges = gifts.source_count, len(gifts)
    if edges - size < max(points, _CHEAP_TOTALS):
        totals = list(range(size, edges + 1))
    else:
        peak = len(find_optimum(network, coefficients, "multiple").allocation.edges)
        totals = sorted({peak, *np.linspace(size, edges, points).round().astype(int).tolist()})

    # A donor's best edge is the same at every level, so only the others are ever chosen among.
    first = network.gifts.best(coefficients.gain)
    gains = np.delete(coefficients.gain, first)
    costs = np.delete(coefficients.cost[network.gifts.sources], first)
    gain, cost = coefficients.gain[first].sum(), coefficients.cost[gifts.is_source].sum()

    def improved(level: float, extras: int) -> float:
        chosen = np.argpartition(level * costs - gains, extras - 1)[:extras]
        return efficiency(float(gain + gains[chosen].sum()), float(cost + costs[chosen].sum()))

    level, values = 0.0, []
    for done, total in enumerate(totals, 1):
        level = improved(level, total - size)
        while (reached := improved(level, total - size)) > level + 1e-13 * abs(level):
            level = reached
        values.append(level if abs(level) > NEGLIGIBLE_BENEFIT else 0.0)
        if done == len(totals) or done % (len(totals) // _REPORTS + 1) == 0:
            yield done / len(totals), totals[:done], values.copy()


def best_by_cap(
    network: Graph,
    coefficients: Coefficients | None = None,
    recipients: Recipients = "single",
    **options: Any,
) -> Iterator[tuple[float, list[int], list[float | None]]]:
    """The best B/C under each cap on donations received, until the cap stops binding.

    A cap that cannot be met has None.
    """
    network, coefficients = with_coefficients(network, coefficients, **options)
    for done, caps, found in thresholds_by_cap(network, coefficients, recipients):
        yield done, caps, [each.efficiency if each else None for each in found]


def thresholds_by_cap(
    network: Network, coefficients: Coefficients, recipients: Recipients
) -> Iterator[tuple[float, list[int], list[Threshold | None]]]:
    caps = _caps(int(find_optimum(network, coefficients, recipients).allocation.received.max()))
    found: list[Threshold | None] = []
    level = None
    for done, cap in enumerate(caps, 1):
        try:
            feasible = FeasibleSet(network, recipients, Constraints(max_received=cap))
        except InfeasibleError:
            found.append(None)
        else:
            *_, best = improving_allocations(feasible, coefficients, level)
            found.append(threshold := evaluate(best, coefficients))
            level = threshold.efficiency
        yield done / len(caps), caps[:done], found.copy()


def _caps(highest: int) -> list[int]:
    """From 1 to `highest`, closest together at the low end, where the curve is steep."""
    caps = [1]
    for left in range(_MOST_CAPS - 1, 0, -1):
        if caps[-1] < highest:
            caps.append(max(caps[-1] + 1, round(caps[-1] * (highest / caps[-1]) ** (1 / left))))
    return caps


@dataclass(frozen=True, eq=False)
class SecondBest:
    """By donor: the edges of its two best recipients, and B/C if it alone takes the second.

    A node without a choice has `second` −1 and `efficiency` NaN. If it cannot give, `best` is −1.
    """

    best: Ints
    second: Ints
    efficiency: Floats
    optimum: float


def second_best(
    network: Graph, coefficients: Coefficients | None = None, **options: Any
) -> SecondBest:
    """Which donors' choices matter in the optimum with one recipient each."""
    network, coefficients = with_coefficients(network, coefficients, **options)
    gain, optimum = coefficients.gain, find_optimum(network, coefficients, "single")
    gifts, threshold = network.gifts, optimum.threshold
    best = gifts.by_node(optimum.allocation.edges)
    others = np.where(optimum.allocation.amounts > 0, -np.inf, gain)
    second = gifts.by_node(gifts.best(others, coefficients.tolerance))
    loss = gain[best] - gain[second]
    loss[loss <= coefficients.tolerance] = 0.0
    values = np.array([efficiency(left, threshold.cost) for left in threshold.benefit - loss])
    values[np.abs(values) <= NEGLIGIBLE_BENEFIT] = 0.0
    alone = gifts.counts <= 1
    second[alone], values[alone] = -1, np.nan
    return SecondBest(best, second, values, threshold.efficiency)
