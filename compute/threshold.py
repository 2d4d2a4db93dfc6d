"""The critical benefit-to-cost ratio C* of an allocation, and what it means."""

import math
from dataclasses import dataclass
from typing import Literal

from compute.allocation import Allocation
from compute.coefficients import Coefficients

Verdict = Literal["favored", "spite", "never"]

# A benefit below this share of the cost is rounding noise around an exact zero.
NEGLIGIBLE_BENEFIT = 1e-8


@dataclass(frozen=True)
class Threshold:
    """The terms C and B of Eq. 2 in Meng, Cornelius, Liu and Li. C* is C/B."""

    cost: float
    benefit: float
    node_count: int
    estimated: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.benefit == 0:
            return "never"
        return "favored" if self.benefit > 0 else "spite"

    @property
    def critical_ratio(self) -> float:
        """C*: negative under spite, infinite where the benefit has no effect."""
        return self.cost / self.benefit if self.benefit else math.inf

    @property
    def efficiency(self) -> float:
        """B/C. Rank by this, larger first: a negative C* is not a low one."""
        return self.benefit / self.cost if self.benefit else 0.0

    def fixation(self, benefit: float, delta: float, cost: float = 1.0) -> float:
        """The chance that one cooperator takes over, to first order in δ."""
        return (1 + delta * (benefit * self.benefit - cost * self.cost)) / self.node_count


def evaluate(allocation: Allocation, coefficients: Coefficients) -> Threshold:
    cost = float(coefficients.cost @ allocation.paid)
    benefit = float(coefficients.gain @ allocation.amounts)
    # The typical cost sets the scale when only a costless donor (a star's center) gives.
    if abs(benefit) <= NEGLIGIBLE_BENEFIT * max(cost, float(coefficients.cost.mean())):
        benefit = 0.0
    return Threshold(cost, benefit, allocation.network.node_count, coefficients.estimated)
