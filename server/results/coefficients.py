"""Each network's costs and gains, solved once for the whole server."""

from contextlib import suppress

from compute.coalescence import exact_coefficients, fits_exactly
from compute.coefficients import Coefficients, approximate_coefficients
from compute.limits import limits
from compute.network import Network
from compute.types import Progress, no_progress
from server.errors import StoreError
from server.storage.packing import Parcel
from server.storage.store import store

# Up to this size a solve is quick enough to happen inside a web request.
INSTANT_NODES = 400


def cache_name(network: Network) -> str:
    return f"coefficients-{network.digest}"


def known_coefficients(network: Network) -> Coefficients | None:
    """What can be had without a job: stored, quick to solve, or beyond the exact limit."""
    if network.node_count <= INSTANT_NODES or not fits_exactly(network):
        return coefficients_for(network)
    return _cached(network)


def coefficients_for(network: Network, progress: Progress = no_progress) -> Coefficients:
    if known := _cached(network):
        return known
    if not fits_exactly(network):
        return approximate_coefficients(network)
    if network.node_count <= INSTANT_NODES:
        # A web request must not wait on a lock that a long solve shares.
        with store().lock(f"quick-solve-{network.digest[:2]}"):
            return _cached(network) or _solve(network, progress)
    progress("Finding coalescence times", 0.0)
    with store().lock(f"solve-{network.digest[:2]}"):
        return _cached(network) or _solve(network, progress)


def _solve(network: Network, progress: Progress) -> Coefficients:
    solved = exact_coefficients(network, progress=progress)
    with suppress(StoreError):
        parcel = Parcel({}, {"cost": solved.cost, "gain": solved.gain})
        store().put("cache", cache_name(network), parcel.pack())
    return solved


def _cached(network: Network) -> Coefficients | None:
    data = store().get("cache", cache_name(network))
    if data is None or network.node_count > limits().max_exact_nodes:
        return None
    store().touch("cache", cache_name(network))
    try:
        arrays = Parcel.unpack(data).arrays
    except StoreError:
        return None
    return Coefficients(arrays["cost"], arrays["gain"])
