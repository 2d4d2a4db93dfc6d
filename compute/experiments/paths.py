"""From one recipient each to all neighbors, one donation at a time (Fig. 6e-f)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from largesse.compute.experiments.common import checked_seed, efficiencies
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.conversion import Graph
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.solving.coefficients import with_coefficients
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Ints

_RANDOM_ORDERS = Range("Random orders", 10, 0, 1000, whole=True)
_MOST_POINTS = Range("Points per curve", 400, 2, whole=True)
_BOUNDED = 17


@dataclass(frozen=True)
class Paths:
    """Efficiencies along each order, after `totals[p]` donations in all."""

    totals: list[int]
    paper: list[float]
    reverse: list[float]
    random: list[list[float]]


def paths_to_all(
    network: Graph,
    coefficients: Coefficients | None = None,
    *,
    seed: int = 0,
    random_orders: int = 10,
    most_points: int = 400,
    **options: Any,
) -> Paths:
    """Add every missing donation to the degree rule's allocation, in several orders.

    The paper's order takes donors from the lowest degree up, each adding its neighbors from
    the largest down if it is below the degree threshold, and from the smallest up otherwise.
    Thinning keeps both ends and each curve's best point, even if they exceed `most_points`.
    """
    seed, shuffles = checked_seed(seed), int(_RANDOM_ORDERS.check(random_orders))
    most = int(_MOST_POINTS.check(most_points))
    network, coefficients = with_coefficients(network, coefficients, **options)
    start = named_allocation(network, "rule")
    order = _paper_order(start)

    def curves() -> Iterator[Floats]:
        yield _along(order, start, coefficients)
        yield _along(order[::-1], start, coefficients)
        draws = np.random.default_rng(seed)
        for _ in range(shuffles):
            yield _along(draws.permutation(order), start, coefficients)

    steps = np.arange(len(order) + 1)
    if len(steps) > most:
        # Walking each curve twice keeps only one of them in memory at a time.
        needed = {0, len(order), *(int(curve.argmax()) for curve in curves())}
        even = np.linspace(0, len(order), max(2, most - len(needed) + 2)).round().astype(np.int64)
        steps = np.union1d(even, list(needed))
    paper, reverse, *random = (curve[steps].tolist() for curve in curves())
    return Paths((network.gifts.source_count + steps).tolist(), paper, reverse, random)


def bounds_along_paths(network: Network, estimate: Coefficients) -> dict[str, list[list[float]]]:
    """At a few totals, each with the ends of B/C's interval: of both orders, and of the best."""
    start = named_allocation(network, "rule")
    order, first = _paper_order(start), network.gifts.source_count
    found: dict[str, list[list[float]]] = {"paper": [], "reverse": [], "floor": []}
    # The curves bend most at the start.
    for added in np.unique((len(order) * np.linspace(0, 1, _BOUNDED) ** 2).astype(int)).tolist():
        limit = Constraints(total=first + added)
        thresholds = {"floor": find_optimum(network, estimate, "multiple", limit).threshold}
        for name, edges in (("paper", order), ("reverse", order[::-1])):
            made = Allocation.from_edges(network, "custom", np.append(start.edges, edges[:added]))
            thresholds[name] = evaluate(made, estimate)
        for name, threshold in thresholds.items():
            found[name].append([first + added, *(threshold.bounds or ())])
    return found


def _paper_order(start: Allocation) -> Ints:
    """The edges that `start` leaves out. The sort is stable, so ties go by label."""
    network = start.network
    own, other = network.degrees[network.gifts.sources], network.degrees[network.gifts.targets]
    preference = np.where(own < network.degree_threshold, -other, other)
    order = np.lexsort((preference, network.gifts.sources, own))
    return order[start.amounts[order] == 0]


def _along(order: Ints, start: Allocation, coefficients: Coefficients) -> Floats:
    cost, gain = coefficients.cost, coefficients.gain
    costs = np.append(cost @ start.paid, cost[start.network.gifts.sources[order]]).cumsum()
    gains = np.append(gain @ start.amounts, gain[order]).cumsum()
    return efficiencies(gains, costs, coefficients)
