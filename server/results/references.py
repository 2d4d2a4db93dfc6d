"""What every result on a network is held against, kept between requests."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from compute.allocation import Allocation
from compute.coefficients import Coefficients
from compute.network import Network
from compute.optimization.optimum import Optimum, Recipients, find_optimum
from compute.solving import baselines_of
from compute.threshold import Threshold, evaluate
from server.results.coefficients import cache_name, known_coefficients
from server.storage.store import store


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

    def optimum(self, recipients: Recipients) -> Optimum | None:
        """None where the coefficients are estimates, since nothing can then be certified."""
        if not self.coefficients.estimated and recipients not in self._optima:
            self._optima[recipients] = find_optimum(self.network, self.coefficients, recipients)
        return self._optima.get(recipients)


def references_of(network: Network) -> References | None:
    """None until a job has solved the network, unless it is small or beyond solving."""
    return _remembered(network, store().has("cache", cache_name(network)))


@lru_cache(maxsize=8)
def _remembered(network: Network, is_solved: bool) -> References | None:
    coefficients = known_coefficients(network)
    return References(network, coefficients) if coefficients else None
