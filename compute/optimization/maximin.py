"""One edge for each donor, so that the lowest of several sums is as high as it can be.

Weights on the sums give an upper bound, and say what each other edge would lose against it. Only
edges that lose less than the gap can be in a better choice, so the integer program stays small.
Under a cap, the bound also charges each edge a price for its recipient's room.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from largesse.compute.optimization.feasible import FeasibleSet
from largesse.compute.scoring.threshold import CLOSED_GAP
from largesse.compute.support.types import Floats, Ints, Mask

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


def choosable(feasible: FeasibleSet) -> Mask:
    """The edges that a donor with one recipient may take, if the recipient has room."""
    return feasible.pinned | (feasible.open & (feasible.most > 0)[feasible.network.gifts.sources])


def maximin_choices(feasible: FeasibleSet, values: Floats, seconds: float) -> Iterator[Maximin]:
    """Ever better choices and bounds, for about `seconds`. `values` has a row for each sum."""
    deadline = time.monotonic() + seconds
    best, weights = _weighed(feasible, values, deadline)
    yield best
    if best.is_closed or time.monotonic() > deadline:
        return
    scores = weights @ values
    base = np.flatnonzero(feasible.best(scores))
    ceiling, losses = _losses(feasible, scores)
    losses[base] = np.inf
    order, size = np.argsort(losses, kind="stable"), _FIRST_CORE
    while not best.is_closed and (left := deadline - time.monotonic()) > 0:
        useful = int((losses <= ceiling - best.lowest).sum())
        core = order[: min(size, useful)]
        is_last = len(core) in (useful, _LARGEST_CORE)
        edges, bound = _best_within(feasible, values, base, core, left if is_last else left / 3)
        # Any choice with an edge from outside the core loses at least that edge's loss.
        bound = min(best.bound, max(bound, ceiling - losses[order[len(core)]]))
        lowest = float(values[:, edges].sum(axis=1).min())
        if lowest <= best.lowest + _TIED:
            edges, lowest = best.edges, best.lowest
        best, size = Maximin(edges, lowest, max(bound, lowest)), min(4 * size, _LARGEST_CORE)
        yield best
        if is_last:
            return


def _weighed(feasible: FeasibleSet, values: Floats, deadline: float) -> tuple[Maximin, Floats]:
    """The weights with the lowest bound, by cutting planes, and the best choice met on the way."""
    # Importing the optimizers takes longer than most commands run.
    from scipy.optimize import linprog

    count, overall = len(values), values.sum(axis=0)
    waiting, cuts = list(np.eye(count)), []
    bound, tightest, reached = np.inf, waiting[0], -np.inf
    while waiting:
        weights = waiting.pop()
        edges, highest = _highest(feasible, weights @ values, overall)
        if highest < bound:
            bound, tightest = highest, weights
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


def _highest(feasible: FeasibleSet, scores: Floats, overall: Floats) -> tuple[Ints, float]:
    """The choice with the highest sum of `scores`, and that sum."""
    gifts, allowed = feasible.network.gifts, np.where(choosable(feasible), scores, -np.inf)
    highest = gifts.max_by_source(allowed)
    # Among equals, the edge that is best for all the sums together.
    leading = allowed >= highest[gifts.sources] - _TIED
    edges = gifts.best(np.where(leading, overall, -np.inf), _TIED)
    edges = edges[feasible.is_donor[gifts.sources[edges]]]
    if (_room_after(feasible, edges) >= 0).all():
        return edges, float(highest[feasible.is_donor].sum())
    edges = np.flatnonzero(feasible.best(scores))
    return edges, float(scores[edges].sum())


def _room_after(feasible: FeasibleSet, edges: Ints) -> Ints:
    recipients = feasible.network.gifts.targets[edges[~feasible.pinned[edges]]]
    return feasible.room - np.bincount(recipients, minlength=len(feasible.room))


def _losses(feasible: FeasibleSet, scores: Floats) -> tuple[float, Floats]:
    """No choice has a sum of `scores` above this ceiling less the losses of its edges."""
    gifts, prices, allowed = feasible.network.gifts, _prices(feasible, scores), choosable(feasible)
    net = np.where(allowed, scores - prices[gifts.targets] * feasible.open, -np.inf)
    highest = np.where(feasible.is_donor, gifts.max_by_source(net), 0)
    return float(highest.sum() + prices @ feasible.room), highest[gifts.sources] - net


def _prices(feasible: FeasibleSet, scores: Floats) -> Floats:
    """What room for one more donation is worth, by recipient. Any prices give a true bound."""
    from scipy.optimize import linprog

    gifts, size = feasible.network.gifts, feasible.network.node_count
    edges = np.flatnonzero(choosable(feasible) & feasible.open)
    if feasible.constraints.max_received is None:
        return np.zeros(size)
    received, given = (_tally(ends[edges], size) for ends in (gifts.targets, gifts.sources))
    result = linprog(-scores[edges] / _UNIT**2, received, feasible.room, given, feasible.fewest)
    return (-(_UNIT**2) * result.ineqlin.marginals).clip(0) if result.success else np.zeros(size)


def _tally(nodes: Ints, size: int, spare: int = 0) -> sparse.csr_array:
    """A row for each of `size` nodes, which adds up its unknowns. `spare` ones belong to none."""
    count = len(nodes)
    return sparse.csr_array((np.ones(count), (nodes, np.arange(count))), (size, count + spare))


def _best_within(
    feasible: FeasibleSet, values: Floats, base: Ints, core: Ints, seconds: float
) -> tuple[Ints, float]:
    """The best choice that leaves `base` only for edges of `core`, and a bound on all such."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    gifts, size = feasible.network.gifts, feasible.network.node_count
    sums, donors, count = values[:, base].sum(axis=1), gifts.sources[core], len(core)
    if not count:
        return base, float(sums.min())
    edges = np.full(size, -1)
    edges[gifts.sources[base]] = base
    changes = (values[:, core] - values[:, edges[donors]]) / _UNIT
    # The last unknown is how far the lowest sum rises.
    floors = np.column_stack([changes, -np.ones(len(sums))])
    switching, rows = np.unique(donors, return_inverse=True)
    limits = [
        LinearConstraint(floors, (sums.min() - sums) / _UNIT),
        LinearConstraint(_tally(rows, len(switching), 1), 0, 1),
    ]
    if feasible.constraints.max_received:
        joining, leaving = (_tally(gifts.targets[x], size, 1) for x in (core, edges[donors]))
        limits.append(LinearConstraint(joining - leaving, ub=_room_after(feasible, base)))
    is_switch = np.arange(count + 1) < count
    result = milp(
        is_switch - 1.0,
        integrality=is_switch,
        bounds=Bounds(np.where(is_switch, 0, -np.inf), np.where(is_switch, 1, np.inf)),
        constraints=limits,
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if result.x is None or result.mip_dual_bound is None:
        return base, np.inf
    taken = core[result.x[:count] > 0.5]
    edges[gifts.sources[taken]] = taken
    return edges[edges >= 0], float(sums.min() - _UNIT * result.mip_dual_bound)
