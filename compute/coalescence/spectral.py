"""The spectral method: O(N³) on any network, whatever its shape.

With `u = √π` and `L = I − A`, the times are `η = α − Y/(u uᵀ)`, where `LY + YL = diag(d) − u uᵀ`.
Only the N-vector d is unknown. It makes the diagonal of Y a multiple α of π, so that η has a
zero diagonal, and conjugate gradients find it.
"""

import math
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from largesse.compute.coalescence.blocks import RowWorkers, blocks, symmetrized_tiles
from largesse.compute.coalescence.choice import break_even_steps
from largesse.compute.coalescence.meter import Meter
from largesse.compute.coalescence.modes import Modes
from largesse.compute.coalescence.preconditioner import Preconditioner
from largesse.compute.coalescence.residual import (
    NotConverged,
    SolvedTimes,
    is_accurate,
    update_residual,
)
from largesse.compute.coalescence.walk import Walk
from largesse.compute.support.types import Floats

# How far from zero the diagonal of η may stay: outright, or beside α.
DIAGONAL_ERROR = 1e-10
DIAGONAL_ERROR_PER_LEVEL = 1e-14
# What a float32 step adds to the error, beside the error it removes, and where that holds.
SHORT_ROUNDING = 3e-8
SMALLEST_SHORT_RATE = 1e-8
SMALLEST_SHORT_SHARE = 1e-10
MAX_STEPS = 30
# Sweeps get this share of the pair steps that would cost as much as the whole method.
SWEEP_SHARE = 1 / 8
SWEEP_DAMPING = 0.8
MAX_REFINEMENTS = 12
SETTLED_CHANGE = 1e-8

# Half the work, which a second right side on the same walk need not repeat.
_PREPARED = WeakKeyDictionary[Walk, tuple[Modes, Preconditioner]]()


def solve_spectrally(walk: Walk, workers: RowWorkers, meter: Meter) -> SolvedTimes:
    solver = _Solver(walk, meter)
    solution = solver.solution
    residual = np.empty(solution.times.shape, np.float32)
    solver.correct(None)
    update_residual(walk, solution, residual, workers, meter)
    if is_accurate(solution.times, residual) or _polish(walk, solution, residual, workers, meter):
        return solution

    for _ in range(MAX_REFINEMENTS):
        update_residual(walk, solution, residual, workers, meter, precise=True)
        if is_accurate(solution.times, residual):
            return solution
        # Rounding alone keeps the residual of times near 1e10 above the bound. A correction
        # that moves none of them shows that they solve the equations all the same.
        if solver.correct(residual) <= SETTLED_CHANGE:
            update_residual(walk, solution, residual, workers, meter, precise=True)
            if _is_rounding(solution.times, residual):
                return solution
    raise NotConverged("the spectral method stalled")


def spectral_correction(walk: Walk, meter: Meter) -> Callable[[Floats], Floats]:
    """A function that solves the equations for a right side."""
    solver = _Solver(walk, meter)

    def correction(residual: Floats) -> Floats:
        solver.solution.times.fill(0)
        solver.correct(residual)
        return solver.solution.times

    return correction


def _polish(
    walk: Walk, solution: SolvedTimes, residual: np.ndarray, workers: RowWorkers, meter: Meter
) -> bool:
    """Whether a few damped Jacobi sweeps pass the check. They remove rounding, which is rough."""
    meter.phase(0.3)
    budget = math.ceil(SWEEP_SHARE * break_even_steps(walk))
    rates = walk.rates.astype(np.float32)
    for sweep in range(budget):
        meter.reach(sweep / budget)
        for rows in blocks(walk.size):
            residual[rows] *= SWEEP_DAMPING / (rates[rows, None] + rates)
        np.add(solution.times, residual, out=solution.times)
        update_residual(walk, solution, residual, workers, meter)
        if is_accurate(solution.times, residual):
            return True
    return False


def _is_rounding(times: Floats, residual: np.ndarray) -> bool:
    return all((np.abs(residual[rows]) <= 1e-10 * times[rows]).all() for rows in blocks(len(times)))


def _prepared(walk: Walk, meter: Meter) -> tuple[Modes, Preconditioner]:
    if walk not in _PREPARED:
        meter.phase(0.4)
        try:
            modes = Modes.of(walk, meter)
            _PREPARED[walk] = modes, Preconditioner(modes, meter)
        except np.linalg.LinAlgError as error:
            raise NotConverged("the spectral method met a singular matrix") from error
    return _PREPARED[walk]


def forget_modes(walk: Walk) -> None:
    """Frees their memory for another method."""
    _PREPARED.pop(walk, None)


class _Solver:
    def __init__(self, walk: Walk, meter: Meter) -> None:
        self.stationary, self.meter = walk.stationary, meter
        self.root = np.sqrt(walk.stationary)[:, None]
        self.modes, self.preconditioner = _prepared(walk, meter)
        # The source whose response has a diagonal of about π, scaled so that π·d = 1.
        self.level_source = self.preconditioner.solve(self.stationary)
        self.level_source /= self.stationary @ self.level_source
        shape = walk.size, walk.size
        self.solution = SolvedTimes(np.zeros(shape), np.empty(shape))
        # The drift is recomputed after each correction, so its memory is free until then.
        self.scratch = self.solution.drift
        self.allows_short = bool(
            self.modes.rates[1:].min() > SMALLEST_SHORT_RATE
            and self.stationary.min() > SMALLEST_SHORT_SHARE
        )

    def correct(self, residual: np.ndarray | None) -> float:
        """Add what cancels `residual` to the times, and return their largest relative change.

        None stands for the residual of zero times, which is 1 everywhere.
        """
        half = np.empty_like(self.scratch)
        self._respond(self._first_source(residual), half)
        level = self._level_diagonal(half)

        self.meter.phase(0.6)
        half /= self.root
        for rows in blocks(len(half), 1024):
            np.matmul(self.modes.vectors[rows] / self.root[rows], half.T, out=self.scratch[rows])
            self.meter.reach(rows.stop / len(half))
        times, change = self.solution.times, 0.0
        for rows, columns, tile in symmetrized_tiles(self.scratch):
            correction = level - tile
            if rows == columns:
                np.fill_diagonal(correction, 0)
            times[rows, columns] += correction
            if residual is not None:
                # No time off the diagonal is much below 1/2.
                relative = np.abs(correction) / np.maximum(times[rows, columns], 0.5)
                change = np.maximum(change, relative.max())
        return change

    def _first_source(self, residual: np.ndarray | None) -> Callable[[Floats], Floats]:
        source = self.level_source[:, None]
        if residual is None:
            return lambda block: source * block
        self.scratch[:] = residual
        # The equations are solvable only if the source has no part along u uᵀ.
        total = self.stationary @ self.scratch @ self.stationary
        root = self.root
        return lambda block: total * source * block - root * (self.scratch @ (root * block))

    def _level_diagonal(self, half: Floats) -> float:
        """Add responses to `half` until its diagonal is a multiple of π, and return that."""
        excess = self.modes.diagonal(half)
        direction = np.zeros_like(excess)
        level, energy = 0.0, np.inf
        for _ in range(MAX_STEPS):
            rise = float(self.level_source @ excess)
            level += rise
            excess -= rise * self.stationary
            error = np.abs(excess / self.stationary).max()
            allowed = max(DIAGONAL_ERROR, DIAGONAL_ERROR_PER_LEVEL * abs(level))
            if error <= allowed:
                break
            descent = self.preconditioner.solve(excess)
            descent -= (self.stationary @ descent) * self.level_source
            previous, energy = energy, float(excess @ descent)
            direction = energy / previous * direction - descent
            short = self.allows_short and SHORT_ROUNDING * error <= allowed
            self._respond(direction[:, None].__mul__, self.scratch, short=short)
            response = self.modes.diagonal(self.scratch)
            curvature = direction @ response
            if not (energy > 0 and curvature > 0):
                break
            excess += energy / curvature * response
            for rows in blocks(len(half), 32):
                half[rows] += energy / curvature * self.scratch[rows]
        return level

    def _respond(
        self, source_times: Callable[[Floats], Floats], out: Floats, *, short: bool = False
    ) -> None:
        self.meter.phase(0.17 if short else 0.25)
        for done in self.modes.half_response(source_times, out, short=short):
            self.meter.reach(done)
