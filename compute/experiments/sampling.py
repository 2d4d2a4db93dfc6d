"""How good random allocations are, for each number of recipients (Fig. 2c)."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numba import njit

from largesse.compute.ensembles.rewiring import rewired
from largesse.compute.experiments.common import checked_seed, efficiencies
from largesse.compute.inputs.conversion import Graph
from largesse.compute.population.merging import build_network
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.coefficients import with_coefficients
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Ints

_RECIPIENTS = Range("Recipients per donor", 1, 1, whole=True)
_SAMPLES = Range("Samples", 10_000, 1, 1_000_000, whole=True)
_MOST_COUNTS = 100
_DRAWS_PER_BATCH = 2_000_000
_SECONDS_PER_REPORT = 0.2


def random_allocations(
    network: Graph,
    coefficients: Coefficients | None = None,
    *,
    recipients: Sequence[int] = (1,),
    samples: int = 10_000,
    seed: int = 0,
    **options: Any,
) -> Iterator[tuple[float, dict[int, Floats]]]:
    """Yield the fraction done and the efficiencies so far, by number of recipients.

    Each donor draws that many different neighbors, or takes all where it has fewer. A number's
    samples depend on the seed alone, whatever other numbers are asked for.
    """
    counts = list(dict.fromkeys(int(_RECIPIENTS.check(count)) for count in recipients))
    if not 1 <= len(counts) <= _MOST_COUNTS:
        raise ParameterError(f"Choose from 1 to {_MOST_COUNTS} numbers of recipients.")
    network, coefficients = with_coefficients(network, coefficients, **options)
    samples, seed = int(_SAMPLES.check(samples)), checked_seed(seed)
    plans = {count: np.minimum(network.gifts.counts, count) for count in counts}
    return draws_with_counts(network, coefficients, plans, samples, seed)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, ahead of their first use."""
    _draw_totals(np.array([0, 2]), np.zeros(2), np.ones(1, np.int64), np.random.default_rng(0), 1)
    rewired(build_network("abc", [0, 1], [1, 2]), np.random.default_rng(0))


def draws_with_counts(
    network: Network, coefficients: Coefficients, plans: dict[int, Ints], samples: int, seed: int
) -> Iterator[tuple[float, dict[int, Floats]]]:
    """Each of `plans` says how many gifts each donor draws. Its key picks its random numbers."""
    offsets, gain = network.gifts.offsets.astype(np.int64), np.array(coefficients.gain)
    costs = {key: float(coefficients.cost @ counts) for key, counts in plans.items()}
    draws = {key: np.random.default_rng([seed, key]) for key in plans}
    found = {key: np.empty(samples) for key in plans}
    work = sum(int(counts.sum()) for counts in plans.values())
    batch, reported = math.ceil(_DRAWS_PER_BATCH / work), time.monotonic()

    for start in range(0, samples, batch):
        done = min(start + batch, samples)
        for key, counts in plans.items():
            totals = _draw_totals(offsets, gain, counts, draws[key], done - start)
            found[key][start:done] = efficiencies(totals, costs[key], coefficients)
        if done == samples or time.monotonic() - reported >= _SECONDS_PER_REPORT:
            yield done / samples, {key: values[:done] for key, values in found.items()}
            reported = time.monotonic()


@njit(cache=True, nogil=True)
def _draw_totals(
    offsets: Ints, gain: Floats, counts: Ints, draws: np.random.Generator, samples: int
) -> Floats:
    """B of each sample. Floyd's algorithm takes one step for each gift that is drawn."""
    totals = np.empty(samples)
    # Marking a choice with its turn's number spares clearing the marks between donors.
    taken_on = np.zeros(np.diff(offsets).max(), dtype=np.int64)
    turn = 0
    for sample in range(samples):
        total = 0.0
        for donor in range(len(offsets) - 1):
            first, count = offsets[donor], counts[donor]
            degree = offsets[donor + 1] - first
            if degree <= count:
                for edge in range(first, first + degree):
                    total += gain[edge]
                continue
            turn += 1
            for highest in range(degree - count, degree):
                choice = int(draws.random() * (highest + 1))
                if taken_on[choice] == turn:
                    choice = highest
                taken_on[choice] = turn
                total += gain[first + choice]
        totals[sample] = total
    return totals
