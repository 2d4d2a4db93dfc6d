"""The chances that the number of cooperators rises and falls in a step (Fig. 4d of the paper)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from largesse.compute.inputs.conversion import Graph
from largesse.compute.simulation.parameters import check_runs
from largesse.compute.simulation.sampler import Sampler, advance, thread_pool
from largesse.compute.solving.solve import as_allocations
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats

MOST_COUNTS = 200


@dataclass(frozen=True)
class Mechanism:
    """Chances per update, averaged over the time that runs spend at each number of cooperators.

    A value is None where no run got that far, and an error where fewer than two did.
    """

    name: str
    cooperators: list[int]
    rise: list[float | None]
    fall: list[float | None]
    difference: list[float | None]
    difference_stderr: list[float | None]


def mechanism_batches(
    allocations: Sequence[Graph], benefit: float, delta: float, *, runs: int, seed: int
) -> Iterator[tuple[float, list[Mechanism]]]:
    """The share done and each allocation's chances, until each has had `runs` runs."""
    allocations = as_allocations(allocations)
    if not len(allocations):
        raise ParameterError("Choose at least one allocation.")
    samplers = [
        Sampler(each, benefit, delta, seed, stream=(row,), watched=_counts(each.network.node_count))
        for row, each in enumerate(allocations)
    ]
    return _rounds(samplers, check_runs(runs))


def _counts(size: int) -> list[int]:
    return np.linspace(1, size - 1, min(size - 1, MOST_COUNTS)).round().astype(int).tolist()


def _rounds(samplers: list[Sampler], runs: int) -> Iterator[tuple[float, list[Mechanism]]]:
    with thread_pool() as pool:
        while waiting := [each for each in samplers if each.runs < runs]:
            advance(pool, waiting, runs)
            done = sum(each.runs for each in samplers) / (runs * len(samplers))
            yield done, [_mechanism(each) for each in samplers]


def _mechanism(sampler: Sampler) -> Mechanism:
    rises, falls, time, net_squared, net_time, time_squared, visitors = sampler.levels.T

    def listed(values: Floats, fewest: int = 1) -> list[float | None]:
        known = (visitors >= fewest) & np.isfinite(values)
        return [float(value) if ok else None for value, ok in zip(values, known, strict=True)]

    with np.errstate(all="ignore"):
        difference = (rises - falls) / time
        # The error of a ratio of sums over runs; visits within a run are not independent.
        scatter = net_squared - 2 * difference * net_time + difference**2 * time_squared
        stderr = np.sqrt(np.maximum(scatter, 0) * visitors / (visitors - 1)) / time
        return Mechanism(
            sampler.allocation.name,
            sampler.watched,
            listed(rises / time),
            listed(falls / time),
            listed(difference),
            listed(stderr, fewest=2),
        )
