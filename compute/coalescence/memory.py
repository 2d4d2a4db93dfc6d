"""What each method needs, and what this process can have."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Literal

import psutil

from largesse.compute.coalescence.blocks import BLOCK
from largesse.compute.population.network import EITHER_INSTEAD, Network
from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import MEGABYTE, limits

Solver = Literal["spectral", "pair"]

SOLVERS: tuple[Solver, ...] = ("spectral", "pair")
BYTES_PER_PAIR: dict[Solver, int] = {"spectral": 50, "pair": 21}
ONE_WAY_BYTES_PER_PAIR: dict[Solver, int] = {"spectral": 110, "pair": 90}
BYTES_PER_EDGE = 64
BYTES_PER_NODE = 8 * 8 * BLOCK

CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")
# By the controller's name, which version 2 leaves empty: limit, usage, and reclaimable cache.
CGROUP_NAMES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def memory_needed(network: Network, budget: float = math.inf) -> int:
    """An upper estimate, in bytes, of what an exact solve adds to the process.

    It covers every method that fits the machine and `budget`, since one may take over from the
    other.
    """
    needs = [solver_memory(network, solver) for solver in SOLVERS]
    most = min(budget, total_memory())
    return max((need for need in needs if need <= most), default=min(needs))


def fits_exactly(network: Network) -> bool:
    """Whether the network is within the exact limit and the machine's whole memory.

    What is free at the moment plays no part, so the answer does not change from call to call.
    """
    within_limit = network.node_count <= _most_nodes(network)
    return within_limit and memory_needed(network) <= total_memory()


def _most_nodes(network: Network) -> int:
    most = limits()
    return (
        min(most.max_exact_nodes, most.max_one_way_nodes)
        if network.one_way
        else most.max_exact_nodes
    )


def require_estimable(network: Network) -> None:
    """The estimate needs a reversible walk, so one-way copying is solved exactly or not at all."""
    if not network.one_way:
        return
    network.require_one_way_limit()
    reason = "One-way copying has no estimate"
    if network.node_count > limits().max_exact_nodes:
        reason += ", and the network is beyond the exact limit (LARGESSE_MAX_EXACT_NODES)"
    elif not fits_exactly(network):
        reason += ", and this machine has too little memory to solve it exactly"
    raise LimitError(f"{reason}. {EITHER_INSTEAD}")


def solvers_that_fit(network: Network, wanted: tuple[Solver, ...]) -> list[Solver]:
    """Those of `wanted` that can run. Raises `LimitError` if none can."""
    size = network.node_count
    network.require_one_way_limit()
    limits().require("max_exact_nodes", size, f"Exact thresholds were asked for {size:,} nodes")
    available = available_memory()
    fitting = [solver for solver in wanted if solver_memory(network, solver) <= available]
    if not fitting:
        need = min(solver_memory(network, solver) for solver in wanted)
        raise LimitError(
            f"Exact thresholds for {size:,} nodes need about {need / MEGABYTE:,.0f} MB of memory, "
            f"above the {available / MEGABYTE:,.0f} MB available."
        )
    return fitting


def solver_memory(network: Network, solver: Solver) -> int:
    size, edges = network.node_count, len(network.ties)
    per_pair = ONE_WAY_BYTES_PER_PAIR if network.one_way else BYTES_PER_PAIR
    return per_pair[solver] * size**2 + BYTES_PER_EDGE * edges + BYTES_PER_NODE * size


def available_memory() -> int:
    """Bytes that the machine and every control group around this process can still give."""
    headrooms = (limit - used for limit, used in _cgroup_limits())
    return max(0, min([int(psutil.virtual_memory().available), *headrooms]))


@cache
def total_memory() -> int:
    """The machine's bytes, or a container's limit, as at the first call: most requests ask."""
    return min([int(psutil.virtual_memory().total), *(limit for limit, _ in _cgroup_limits())])


def _cgroup_limits() -> Iterator[tuple[int, int]]:
    """Each limit, with the bytes in use that cannot be reclaimed."""
    machine = psutil.virtual_memory().total
    for line in _read(CGROUP_MEMBERSHIP).splitlines():
        _, controller, group = line.split(":", 2)
        if controller not in CGROUP_NAMES:
            continue
        limit_file, usage_file, cache_key = CGROUP_NAMES[controller]
        own = PurePosixPath(group.lstrip("/"))
        # A parent's limit binds too, and a container may see its own group as the root.
        for ancestor in (own, *own.parents):
            folder = CGROUP_ROOT / controller / ancestor
            limit = _read(folder / limit_file)
            if limit.isdigit() and int(limit) < machine:
                words = _read(folder / "memory.stat").split()
                cache = dict(zip(words[::2], words[1::2], strict=False)).get(cache_key, 0)
                yield int(limit), int(_read(folder / usage_file) or 0) - int(cache)


def _read(path: Path) -> str:
    try:
        return path.read_text().strip()
    except OSError:
        return ""
