"""The exact optimum. B/C is a ratio of linear functions, so Dinkelbach's iteration finds it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from compute.allocation import Allocation
from compute.coefficients import Coefficients
from compute.errors import SolverError
from compute.network import Network
from compute.threshold import NEGLIGIBLE_BENEFIT, Threshold, evaluate
from compute.types import Floats, Mask

Recipients = Literal["single", "multiple"]

_MOST_ROUNDS = 100


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best allocation with its certificate.

    `slack` is the largest Σ(gain − λ·cost)·I that any feasible allocation reaches at the
    optimum's λ = B/C, as a share of C. Zero, up to rounding, proves that none is better.
    """

    allocation: Allocation
    threshold: Threshold
    slack: float
    rounds: tuple[Allocation, ...]

    @property
    def certified(self) -> bool:
        return self.slack <= 2 * NEGLIGIBLE_BENEFIT


def find_optimum(network: Network, coefficients: Coefficients, recipients: Recipients) -> Optimum:
    rounds = tuple(_improving_allocations(network, coefficients, recipients))
    threshold = evaluate(rounds[-1], coefficients)
    slack = certificate_slack(rounds[-1], coefficients, recipients)
    return Optimum(rounds[-1], threshold, slack, rounds)


def certificate_slack(
    allocation: Allocation, coefficients: Coefficients, recipients: Recipients
) -> float:
    """How far the best rival beats `allocation` at its own level; see `Optimum.slack`."""
    network, threshold = allocation.network, evaluate(allocation, coefficients)
    scores = _scores(network, coefficients, threshold.efficiency)
    return float(scores[_select(network, scores, recipients, 0.0)].sum()) / threshold.cost


def _improving_allocations(
    network: Network, coefficients: Coefficients, recipients: Recipients
) -> Iterator[Allocation]:
    def choose(level: float, allowed: Recipients) -> tuple[Allocation, float]:
        scores = _scores(network, coefficients, level)
        chosen = _select(network, scores, allowed, coefficients.tolerance)
        allocation = Allocation.from_edges(network, "optimal", chosen)
        return allocation, evaluate(allocation, coefficients).efficiency

    allocation, level = choose(0.0, "single")
    for _ in range(_MOST_ROUNDS):
        yield allocation
        allocation, reached = choose(level, recipients)
        if reached <= level + 1e-13 * abs(level):
            return
        level = reached
    raise SolverError(f"The optimum was still improving after {_MOST_ROUNDS} rounds.")


def _scores(network: Network, coefficients: Coefficients, level: float) -> Floats:
    return coefficients.gain - level * coefficients.cost[network.donors]


def _select(network: Network, scores: Floats, recipients: Recipients, tolerance: float) -> Mask:
    chosen = scores > tolerance if recipients == "multiple" else np.zeros(len(scores), dtype=bool)
    chosen[network.best_edges(scores, tolerance)] = True
    return chosen
