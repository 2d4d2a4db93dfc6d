"""Each network's costs and gains, solved once for the whole server."""

import time
from collections.abc import Callable
from contextlib import suppress

from largesse.compute.coalescence import exact_by_rule, fits_exactly, memory
from largesse.compute.estimation import effort, estimates, previews
from largesse.compute.estimation.repeating import Scatter
from largesse.compute.estimation.stages import STAGE
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.limits import MEGABYTE, limits
from largesse.compute.support.types import Progress, no_progress
from largesse.server.errors import StoreError
from largesse.server.results.estimates import finished_name, keep_estimate, kept_estimate
from largesse.server.settings import settings
from largesse.server.storage.cache_shares import keep_computed
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store

# Up to this size a solve is quick enough to happen inside a web request.
INSTANT_NODES = 400

_MEMORY_PAUSE = 0.25


def cache_name(network: Network) -> str:
    return f"coefficients-{network.result_key}"


def final_name(network: Network) -> str:
    """What is in the cache once nothing is left to solve."""
    return cache_name(network) if fits_exactly(network) else finished_name(network)


def solve_memory(network: Network) -> int:
    """The bytes that the queue sets aside for solving it."""
    if not fits_exactly(network):
        return effort.memory_needed(network)
    return memory.memory_needed(network, settings().max_job_memory_mb * MEGABYTE)


def known_coefficients(network: Network) -> Coefficients | None:
    """What can be had without a job: stored, quick to solve, or else the estimate so far."""
    if network.node_count <= INSTANT_NODES and fits_exactly(network):
        return coefficients_for(network)
    return _cached(network) or kept_estimate(network)


def coefficients_for(
    network: Network,
    progress: Progress = no_progress,
    scatter: Scatter | None = None,
    show: Callable[[Coefficients], None] | None = None,
) -> Coefficients:
    """`show` gets each estimate on the way, and those that go before a long exact solve."""
    if known := _cached(network):
        return known
    if not fits_exactly(network):
        return _estimated(network, progress, scatter, show)
    if show:
        for preview in previews(network, progress):
            keep_estimate(network, preview)
            show(preview)
    if network.node_count <= INSTANT_NODES:
        _wait_for_memory(network, progress)
        # A web request must not wait on a lock that a long solve shares.
        with store().lock(f"quick-solve-{network.digest[:2]}"):
            return _cached(network) or _solve(network, progress)
    progress("Finding coalescence times", 0.0)
    with store().lock(f"solve-{network.digest[:2]}"):
        _wait_for_memory(network, progress)
        return _cached(network) or _solve(network, progress)


def _estimated(
    network: Network,
    progress: Progress,
    scatter: Scatter | None,
    show: Callable[[Coefficients], None] | None,
) -> Coefficients:
    progress(STAGE, 0.0)
    with store().lock(f"solve-{network.digest[:2]}"):
        if store().has("cache", finished_name(network)) and (known := kept_estimate(network)):
            return known
        for found in estimates(network, 0, progress, scatter, only_last=not show):
            keep_estimate(network, found)
            if show:
                show(found)
        return found


def _wait_for_memory(network: Network, progress: Progress) -> None:
    """The queue counts only its own jobs, and other programs may hold memory too."""
    # Only a job can show that it waits, and be canceled. A web request gets the solver's refusal.
    if progress is no_progress:
        return
    while memory.available_memory() < memory.solver_memory(network, "pair"):
        if store().has("cache", cache_name(network)):
            return
        progress("Waiting for free memory", 0.0)
        time.sleep(_MEMORY_PAUSE)


def _solve(network: Network, progress: Progress) -> Coefficients:
    lean = solve_memory(network) < memory.solver_memory(network, "spectral")
    solved = exact_by_rule(network, method="pair" if lean else "auto", progress=progress)
    own = network.update_rule.name
    # The one that was asked for goes in last, so that a tight cache drops it last.
    entries = {
        cache_name(network.under(rule)): _packed(solved[rule])
        for rule in sorted(solved, key=own.__eq__)
    }
    with suppress(StoreError):
        keep_computed("coefficients", entries)
    return solved[own]


def _packed(solved: Coefficients) -> bytes:
    return ArrayArchive({}, {"cost": solved.cost, "gain": solved.gain}).pack()


def _cached(network: Network) -> Coefficients | None:
    data = store().get("cache", cache_name(network))
    if data is None or network.node_count > limits().max_exact_nodes:
        return None
    store().touch("cache", cache_name(network))
    try:
        arrays = ArrayArchive.unpack(data).arrays
    except StoreError:
        return None
    return Coefficients.of(network, arrays["cost"], arrays["gain"])
