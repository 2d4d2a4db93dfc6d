"""The chance of taking over from each node, where the first cooperator is put there."""

from dataclasses import dataclass

import numpy as np

from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT
from largesse.compute.support.types import Floats, Progress, no_progress


@dataclass(frozen=True, eq=False)
class StartTerms:
    """By node: to first order, its chance is `neutral` + δ·(b·`benefit` − c·`cost`)."""

    neutral: Floats
    benefit: Floats
    cost: Floats

    def chances(self, benefit: float, delta: float) -> Floats:
        """Too strong a selection takes them beyond 0 or 1."""
        return self.neutral + delta * (benefit * self.benefit - self.cost)


def start_terms(allocation: Allocation, progress: Progress = no_progress) -> StartTerms:
    solved = SolvedPopulation.of(allocation.network, progress)
    benefit, cost = (
        solved.adjoint(form).sum(axis=1)
        + solved.potential(solved.contest.T @ form.sum(axis=1), transposed=True) / 2
        for form in solved.forms(allocation)
    )
    noise = NEGLIGIBLE_BENEFIT * np.maximum(np.abs(cost), solved.walk.stationary / len(cost))
    benefit = np.where(np.abs(benefit) > noise, benefit, 0.0)
    return StartTerms(solved.walk.stationary, benefit, cost)
