"""Fixation against b/c for several allocations at once (Figs. 2b and 4e of the paper)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from largesse.compute.inputs.conversion import Graph
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.simulation.chain import MOST_EXACT_NODES, exact_fixation
from largesse.compute.simulation.crossing import Crossing, find_crossing
from largesse.compute.simulation.fixation import (
    Fixation,
    estimate,
    is_too_strong,
    share_done,
    trusted_runs,
)
from largesse.compute.simulation.parameters import check_precision, check_runs
from largesse.compute.simulation.sampler import Sampler, advance, thread_pool
from largesse.compute.solving.solve import as_allocations, threshold_of
from largesse.compute.support.errors import ParameterError, SolverError

# Solving chains with this many states in all takes about as long as a batch of runs.
STATES_PER_ROUND = 2**15


@dataclass(frozen=True)
class Curve:
    """One allocation's results. `too_strong` says that δ is too strong for `theory` to hold.

    A value of `theory` is None where it would be no probability.
    """

    name: str
    ratios: list[float]
    points: list[Fixation]
    theory: list[float | None] | None
    exact: list[float] | None
    critical_ratio: float | None
    crossing: Crossing | None
    too_strong: bool


@dataclass
class _Sweep:
    """A curve in the making."""

    allocation: Allocation
    threshold: Threshold | None
    samplers: list[Sampler]
    solved: list[float] = field(default_factory=list)

    @property
    def exact(self) -> list[float] | None:
        return list(self.solved) if len(self.solved) == len(self.samplers) else None

    def solve_exactly(self, point: Sampler) -> None:
        # The simulated points stand without the exact ones.
        with suppress(SolverError):
            self.solved.append(exact_fixation(self.allocation, point.benefit, point.delta))

    def curve(self) -> Curve:
        threshold, size = self.threshold, self.allocation.network.node_count
        ratios = [each.benefit for each in self.samplers]
        predict = threshold.fixation if threshold and not threshold.estimated else None
        points = [estimate(each, predict) for each in self.samplers]
        excess = [point.fixation - 1 / size for point in points]
        crossing = find_crossing(ratios, excess, [point.stderr for point in points])
        if crossing and min(point.runs for point in points) < trusted_runs(size) / 5:
            crossing = Crossing(crossing.ratio, None, None)
        theory, critical_ratio, too_strong = None, None, False
        if threshold and predict:
            theory = [point.weak_selection for point in points]
            if math.isfinite(threshold.critical_ratio):
                critical_ratio = threshold.critical_ratio
            too_strong = is_too_strong(predict, self.samplers, points, self.exact)
        name = self.allocation.name
        return Curve(name, ratios, points, theory, self.exact, critical_ratio, crossing, too_strong)


def fixation_curves(
    allocations: Sequence[Graph],
    ratios: Sequence[float],
    delta: float,
    *,
    thresholds: Sequence[Threshold | None] | None = None,
    runs: int,
    seed: int,
    precision: float | None = None,
) -> Iterator[tuple[float, list[Curve]]]:
    """The share done and every curve, again and again as all points tighten together.

    `runs` and `precision` are per point. Each point has random numbers of its own. `thresholds`
    give the theory, and are worked out if they are left out.
    """
    allocations = as_allocations(allocations)
    if not len(allocations) or not len(ratios):
        raise ParameterError("Choose at least one allocation and one value of b/c.")
    if thresholds is None:
        thresholds = [threshold_of(each) for each in allocations]
    if len(thresholds) != len(allocations):
        raise ParameterError("Each allocation needs one threshold, or None.")
    sweeps = []
    for row, (allocation, threshold) in enumerate(zip(allocations, thresholds, strict=True)):
        samplers = [
            Sampler(allocation, ratio, delta, seed, stream=(row, column))
            for column, ratio in enumerate(ratios)
        ]
        sweeps.append(_Sweep(allocation, threshold, samplers))
    return _rounds(sweeps, check_runs(runs), check_precision(precision))


def _rounds(
    sweeps: list[_Sweep], runs: int, precision: float | None
) -> Iterator[tuple[float, list[Curve]]]:
    shares = {sampler: 0.0 for sweep in sweeps for sampler in sweep.samplers}
    unsolved = [
        (sweep, point)
        for sweep in sweeps
        for point in sweep.samplers
        if point.size <= MOST_EXACT_NODES
    ]
    parts = len(shares) + len(unsolved)
    done = 0.0
    with thread_pool() as pool:
        while done < 1:
            states = 0
            while done and unsolved and states < STATES_PER_ROUND:
                sweep, point = unsolved.pop(0)
                sweep.solve_exactly(point)
                states += 2**point.size
            waiting = [sampler for sampler, share in shares.items() if share < 1]
            advance(pool, waiting, runs)
            for sampler in waiting:
                shares[sampler] = share_done(estimate(sampler, None), sampler.size, runs, precision)
            left = sum(1 - share for share in shares.values()) + len(unsolved)
            done = max(done, 1 - left / parts)
            yield done, [sweep.curve() for sweep in sweeps]
