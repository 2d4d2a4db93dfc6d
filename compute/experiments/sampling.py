"""How good random allocations are, for each number of recipients (Fig. 2c)."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numba import njit

from largesse.compute.experiments.common import checked_seed, efficiencies
from largesse.compute.inputs.conversion import Graph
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
    return _reports(network, coefficients, counts, int(_SAMPLES.check(samples)), checked_seed(seed))


def warm_up() -> None:
    """Compile the sampler, or load it from the cache, ahead of its first use."""
    _draw_totals(np.array([0, 2]), np.zeros(2), 1, np.random.default_rng(0), 1)


def _reports(
    network: Network, coefficients: Coefficients, counts: list[int], samples: int, seed: int
) -> Iterator[tuple[float, dict[int, Floats]]]:
    offsets, gain = network.gifts.offsets.astype(np.int64), np.array(coefficients.gain)
    costs = {
        count: float(coefficients.cost @ np.minimum(network.gifts.counts, count))
        for count in counts
    }
    draws = {count: np.random.default_rng([seed, count]) for count in counts}
    found = {count: np.empty(samples) for count in counts}
    work = sum(int(np.minimum(network.gifts.counts, count).sum()) for count in counts)
    batch, reported = math.ceil(_DRAWS_PER_BATCH / work), time.monotonic()

    for start in range(0, samples, batch):
        done = min(start + batch, samples)
        for count in counts:
            totals = _draw_totals(offsets, gain, count, draws[count], done - start)
            found[count][start:done] = efficiencies(totals, costs[count], coefficients)
        if done == samples or time.monotonic() - reported >= _SECONDS_PER_REPORT:
            yield done / samples, {count: values[:done] for count, values in found.items()}
            reported = time.monotonic()


@njit(cache=True, nogil=True)
def _draw_totals(
    offsets: Ints, gain: Floats, count: int, draws: np.random.Generator, samples: int
) -> Floats:
    """B of each sample. Floyd's algorithm draws a donor's subset in `count` steps."""
    totals = np.empty(samples)
    # Marking a choice with its turn's number spares clearing the marks between donors.
    taken_on = np.zeros(np.diff(offsets).max(), dtype=np.int64)
    turn = 0
    for sample in range(samples):
        total = 0.0
        for donor in range(len(offsets) - 1):
            first = offsets[donor]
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
