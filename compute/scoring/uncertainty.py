"""How far estimated costs and gains can be trusted, for any allocation."""

import math
from dataclasses import dataclass

import numpy as np

from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.deferred import Deferred, special
from largesse.compute.support.types import Floats

# The repeats start from one w, and what they leave of its noise does not show in their spread.
_SHARED_NOISE = 1.25
# What the filters and float32 leave, as a share of the terms that make up B.
_ROUNDING = 4e-4
_kernels = Deferred("largesse.compute.scoring.kernels")


@dataclass(frozen=True, eq=False)
class Repeats:
    """Row r of `costs` and `gains` is an estimate on probes that took no part in choosing.

    Each row of `cost_drifts` and `gain_drifts` is a guess at what longer walks would still change,
    and `unseen` is the share of the coalescence time that those walks hold. `regret` is the share
    of a choice's flattery that better choices could truly gain. `caveat` says why it is unfinished.
    """

    costs: np.ndarray
    gains: np.ndarray
    cost_drifts: np.ndarray
    gain_drifts: np.ndarray
    stationary: Floats
    unseen: float
    regret: float
    seed: int
    caveat: str = ""

    def scale(self, cost: Floats, allocation: Allocation, paid: Floats) -> float:
        """The size of the terms that make up B, which may nearly cancel."""
        network = allocation.network
        received = _kernels.gathered(self.stationary, network.gifts.targets, allocation.amounts)
        return float(cost @ (paid / network.degrees) + received)

    def score(self, paid: Floats, amounts: Floats) -> "Score":
        def sums(costs: np.ndarray, gains: np.ndarray) -> Floats:
            return np.column_stack(
                [_kernels.products(costs, paid), _kernels.products(gains, amounts)]
            )

        repeats = sums(self.costs, self.gains)
        cost, gain = map(float, repeats.mean(axis=0))
        against = (-gain / cost if cost > 0 else 0.0, 1.0)
        error = float((repeats @ against).std(ddof=1)) / math.sqrt(len(repeats))
        drifts = sums(self.cost_drifts, self.gain_drifts) @ against
        noise = _SHARED_NOISE * float(special.stdtrit(len(repeats) - 1, 0.975)) * error
        return Score(cost, gain, noise, float(np.abs(drifts).max()))


@dataclass(frozen=True)
class Score:
    """C and B, and how far B may be off at that C: by chance (95%), and for the horizon."""

    cost: float
    gain: float
    noise: float
    drift: float

    def is_rounding(self, scale: float) -> bool:
        """As on a star, where the true B is zero."""
        return abs(self.gain) <= _ROUNDING * scale

    def margin(self, unseen: float, scale: float) -> float:
        scale += abs(self.gain)
        return math.hypot(self.noise, _ROUNDING * scale) + min(self.drift, 4 * unseen * scale)
