"""What every result on a network is held against, each worked out once."""

from dataclasses import dataclass, field
from functools import cached_property

from largesse.compute.optimization.optimum import Optimum, Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.solving.search import baselines_of


@dataclass(frozen=True, eq=False)
class References:
    network: Network
    coefficients: Coefficients
    _optima: dict[Recipients, Optimum] = field(default_factory=dict)

    def threshold(self, allocation: Allocation) -> Threshold:
        return evaluate(allocation, self.coefficients)

    @cached_property
    def baselines(self) -> dict[str, Threshold]:
        return baselines_of(self.network, self.coefficients)

    def optimum(self, recipients: Recipients) -> Optimum:
        if recipients not in self._optima:
            self._optima[recipients] = find_optimum(self.network, self.coefficients, recipients)
        return self._optima[recipients]
