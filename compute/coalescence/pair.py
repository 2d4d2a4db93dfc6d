"""Conjugate gradients on the N² pair equations: O(N·E) a step, for networks that mix quickly.

The equations are symmetric in the inner product weighted by ππᵀ. Directions and residuals are
float32, which halves the memory traffic. The times add up in float64, and each round restarts
from their true residual.
"""

import math
from collections.abc import Callable

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, kernels
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.residual import (
    NotConverged,
    SolvedTimes,
    is_accurate,
    update_residual,
)
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

TARGET_RESIDUAL = 1e-10
# A float32 residual that has shrunk by more than this no longer tracks the true one.
SHRINK_PER_ROUND = 1e-7
MAX_ROUNDS = 8


def solve_pairs(walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter) -> SolvedTimes:
    meter.phase(0.95)
    search = _Search(walk, max_steps, workers, meter)
    solution, residual = search.solution, search.residual
    previous = math.inf
    for _ in range(MAX_ROUNDS):
        search.run_round()
        update_residual(walk, solution, residual, workers, meter)
        largest = float(max(residual.max(), -residual.min()))
        rounding = 16 * np.finfo(np.float64).eps * solution.times.max()
        if largest <= max(TARGET_RESIDUAL, rounding) or largest > previous / 2:
            if is_accurate(solution.times, residual):
                return solution
            if largest > previous / 2:
                break
        previous = largest
    raise NotConverged("the pair method stalled")


def pair_correction(
    walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter
) -> Callable[[Floats], Floats]:
    """A function that solves the equations for a right side, as far as float32 goes."""
    search = _Search(walk, max_steps, workers, meter)

    def correction(residual: Floats) -> Floats:
        search.solution.times.fill(0)
        search.residual[:] = residual
        search.run_round()
        return search.solution.times

    return correction


class _Search:
    def __init__(self, walk: Walk, max_steps: int, workers: RowWorkers, meter: Meter) -> None:
        self.walk, self.workers, self.meter = walk, workers, meter
        self.steps_left = max_steps
        size = walk.size
        self.solution = SolvedTimes(np.zeros((size, size)), np.empty((size, size)))
        # The float64 drift is needed only between rounds, so it lends its memory to them.
        self.direction, self.drift = self.solution.drift.view(np.float32).reshape(2, size, size)
        self.residual = np.ones((size, size), np.float32)
        self.short_steps = walk.steps.astype(np.float32)
        # Scaling each equation by its diagonal takes the stiffness out of uneven rates.
        self.rates = walk.rates[: 0 if walk.is_even else size].astype(np.float32)
        # The slowest mode is nearly constant. Its energy comes from the pairs about to meet.
        origins = np.repeat(walk.stationary, np.diff(walk.offsets))
        self.constant_energy = 2 * float(origins * walk.steps @ walk.stationary[walk.neighbors])

    def run_round(self) -> None:
        """Improve the times until the float32 residual has nothing more to tell."""
        self.solution.drift.fill(0)
        length = carry = 0.0
        energy, shift, peak = self._reduce_residual(0.0)
        norm = peak
        while True:
            turn = length, np.float32(carry), np.float32(shift), self.rates
            self.workers.run(
                kernels.advance, *turn, self.residual, self.direction, self.solution.times
            )
            if norm <= max(TARGET_RESIDUAL, SHRINK_PER_ROUND * peak):
                return
            self.steps_left -= 1
            curvature = self._apply_drift()
            if self.steps_left < 0 or not 0 < curvature < math.inf or not energy > 0:
                raise NotConverged("the pair method did not converge")
            # Rounded once, so that the times and the residual move by the very same amount.
            length = float(np.float32(energy / curvature))
            previous = energy
            energy, shift, norm = self._reduce_residual(length)
            carry, peak = energy / previous, max(peak, norm)
            self._report(norm)

    def _apply_drift(self) -> float:
        walk = self.walk
        arrays = walk.offsets, walk.neighbors, self.short_steps, walk.stationary
        return 2 * sum(self.workers.run(kernels.apply_drift, *arrays, self.direction, self.drift))

    def _reduce_residual(self, length: float) -> tuple[float, float, float]:
        """The preconditioned energy, the constant that preconditioning adds, the top row norm."""
        arguments = self.walk.stationary, self.rates, np.float32(length), self.drift, self.residual
        means, squares, largest = zip(
            *self.workers.run(kernels.reduce_residual, *arguments), strict=True
        )
        shift = sum(means) / self.constant_energy
        return sum(squares) + shift * sum(means), shift, math.sqrt(max(largest))

    def _report(self, norm: float) -> None:
        start = self.walk.size
        digits = math.log(start / min(max(norm, TARGET_RESIDUAL), start))
        self.meter.reach(digits / math.log(start / TARGET_RESIDUAL))
