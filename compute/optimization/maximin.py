"""One edge for each donor, so that the lowest of several sums is as high as it can be.

Weights on the sums give an upper bound, and say what each other edge would lose against it. Only
edges that lose less than the gap can be in a better choice, so the integer program stays small.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from largesse.compute.population.network import Network
from largesse.compute.scoring.threshold import CLOSED_GAP
from largesse.compute.support.types import Floats, Ints

_MOST_CUTS = 200
_FIRST_CORE, _LARGEST_CORE = 64, 100_000
# HiGHS's tolerances are absolute, so the sums are given to it in units this small.
_UNIT = 1e-4
_TIED = 1e-13


@dataclass(frozen=True, eq=False)
class Maximin:
    """No choice has a lowest sum above `bound`."""

    edges: Ints
    lowest: float
    bound: float

    @property
    def is_closed(self) -> bool:
        return self.bound - self.lowest <= CLOSED_GAP


def maximin_choices(network: Network, values: Floats, seconds: float) -> Iterator[Maximin]:
    """Ever better choices and bounds, for about `seconds`. `values` has a row for each sum."""
    deadline = time.monotonic() + seconds
    best, weights = _weighed(network, values, deadline)
    yield best
    if best.is_closed:
        return
    scores = weights @ values
    base = network.gifts.best(scores)
    ceiling, losses = (
        float(scores[base].sum()),
        scores[network.gifts.by_node(base)[network.gifts.sources]] - scores,
    )
    losses[base] = np.inf
    order, size = np.argsort(losses, kind="stable"), _FIRST_CORE
    while not best.is_closed and (left := deadline - time.monotonic()) > 0:
        useful = int((losses <= ceiling - best.lowest).sum())
        core = order[: min(size, useful)]
        is_last = len(core) in (useful, _LARGEST_CORE)
        edges, bound = _best_within(network, values, base, core, left if is_last else left / 3)
        # Any choice with an edge from outside the core loses at least that edge's loss.
        bound = min(best.bound, max(bound, ceiling - losses[order[len(core)]]))
        lowest = float(values[:, edges].sum(axis=1).min())
        if lowest <= best.lowest + _TIED:
            edges, lowest = best.edges, best.lowest
        best, size = Maximin(edges, lowest, max(bound, lowest)), min(4 * size, _LARGEST_CORE)
        yield best
        if is_last:
            return


def _weighed(network: Network, values: Floats, deadline: float) -> tuple[Maximin, Floats]:
    """The weights with the lowest bound, by cutting planes, and the best choice met on the way."""
    # Importing the optimizers takes longer than most commands run.
    from scipy.optimize import linprog

    count, overall = len(values), values.sum(axis=0)
    waiting, cuts = list(np.eye(count)), []
    bound, tightest, reached = np.inf, waiting[0], -np.inf
    while waiting:
        weights = waiting.pop()
        scores = weights @ values
        highest = network.gifts.max_by_source(scores)
        if highest.sum() < bound:
            bound, tightest = float(highest.sum()), weights
        # Among equals, the edge that is best for all the sums together.
        leading = scores >= highest[network.gifts.sources] - _TIED
        edges = network.gifts.best(np.where(leading, overall, -np.inf), _TIED)
        cuts.append(values[:, edges].sum(axis=1))
        if cuts[-1].min() > reached:
            reached, chosen = float(cuts[-1].min()), edges
        if waiting or len(cuts) >= _MOST_CUTS or time.monotonic() > deadline:
            continue
        above = np.column_stack([np.array(cuts) / _UNIT, -np.ones(len(cuts))])
        ranges = [(0, 1)] * count + [(None, None)]
        total = [[1] * count + [0]], [1]
        lowest = linprog(np.eye(count + 1)[-1], above, np.zeros(len(cuts)), *total, ranges)
        if lowest.success and bound - _UNIT * lowest.fun > CLOSED_GAP / 10:
            proposed = lowest.x[:count].clip(0)
            waiting.append(proposed / proposed.sum())
    return Maximin(chosen, reached, max(bound, reached)), tightest


def _best_within(
    network: Network, values: Floats, base: Ints, core: Ints, seconds: float
) -> tuple[Ints, float]:
    """The best choice that leaves `base` only for edges of `core`, and a bound on all such."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    sums, donors, count = values[:, base].sum(axis=1), network.gifts.sources[core], len(core)
    if not count:
        return base, float(sums.min())
    edges = network.gifts.by_node(base)
    changes = (values[:, core] - values[:, edges[donors]]) / _UNIT
    # The last unknown is how far the lowest sum rises.
    floors = np.column_stack([changes, -np.ones(len(sums))])
    rows = np.unique(donors, return_inverse=True)[1]
    once = sparse.csr_array((np.ones(count), (rows, np.arange(count))), (rows.max() + 1, count + 1))
    is_switch = np.arange(count + 1) < count
    result = milp(
        is_switch - 1.0,
        integrality=is_switch,
        bounds=Bounds(np.where(is_switch, 0, -np.inf), np.where(is_switch, 1, np.inf)),
        constraints=[
            LinearConstraint(floors, (sums.min() - sums) / _UNIT),
            LinearConstraint(once, 0, 1),
        ],
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if result.x is None or result.mip_dual_bound is None:
        return base, np.inf
    taken = core[result.x[:count] > 0.5]
    edges[network.gifts.sources[taken]] = taken
    return edges[edges >= 0], float(sums.min() - _UNIT * result.mip_dual_bound)
