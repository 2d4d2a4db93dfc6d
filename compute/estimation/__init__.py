"""Costs and gains without the N×N matrix, each with its uncertainty. See docs/estimate.md."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress

from compute.cleaning import build_network
from compute.coalescence import fits_exactly
from compute.coalescence.walk import Walk
from compute.coefficients import Coefficients
from compute.errors import LimitError, SolverError
from compute.estimation.leveling import Leveler
from compute.estimation.repeating import Assignment, run_assignment
from compute.estimation.stages import UNFINISHED, estimates
from compute.estimation.sweeps import Sweeper
from compute.network import Network
from compute.types import Progress, no_progress

__all__ = ["UNFINISHED", "estimates", "previews", "warm_up"]

# From here on an exact solve can take over five seconds.
_PREVIEWED_NODES = 2500


def previews(network: Network, progress: Progress = no_progress) -> Iterator[Coefficients]:
    """Estimates to show before a long exact solve, for a small share of its time."""
    if network.node_count < _PREVIEWED_NODES or not fits_exactly(network):
        return
    deadline = time.monotonic() + network.node_count / 6000
    # The exact solve has its own say on what it can do.
    with suppress(LimitError, SolverError), closing(estimates(network, 0, progress)) as stages:
        for found in stages:
            yield found
            if time.monotonic() > deadline:
                return


def warm_up() -> None:
    """Compile or load every kernel. Starts no thread, so the process can fork afterwards."""
    walk = Walk.on(build_network(list(map(str, range(20))), range(19), range(1, 20)))
    leveler = Leveler(walk)
    run_assignment(Sweeper(walk), leveler, Assignment(leveler.start(), 4, 1, False, [0]))
