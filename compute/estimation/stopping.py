"""When an estimate is good enough, judged on its best donations with one recipient each."""

from collections.abc import Sequence

import numpy as np

from largesse.compute.estimation.repeating import Values
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.uncertainty import Repeats

# Shares of B that may be left to the horizon, to the noise (95%), and to wrong choices.
_DRIFT, _NOISE, _SHORTFALL = 0.003, 0.006, 0.0025
# With less than this share of the walk unseen, a longer horizon changes nothing.
_UNSEEN = 0.001
# Where B is nearly zero, no share of it can be reached.
_LEAST_GAIN = 0.05


class ChosenDonations:
    def __init__(self, network: Network, values: Values) -> None:
        self.values, edges = values, network.gifts.best(values[1])
        self.allocation = Allocation.from_edges(network, "optimal", edges)
        self._edges, self._donors = edges, network.gifts.is_source
        self._cost = float(values[0][self._donors].sum())
        self._gain = float(values[1][edges].sum(dtype=float))
        typical = (values[0] / network.degrees)[self._donors].sum()
        self._size = max(abs(self._gain), _LEAST_GAIN * typical)

    def is_settled(self, drifts: Sequence[Values], unseen: float) -> bool:
        level = self._gain / self._cost
        drift = max(
            abs(gain[self._edges].sum() - level * cost[self._donors].sum()) for cost, gain in drifts
        )
        return unseen <= _UNSEEN or (len(drifts) > 1 and drift <= _DRIFT * self._size)

    def regret(self, repeats: Repeats, earlier: Allocation) -> float:
        """The share of the flattery that is lost, from what half the probes chose.

        Among true ties a choice is flattered but loses nothing, and more probes gain nothing.
        """
        change = self.allocation.amounts - earlier.amounts
        gained = repeats.score(np.zeros(earlier.network.node_count), change)
        flattery = max(self._flattery(repeats), 1e-300)
        return float(np.clip(4 * (gained.gain + gained.noise / 2) / flattery, 0, 0.5))

    def is_sharp(self, repeats: Repeats) -> bool:
        noise = repeats.score(self.allocation.paid, self.allocation.amounts).noise
        shortfall = repeats.regret * self._flattery(repeats)
        return noise <= _NOISE * self._size and shortfall <= _SHORTFALL * self._size

    def _flattery(self, repeats: Repeats) -> float:
        score = repeats.score(self.allocation.paid, self.allocation.amounts)
        return score.cost * self._gain / self._cost - score.gain
