"""What every result on a network is held against, kept between requests."""

from functools import lru_cache

from largesse.compute.coalescence import fits_exactly
from largesse.compute.population.network import Network
from largesse.compute.solving.references import References
from largesse.server.results.coefficients import cache_name, known_coefficients
from largesse.server.results.estimates import estimate_stamp
from largesse.server.storage.store import store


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
