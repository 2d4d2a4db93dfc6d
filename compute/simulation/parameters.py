"""Which benefits, selection strengths and run counts are allowed, and which are worth trying."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Context

import numpy as np

from largesse.compute.inputs.conversion import Graph
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.solving.solve import as_allocation, as_allocations, as_solution, several
from largesse.compute.support import ranges
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import limits
from largesse.compute.support.ranges import Range

BENEFIT = Range("The benefit", 5, 0)
DELTA = Range("The selection strength δ", 0.01, 0)
RUNS = Range("The number of runs", 100_000, 2, whole=True)
SEED = replace(ranges.SEED, label="The seed", default=0)
PRECISION = Range("The precision", 1e-5, 1e-15, 1)
STEPS = Range("The step limit", 10**9, 1, whole=True)
POINTS = Range("The number of points", 7, 2, 1000, whole=True)

# Payoffs are kept by adding and subtracting, so beyond this their rounding errors would matter.
MOST_FITNESS = 1e9
# The share by which payoffs may shift fitness while the first-order theory still holds.
WEAK_EFFECT = 0.1


def largest_delta(allocation: Graph, benefit: float) -> float:
    """The largest δ, to three digits, at which fitness is positive in every state.

    The worst off is a cooperator among defectors, who pays and receives nothing.

    >>> import networkx as nx
    >>> from largesse import named_allocation
    >>> largest_delta(named_allocation(nx.star_graph(4), "everyone"), benefit=3)
    0.249
    """
    bound = 1 / max(
        _steepness(as_allocation(allocation), BENEFIT.check(benefit)), 1 / DELTA.highest
    )
    return float(Context(prec=3, rounding=ROUND_FLOOR).create_decimal(bound * (1 - 1e-9)))


def check_game(allocation: Allocation, benefit: float, delta: float) -> tuple[float, float]:
    """The benefit and δ as floats, if the process is defined for them."""
    benefit, delta = BENEFIT.check(benefit), DELTA.check(delta)
    if delta * _steepness(allocation, benefit) >= 1 - 1e-12:
        harm = (
            "could make a cooperator's fitness zero or negative"
            if delta * _most_lost(allocation) >= 1 - 1e-12
            else "makes fitness too large to compute with"
        )
        raise ParameterError(
            f"δ = {delta:g} {harm} under the allocation “{allocation.title}”. "
            f"The largest δ that works is {largest_delta(allocation, benefit):g}."
        )
    return benefit, delta


def check_start(network: Network, start: object) -> int | None:
    """The first cooperator's position, or None for a random node."""
    return None if start is None else network.position_of(start)


def neutral_chance(network: Network, founder: int | None) -> float:
    """The chance that the first cooperator takes over without selection."""
    if founder is None:
        return 1 / network.node_count
    return float(network.copying().stationary[founder])


def check_runs(runs: int) -> int:
    runs = int(RUNS.check(runs))
    limits().require("max_runs", runs, f"The simulation asks for {runs:,} runs")
    return runs


def check_seed(seed: int) -> int:
    return int(SEED.check(seed))


def check_precision(precision: float | None) -> float | None:
    return None if precision is None else PRECISION.check(precision)


def suggested_ratios(thresholds: Sequence[Threshold | Graph], points: int = 7) -> list[float]:
    """Round, evenly spaced values of b/c that reach past every positive C* on both sides.

    >>> suggested_ratios([Threshold(9, 2, 20), Threshold(8, 1, 20)])
    [2.5, 4.0, 5.5, 7.0, 8.5, 10.0, 11.5]
    """
    points = int(POINTS.check(points))
    known = [
        each if isinstance(each, Threshold) else as_solution(each) for each in several(thresholds)
    ]
    crossings = [each.critical_ratio for each in known if each.verdict == "favored"]
    crossings = [ratio for ratio in crossings if ratio > 0]
    low, high = (0.6 * min(crossings), 1.3 * max(crossings)) if crossings else (1.0, 10.0)
    unit = 10.0 ** math.floor(math.log10(2 * (high - low) / (points - 1))) / 2
    first = math.floor(low / unit)
    stride = math.ceil((high / unit - first) / (points - 1))
    return [float(f"{(first + stride * point) * unit:.12g}") for point in range(points)]


def suggested_delta(allocations: Sequence[Graph], benefit: float) -> float:
    """A round δ of at most 0.01 that is weak enough for the theory, up to this benefit."""
    benefit = BENEFIT.check(benefit)
    effect = WEAK_EFFECT / DELTA.default
    for allocation in as_allocations(allocations):
        paid = allocation.paid
        at_once = float(np.maximum(paid, benefit * allocation.received).max())
        # Selection also adds up over a run, which lasts about as long as two walks take to meet.
        _, rates, shares = allocation.network.copying()
        over_a_run = float(paid.mean() * (shares @ rates) / (2 * shares**2 @ rates))
        effect = max(effect, at_once, over_a_run)
    digit, exponent = f"{WEAK_EFFECT / effect:.9e}".split("e")
    return float(f"{max(each for each in (1, 2, 5) if each <= float(digit))}e{exponent}")


def _steepness(allocation: Allocation, benefit: float) -> float:
    """The inverse of the first δ that is refused."""
    richest = benefit * float(allocation.received.max())
    return max(_most_lost(allocation), max(richest, float(allocation.paid.max())) / MOST_FITNESS)


def _most_lost(allocation: Allocation) -> float:
    """What δ can take from a fitness. A pair compares payoffs, and has no use for one."""
    return 0.0 if allocation.network.update_rule.contest == "pair" else float(allocation.paid.max())
