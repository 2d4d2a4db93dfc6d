"""What every result on a network is held against, kept between requests."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from largesse.compute.coalescence import fits_exactly
from largesse.compute.optimization.optimum import Optimum, Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.solving.search import baselines_of
from largesse.server.results.coefficients import cache_name, known_coefficients
from largesse.server.results.estimates import estimate_stamp
from largesse.server.storage.store import store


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


def references_of(network: Network) -> References | None:
    """None until a job has solved or estimated the network, unless it is small."""
    if is_only_estimated(network):
        return _remembered_estimates(network, estimate_stamp(network))
    return _remembered(network, store().has("cache", cache_name(network)))


def is_only_estimated(network: Network) -> bool:
    is_solved = store().has("cache", cache_name(network)) and fits_exactly(network)
    return not is_solved and estimate_stamp(network) is not None


def _load(network: Network, version: object) -> References | None:
    coefficients = known_coefficients(network)
    return References(network, coefficients) if coefficients else None


# An estimate can take a gigabyte.
_remembered, _remembered_estimates = lru_cache(maxsize=8)(_load), lru_cache(maxsize=2)(_load)
