"""The paper's Table S1: each method against a search of every single-recipient allocation.

Run with `python -m benchmarks.accuracy`. The truth shares no code with the methods: it solves
the pair equations directly and adds up the benefit of every allocation.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from statistics import median

import numpy as np

from benchmarks.support.timing import Row, print_table
from largesse import Network, generate_network, solve
from largesse.compute.experiments.families import SWEEP_FAMILIES, family_parameters
from largesse.compute.inputs.catalog import GENERATORS
from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT
from largesse.compute.support.types import Floats

NODES, MEAN_DEGREE, NETWORKS = 10, 4, 1000
METHODS = {"exact": "exact method", "rmsprop": "RMSprop", "rule": "degree rule"}


@dataclass(frozen=True)
class Trial:
    """B/C of the best allocation, and of each method's."""

    best: float
    found: dict[str, float]
    searched: int


def connected_draws(family: str) -> Iterator[Network]:
    for seed in count():
        network = generate_network(family, **family_parameters(family, NODES, MEAN_DEGREE, seed))
        if network.node_count == NODES:
            yield network


def efficiency_terms(network: Network) -> Floats:
    """What a donation from `i` to `j` adds to B/C when everyone has one recipient."""
    weights, same = network.adjacency.toarray(), np.eye(network.node_count)
    steps = weights / weights.sum(axis=1, keepdims=True)
    value = weights.sum(axis=1) / weights.sum()
    apart = 1 - same.ravel()
    walk = apart[:, None] * (np.kron(steps, same) + np.kron(same, steps)) / 2
    times = np.linalg.solve(np.eye(len(apart)) - walk, apart / 2).reshape(same.shape)
    two_steps = steps @ steps @ times
    return (value[:, None] * (two_steps - times)).T / (value @ two_steps.diagonal())


def run_trial(network: Network) -> Trial:
    terms = efficiency_terms(network)[network.gifts.sources, network.gifts.targets]
    every = np.zeros(1)
    for donor in range(network.node_count):
        every = np.add.outer(terms[network.gifts.of(donor)], every).ravel()
    found = {
        method: float(terms @ solve(network, "single", method).allocation.amounts)
        for method in METHODS
    }
    return Trial(float(every.max()), found, len(every))


def miss_row(title: str, method: str, trials: list[Trial]) -> Row:
    pairs = [(trial.best, trial.found[method]) for trial in trials]
    misses = [(best, found) for best, found in pairs if found < best - NEGLIGIBLE_BENEFIT]
    excess = [100 * (best / found - 1) for best, found in misses if found > NEGLIGIBLE_BENEFIT]
    lost = sum(found <= NEGLIGIBLE_BENEFIT < best for best, found in misses)
    notes = []
    if excess:
        notes.append(f"C* too high by {median(excess):,.2f}% (median), {max(excess):,.2f}% (most)")
    if lost:
        notes.append(f"{lost} not favored though the best is")
    if hopeless := len(misses) - len(excess) - lost:
        notes.append(f"{hopeless} where none is favored")
    bound = 0 if method == "exact" else None
    name = f"{title}: {METHODS[method]}"
    return Row(name, len(misses), "misses", at_most=bound, note="; ".join(notes))


def family_rows(family: str) -> Iterator[Row]:
    title, start = GENERATORS[family].title, time.perf_counter()
    trials = [run_trial(network) for network in islice(connected_draws(family), NETWORKS)]
    favored = sum(trial.best > NEGLIGIBLE_BENEFIT for trial in trials)
    note = f"{time.perf_counter() - start:.0f} s; the best is favored on {favored:,} networks"
    yield Row(f"{title}: searched", sum(each.searched for each in trials), "allocations", note=note)
    for method in METHODS:
        yield miss_row(title, method, trials)


def main() -> bool:
    rows = [row for family in SWEEP_FAMILIES for row in family_rows(family)]
    return print_table(f"Misses on {NETWORKS:,} networks of {NODES} nodes per family", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
