"""The critical benefit-to-cost ratio C* of an allocation, and what it means."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.scoring.allocation import Allocation, held_allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.uncertainty import Repeats
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import format_number

Verdict = Literal["favored", "spite", "never"]

# A total gain below this share of the cost is rounding noise around an exact zero.
NEGLIGIBLE_BENEFIT = 1e-8
# As a share of |B|. A donor pays nothing if those who copy it have no one else to copy.
LEAST_COST = 1e-12
# An allocation within this much B/C of a bound on all others is certified.
CLOSED_GAP = 2 * NEGLIGIBLE_BENEFIT
# Thresholds closer than this share of their size differ by rounding alone.
TIED = 1e-8


def efficiency(benefit: float, cost: float) -> float:
    """B/C, finite also where C is 0."""
    return benefit / max(cost, LEAST_COST * abs(benefit)) if benefit else 0.0


@dataclass(frozen=True, repr=False)
class Threshold(Displayed):
    """The terms C and B of Eq. 2 in Meng, Cornelius, Liu and Li. C* is C/B.

    `benefit` is B, the donations' total gain, and not the b that one donation gives.
    `bounds` are the ends of an estimate's 95% interval for B/C. `update` names the update rule.
    """

    cost: float
    benefit: float
    node_count: int
    estimated: bool = False
    bounds: Sequence[float] | None = None
    update: str = DEATH_BIRTH.name

    @classmethod
    def of_efficiency(cls, efficiency: float, estimated: bool = False) -> "Threshold":
        """From B/C alone, which is enough to name and to rank it."""
        cost = 0.0 if math.isclose(abs(efficiency) * LEAST_COST, 1) else 1.0
        return cls(cost, efficiency if abs(efficiency) > NEGLIGIBLE_BENEFIT else 0.0, 0, estimated)

    def ties(self, other: "Threshold") -> bool:
        return math.isclose(self.efficiency, other.efficiency, rel_tol=TIED)

    def __repr__(self) -> str:
        """One line, since thresholds come in dicts and lists."""
        sign = "≈" if self.estimated else "="
        ends = " (95%: {:.6g} to {:.6g})".format(*self.interval) if self.interval else ""
        finding = self.verdict if self.is_sign_known else "sign unknown"
        rule = f" under {self.update} updating" if self.update != DEATH_BIRTH.name else ""
        return f"<Threshold: C* {sign} {self.critical_ratio:.6g}{ends}, {finding}{rule}>"

    def _summary(self) -> tuple[str, Rows]:
        terms = {"C*": self.critical_ratio, "C": self.cost, "B": self.benefit}
        rows = [(name, format_number(value, 4)) for name, value in terms.items()]
        heading = "Estimated threshold" if self.estimated else "Threshold"
        if self.interval:
            rows.append(("95% interval", " to ".join(format_number(x, 4) for x in self.interval)))
        return heading, [*rows, ("Verdict", self.finding), ("Update rule", self.update)]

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
        return efficiency(self.benefit, self.cost)

    @property
    def is_sign_known(self) -> bool:
        return self.bounds is None or self.bounds[0] > 0 or self.bounds[1] < 0

    @property
    def finding(self) -> str:
        """The verdict, or "unknown" where an estimate cannot tell it."""
        return self.verdict if self.is_sign_known else "unknown"

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval around an estimated C*. Where the sign is unknown it has no far end."""
        if self.bounds is None:
            return None
        low, high = self.bounds
        if self.is_sign_known:
            return 1 / high, 1 / low
        if self.benefit == 0:
            return -math.inf, math.inf
        return (1 / high, math.inf) if self.benefit > 0 else (-math.inf, 1 / low)

    def may_tie(self, other: "Threshold") -> bool:
        """Whether they tie, or are too close for an estimate to tell apart."""
        if self.bounds and other.bounds:
            return self.bounds[0] <= other.bounds[1] and other.bounds[0] <= self.bounds[1]
        return self.ties(other)

    def fixation(self, benefit: float, delta: float, cost: float = 1.0) -> float:
        """The chance that one cooperator takes over, to first order in δ."""
        return (1 + delta * (benefit * self.benefit - cost * self.cost)) / self.node_count


def evaluate(allocation: object, coefficients: Coefficients) -> Threshold:
    """Add up C and B of Eq. 2 in the paper for an allocation.

    Parameters
    ----------
    allocation : Allocation or a result that holds one
    coefficients : Coefficients
        Of the same network, from `coefficients_of` or `approximate_coefficients`. Their update
        rule is that of the result.

    Returns
    -------
    Threshold

    Examples
    --------
    >>> from largesse import coefficients_of, generate_network, named_allocation
    >>> ring = generate_network("ring", nodes=10)
    >>> evaluate(named_allocation(ring, "everyone"), coefficients_of(ring))
    <Threshold: C* = 2.66667, favored>
    """
    if (allocation := held_allocation(allocation)) is None:
        raise ParameterError("evaluate takes an Allocation or a result. See threshold_of.")
    coefficients.require_for(allocation.network, any_rule=True)
    paid = allocation.paid
    cost = float(coefficients.cost @ paid)
    gain = float(coefficients.gain @ allocation.amounts)
    bounds = None
    if repeats := coefficients.repeats:
        cost, gain, bounds = _on_repeats(
            allocation, paid, coefficients, repeats, gain / (cost or math.inf)
        )
    # The typical cost sets the scale when only a costless donor (a star's center) gives.
    if abs(gain) <= NEGLIGIBLE_BENEFIT * max(cost, float(coefficients.cost.mean())):
        gain = 0.0
    size = allocation.network.node_count
    return Threshold(cost, gain, size, coefficients.estimated, bounds, coefficients.update)


def _on_repeats(
    allocation: Allocation,
    paid: Floats,
    chosen_by: Coefficients,
    repeats: Repeats,
    flattered: float,
) -> tuple[float, float, tuple[float, float]]:
    """C, B and the bounds of B/C. `flattered` is B/C by the values that it may be chosen by."""
    score = repeats.score(paid, allocation.amounts)
    scale = repeats.scale(chosen_by.cost, allocation, paid)
    margin = score.margin(repeats.unseen, scale)
    # The unknown optimum lies between a choice's true score and its flattered one.
    flattery = score.cost * flattered - score.gain
    ends = score.gain - margin, score.gain + margin + repeats.regret * max(flattery, 0)
    cost = max(score.cost, 1e-6 * float(chosen_by.cost.mean()))
    return (
        cost,
        0.0 if score.is_rounding(scale) else score.gain,
        (ends[0] / cost, ends[1] / cost),
    )
