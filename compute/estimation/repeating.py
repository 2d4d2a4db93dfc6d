"""Independent repeats of one sweep. They share nothing but w, so they can run anywhere."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from largesse.compute.coalescence.walk import Walk
from largesse.compute.estimation.effort import threads_for
from largesse.compute.estimation.leveling import Leveler
from largesse.compute.estimation.probes import Probes
from largesse.compute.estimation.sweeps import Map, Source, Sweeper
from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats

_REFIT_WITHIN = 0.03

# Costs and gains.
Values = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Assignment:
    """A repeat for each of `seeds`. With `refit`, each finds its own w, starting from `source`."""

    source: Floats
    horizon: int
    blocks: int
    refit: bool
    seeds: Sequence[int]


# Runs an assignment on other machines.
Scatter = Callable[[Assignment], list[Values]]


def diagonal(
    sweeper: Sweeper, values: Floats, horizon: int, probes: Probes, each: Map = map
) -> Floats:
    return sweeper.sweep(sweeper.source(values, horizon, with_paths=False), probes, each).diagonal


def measure(
    sweeper: Sweeper, leveler: Leveler, source: Source, probes: Probes, each: Map = map
) -> Values:
    sums = sweeper.sweep(source, probes, each)
    return sweeper.coefficients(source, sums, leveler.corrected(source.values, sums.diagonal))


def run_assignment(
    sweeper: Sweeper, leveler: Leveler, work: Assignment, each: Map = map
) -> list[Values]:
    shared = None if work.refit else sweeper.source(work.source, work.horizon, with_paths=True)

    def refitted(probes: Probes) -> Source:
        probing = partial(diagonal, sweeper, horizon=work.horizon, probes=probes)
        values = leveler.fit(work.source, probing, _REFIT_WITHIN)
        return sweeper.source(values, work.horizon, with_paths=True)

    def repeat(seed: int) -> Values:
        probes = Probes.draw(sweeper.walk, work.blocks, np.random.default_rng(seed))
        cost, gain = measure(sweeper, leveler, shared or refitted(probes), probes)
        return cost.astype(np.float32), gain

    return list(each(repeat, work.seeds))


def run_apart(network: Network, work: Assignment) -> list[Values]:
    """The same values as where the estimate runs, from the network and the assignment alone."""
    walk = Walk.on(network)
    with ThreadPoolExecutor(threads_for(network)) as pool, threadpool_limits(1):
        return run_assignment(
            Sweeper.on(network, walk), Leveler(walk, work.horizon), work, pool.map
        )
