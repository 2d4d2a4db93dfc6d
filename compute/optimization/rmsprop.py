"""The RMSprop search of Meng, Cornelius, Liu and Li (Appendix B), at O(E) a step.

docs/model.md says where and why it departs from the printed method.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numba import njit
from scipy.special import expit, logit

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.optimization.optimum import Recipients
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT, evaluate
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import limits
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Ints

_EPSILON = 1e-6
# Past this logit a weight is 0 or 1 for all purposes, and exp() would only underflow.
_LOGIT_BOUND = 40.0
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(9, -1, -1))
# A state is yielded when the step count has grown by this factor, or after this much work.
_REPORT_GROWTH = 1.12
_EDGE_STEPS_PER_REPORT = 40_000_000
# With several recipients a full κ drives useful extra donations to 0 while σ is still weak,
# and they never come back.
_KAPPA_SHARE = {"single": 1.0, "multiple": 0.3}


@dataclass(frozen=True)
class RmspropParameters:
    """The paper's defaults. σ weighs "give once in all"; γ weighs "give all or nothing"."""

    learning_rate: float = 0.1
    decay: float = 0.9
    sigma_start: float = 1.0
    sigma_max: float = 1e4
    gamma_start: float = 0.01
    gamma_max: float = 100.0
    growth: float = 1.01
    tolerance: float = 1e-5
    patience: int = 100
    max_steps: int = 10_000

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            label = f"RMSprop's {name.replace('_', ' ')}"
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise ParameterError(f"{label} must be a number above 0.")
            if name in ("patience", "max_steps"):
                object.__setattr__(self, name, Range(label, 1, 1, whole=True).check(value))
        if self.decay >= 1:
            raise ParameterError("RMSprop's decay must be below 1.")
        if self.growth < 1:
            raise ParameterError("RMSprop's penalty growth must be at least 1.")
        if self.sigma_start > self.sigma_max or self.gamma_start > self.gamma_max:
            raise ParameterError("A penalty (σ or γ) cannot start above its own maximum.")
        limits().require("max_steps", self.max_steps, f"{self.max_steps:,} steps were asked for")


@dataclass(frozen=True, eq=False)
class RmspropState:
    """The search after `step` steps. `history[s]` is B/C of the fractional weights at step s."""

    step: int
    allocation: Allocation
    history: Floats
    recipients: Recipients
    converged: bool

    def rounded(self) -> Allocation:
        """Each donor's heaviest edge, and with several recipients every edge above one half."""
        network, amounts = self.allocation.network, self.allocation.amounts
        chosen = (amounts > 0.5) & (self.recipients == "multiple")
        chosen[network.gifts.best(amounts, 1e-9)] = True
        return Allocation.from_edges(network, "rmsprop", chosen)


def rmsprop_states(
    network: Network,
    coefficients: Coefficients,
    recipients: Recipients = "single",
    parameters: RmspropParameters | None = None,
) -> Iterator[RmspropState]:
    """Yield the start, states at growing intervals, and the last state."""
    chosen = parameters or RmspropParameters()
    gifts, start = network.gifts, named_allocation(network, "split")
    logits = logit(np.clip(start.amounts, expit(-_LOGIT_BOUND), 1 - 1e-12))
    # A donor without a choice starts at the bound, where its weight is 1 and has no slope.
    logits[gifts.counts[gifts.sources] == 1] = _LOGIT_BOUND
    amounts, mean_squares = start.amounts.copy(), np.zeros_like(logits)
    history = np.empty(chosen.max_steps + 1)
    history[0] = evaluate(start, coefficients.for_choosing).efficiency
    kappa = _pole_free_weight(start, coefficients) * _KAPPA_SHARE[recipients]
    rates = (chosen.learning_rate, chosen.decay, chosen.growth, chosen.tolerance)
    ceilings = (chosen.sigma_max, chosen.gamma_max)
    carried = np.array([chosen.sigma_start, chosen.gamma_start, math.inf, 0.0])
    # Without those who have no one to give to, whom no penalty could move.
    offsets = np.unique(gifts.offsets).astype(np.int64)
    problem = (offsets, coefficients.cost[gifts.is_source], coefficients.gain.copy())
    longest_stride = max(1, _EDGE_STEPS_PER_REPORT // len(logits))

    step = 0
    while True:
        # Where no donor has any cost, no allocation differs from another.
        converged = bool(carried[3] >= chosen.patience or not problem[1].any())
        weights = Allocation(network, "rmsprop", amounts.copy())
        yield RmspropState(step, weights, history[: step + 1], recipients, converged)
        if converged or step == chosen.max_steps:
            return
        stride = min(max(1, int(step * (_REPORT_GROWTH - 1))), longest_stride)
        step += _descend(
            problem,
            (logits, amounts, mean_squares),
            (*map(float, rates), *map(float, ceilings), kappa),
            (recipients == "multiple", bool(history[0] <= 0), int(chosen.patience)),
            carried,
            history[step + 1 : step + 1 + stride],
        )


def _pole_free_weight(start: Allocation, coefficients: Coefficients) -> float:
    """κ of the objective −κ·B/C, which stands in for (C*)² when the start has B ≤ 0."""
    spread = float(coefficients.gain.std())
    if spread <= 100 * coefficients.tolerance:
        return 0.0
    return evaluate(start, coefficients).cost / spread


# Sums may be reordered, which lets the loops over edges use vector instructions.
_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract", "nsz"})


@njit(inline="always")
def _exp(x: float) -> float:
    """To 12 digits within the logits' bound. The library's cannot be vectorized."""
    small, value = x / 256, 0.0
    for coefficient in _EXP_SERIES:
        value = value * small + coefficient
    for _ in range(8):
        value *= value
    return value


@_kernel
def _totals(offsets: Ints, cost: Floats, amounts: Floats, paid: Floats) -> float:
    """Fill in what each donor pays, and return C."""
    total = 0.0
    for donor in range(len(cost)):
        given = 0.0
        for edge in range(np.uint64(offsets[donor]), np.uint64(offsets[donor + 1])):
            given += amounts[edge]
        paid[donor] = given
        total += cost[donor] * given
    return total


@_kernel
def _move(
    gain: Floats, pulls: Floats, weights: tuple[Floats, Floats, Floats], rates: tuple[float, ...]
) -> tuple[float, float]:
    """One step on every edge. Returns Σ I·(1 − I) before it, and B after it."""
    logits, amounts, mean_squares = weights
    by_gain, gamma, learning_rate, decay = rates
    undecided = total_gain = 0.0
    for edge in range(len(gain)):
        amount = amounts[edge]
        slope = amount * (1 - amount)
        undecided += slope
        gradient = (pulls[edge] + by_gain * gain[edge] + gamma * (1 - 2 * amount)) * slope
        mean_square = decay * mean_squares[edge] + (1 - decay) * gradient**2
        moved = logits[edge] - learning_rate * gradient / math.sqrt(mean_square + _EPSILON)
        # Written so, a weight that has stopped moving never becomes a slow subnormal number.
        mean_squares[edge] = mean_square if mean_square > 1e-100 else 0.0
        moved = moved if moved < _LOGIT_BOUND else _LOGIT_BOUND
        logits[edge] = moved if moved > -_LOGIT_BOUND else -_LOGIT_BOUND
    for edge in range(len(gain)):
        amount = 1 / (1 + _exp(-logits[edge]))
        amounts[edge] = amount
        total_gain += gain[edge] * amount
    return undecided, total_gain


@_kernel
def _descend(
    problem: tuple[Ints, Floats, Floats],
    weights: tuple[Floats, Floats, Floats],
    rates: tuple[float, ...],
    modes: tuple[bool, bool, int],
    carried: Floats,
    history: Floats,
) -> int:
    """Take one step per slot of `history`, or fewer on convergence; return how many.

    `carried` holds σ, γ, the last penalty and the length of the calm stretch between calls.
    """
    offsets, cost, gain = problem
    amounts, paid, pulls = weights[1], np.empty_like(cost), np.empty_like(gain)
    learning_rate, decay, growth, tolerance, sigma_max, gamma_max, kappa = rates
    multiple, pole_free, patience = modes
    total_cost, total_gain = _totals(offsets, cost, amounts, paid), (gain * amounts).sum()

    for step in range(len(history)):
        sigma, gamma = carried[0], carried[1]
        # Either objective has the derivative by_cost·cost + by_gain·gain in each weight.
        if pole_free:
            penalty = -kappa * total_gain / total_cost
            by_cost, by_gain = -penalty / total_cost, -kappa / total_cost
        else:
            penalty = (total_cost / total_gain) ** 2
            by_cost, by_gain = 2 * penalty / total_cost, -2 * penalty / total_gain

        for donor in range(len(cost)):
            excess = min(paid[donor] - 1, 0.0) if multiple else paid[donor] - 1
            penalty += sigma * excess**2
            pull = by_cost * cost[donor] + 2 * sigma * excess
            for edge in range(np.uint64(offsets[donor]), np.uint64(offsets[donor + 1])):
                pulls[edge] = pull

        undecided, total_gain = _move(gain, pulls, weights, (by_gain, gamma, learning_rate, decay))
        penalty += gamma * undecided
        total_cost = _totals(offsets, cost, amounts, paid)
        efficiency = total_gain / total_cost
        history[step] = efficiency if abs(efficiency) > NEGLIGIBLE_BENEFIT else 0.0
        carried[0], carried[1] = min(sigma * growth, sigma_max), min(gamma * growth, gamma_max)
        carried[3] = carried[3] + 1 if abs(penalty - carried[2]) < tolerance else 0
        carried[2] = penalty
        if carried[3] >= patience:
            return step + 1
    return len(history)
