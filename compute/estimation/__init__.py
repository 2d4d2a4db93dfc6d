"""Costs and gains without the N×N matrix, each with its uncertainty. See docs/estimate.md."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress

import numba

from largesse.compute.coalescence import fits_exactly
from largesse.compute.coalescence.choice import PREVIEWED_NODES
from largesse.compute.estimation.stages import UNFINISHED, estimates
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.population.updating import UPDATE_RULES
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.support.errors import LimitError, SolverError
from largesse.compute.support.types import Progress, no_progress

__all__ = ["UNFINISHED", "estimates", "previews", "warm_up"]


def previews(network: Network, progress: Progress = no_progress) -> Iterator[Coefficients]:
    """Estimates to show before a long exact solve, for a small share of its time."""
    if network.node_count < PREVIEWED_NODES or network.one_way or not fits_exactly(network):
        return
    deadline = time.monotonic() + network.node_count / 6000
    # The exact solve has its own say on what it can do.
    with suppress(LimitError, SolverError), closing(estimates(network, 0, progress)) as stages:
        for found in stages:
            yield found
            if time.monotonic() > deadline:
                return


def warm_up() -> None:
    """Compile or load every kernel. Its threads have ended when it returns, so a fork is safe."""
    # These kernels exist only compiled.
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return
    # A host's limits may be too low even for this, and then no estimate will be asked for.
    with suppress(LimitError):
        network = build_network(list(map(str, range(300))), range(299), range(1, 300))
        for rule in UPDATE_RULES:
            with closing(estimates(network.under(rule))) as rounds:
                evaluate(named_allocation(network, "hub"), next(rounds))
