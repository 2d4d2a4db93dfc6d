"""The simulator against one built the way the paper's authors built theirs."""

import sys
import time
from collections.abc import Iterator

import numpy as np
from numba import njit
from threadpoolctl import threadpool_limits

import largesse
from benchmarks.support.timing import NETWORKS, Row, best_time, peak_memory, print_table
from largesse.compute.simulation import MOST_EXACT_NODES, exact_fixation, seconds_per_run, warm_up

FILES = {"BA_n20_k6_idx2.mat": (500_000, 2000), "sf_n100_k6_idx0.mat": (150_000, 2000)}
DELTA = 0.01


@njit(cache=True)
def all_payoffs(state, offsets, neighbors, amounts, benefit):
    payoffs = np.zeros(len(state))
    for donor in range(len(state)):
        for edge in range(offsets[donor], offsets[donor + 1]):
            given = state[donor] * amounts[edge]
            payoffs[donor] -= given
            payoffs[neighbors[edge]] += benefit * given
    return payoffs


@njit(cache=True)
def update(state, payoffs, offsets, neighbors, delta):
    node = np.random.randint(len(state))
    rivals = neighbors[offsets[node] : offsets[node + 1]]
    fitness = 1 + delta * payoffs[rivals]
    state[node] = np.random.random() * fitness.sum() < (fitness * state[rivals]).sum()


@njit(cache=True)
def seed_baseline(seed):
    np.random.seed(seed)


def baseline(allocation: largesse.Allocation, benefit: float, runs: int) -> float:
    """Compiled payoff and update steps called from Python, all payoffs recomputed at each."""
    network, takeovers = allocation.network, 0
    size, offsets, neighbors = network.node_count, network.gifts.offsets, network.gifts.targets
    seed_baseline(0)
    for first in np.random.default_rng(0).integers(size, size=runs):
        state = np.zeros(size)
        state[first] = 1
        while 0 < state.sum() < size:
            payoffs = all_payoffs(state, offsets, neighbors, allocation.amounts, benefit)
            update(state, payoffs, offsets, neighbors, DELTA)
        takeovers += state[0]
    return takeovers / runs


def simulate_file(name: str, runs: int) -> largesse.Fixation:
    """The optimum at its own C*, where a simulation has the most to decide."""
    best = largesse.solve(largesse.read_network(NETWORKS / name))
    network = best.allocation.network
    return largesse.simulate(network, best.allocation, best.critical_ratio, DELTA, runs=runs)


def rows_of(name: str, runs: int, baseline_runs: int) -> Iterator[Row]:
    best = largesse.solve(largesse.read_network(NETWORKS / name))
    allocation, benefit = best.allocation, best.critical_ratio

    def ours() -> largesse.Fixation:
        return largesse.simulate(allocation.network, allocation, benefit, DELTA, runs=runs)

    baseline(allocation, benefit, 1)
    with threadpool_limits(1):
        theirs = best_time(
            lambda: baseline(allocation, benefit, baseline_runs), 1, time.process_time
        )
        rate = runs / best_time(ours, clock=time.process_time)
        one_core = best_time(ours)
    with threadpool_limits(2):
        two_cores = best_time(ours)
    forecast = f"forecast {1 / seconds_per_run(allocation.network):,.0f}"
    yield Row("one core", rate, "runs/s", note=forecast)
    yield Row("baseline", baseline_runs / theirs, "runs/s")
    yield Row("speed-up per core", rate * theirs / baseline_runs, "×", at_least=200)
    yield Row("two cores against one", one_core / two_cores, "×", at_least=1.7)
    result = ours()
    needed = 1e7 * (result.stderr / result.counted_stderr) ** 2
    small = allocation.network.node_count == 20
    yield Row("runs for the error of 10⁷ counted", needed, "runs", at_most=1e5 if small else None)
    if small:
        few, many = (peak_memory(simulate_file, name, count) for count in (10**4, 3 * 10**6))
        yield Row("peak memory, 3·10⁶ runs against 10⁴", many / few, "×", at_most=1.05)


def chain_row(size: int) -> Row:
    network = largesse.generate_network("barabasi-albert", nodes=size, links=2)
    allocation = largesse.named_allocation(network, "rule")
    with threadpool_limits(1):
        seconds = best_time(lambda: exact_fixation(allocation, 5, DELTA), clock=time.process_time)
    return Row(f"{size} nodes", seconds, "s", at_most=1)


def main() -> bool:
    warm_up()
    met = [print_table("The full chain", [chain_row(14), chain_row(MOST_EXACT_NODES)])]
    for name, counts in FILES.items():
        if (NETWORKS / name).exists():
            met.append(print_table(name, list(rows_of(name, *counts))))
        else:
            print(f"\nSkipped {name}: set LARGESSE_TEST_NETWORKS to its folder.")
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
