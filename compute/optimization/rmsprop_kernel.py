"""The compiled steps of RMSprop."""

import math

import numpy as np
from numba import njit

from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT
from largesse.compute.support.types import Floats, Ints

_EPSILON = 1e-6
# Past this logit a weight is 0 or 1 for all purposes, and exp() would only underflow.
LOGIT_BOUND = 40.0
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(9, -1, -1))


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
        moved = moved if moved < LOGIT_BOUND else LOGIT_BOUND
        logits[edge] = moved if moved > -LOGIT_BOUND else -LOGIT_BOUND
    for edge in range(len(gain)):
        amount = 1 / (1 + _exp(-logits[edge]))
        amounts[edge] = amount
        total_gain += gain[edge] * amount
    return undecided, total_gain


@_kernel
def descend(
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
