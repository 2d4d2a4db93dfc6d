"""Coalescence times beside one `eigh`, the O(N⁴) method and the direct pair solve.

python -m benchmarks.coalescence [--cpu-time] [CASE ...]
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.support.baselines import direct_times, laplacian, quartic_times
from benchmarks.support.timing import NETWORKS, Row, best_time, peak_memory, print_table
from largesse.compute.coalescence import coalescence_times, exact_coefficients, warm_up
from largesse.compute.inputs.conversion import as_network
from largesse.compute.population.network import Network
from largesse.compute.reading import read_network
from largesse.compute.support.types import Floats

Clock = Callable[[], float]
Case = Callable[[Clock], Iterator[Row]]

# Larger networks take long enough for one run to be a fair sample.
LARGEST_REPEATED_SIZE = 1500


def scale_free(size: int) -> Network:
    return as_network(nx.barabasi_albert_graph(size, 3, seed=1))


def beside_eigh(name: str, network: Network, at_most: float, clock: Clock) -> Row:
    repeats = 5 if network.node_count <= LARGEST_REPEATED_SIZE else 1
    floor = best_time(partial(np.linalg.eigh, laplacian(network)), repeats, clock)
    silences: list[float] = []

    def solve() -> None:
        reports: list[float] = []
        exact_coefficients(network, progress=lambda *_: reports.append(time.perf_counter()))
        silences.append(max(later - earlier for earlier, later in pairwise(reports)))

    ours = best_time(solve, repeats, clock)
    note = f"{ours:.3g} s against {floor:.3g} s; progress at least every {max(silences):.1f} s"
    return Row(f"{name}, N = {network.node_count:,}", ours / floor, "× eigh", at_most, note=note)


def real_network(filename: str, clock: Clock) -> Iterator[Row]:
    if (NETWORKS / filename).exists():
        yield beside_eigh(filename, read_network(NETWORKS / filename), 4, clock)
    else:
        print(f"Skipped {filename}: set LARGESSE_TEST_NETWORKS to its folder.", file=sys.stderr)


def generated(
    name: str, build: Callable[[], nx.Graph], at_most: float, clock: Clock
) -> Iterator[Row]:
    yield beside_eigh(name, as_network(build()), at_most, clock)


def beside_baseline(
    name: str, baseline: Callable[[Network], Floats], size: int, goal: float | None, clock: Clock
) -> Iterator[Row]:
    network = scale_free(size)
    ours = best_time(partial(coalescence_times, network), 5, clock)
    start = clock()
    expected = baseline(network)
    theirs = clock() - start
    np.testing.assert_allclose(coalescence_times(network), expected, rtol=1e-8)
    note = f"{ours:.3g} s against {theirs:.3g} s"
    yield Row(f"{name}, N = {size:,}", theirs / ours, "× faster", at_least=goal, note=note)


def solve_scale_free(size: int) -> None:
    exact_coefficients(scale_free(size))


def memory(clock: Clock) -> Iterator[Row]:
    start = time.perf_counter()
    peak = peak_memory(solve_scale_free, 10_000)
    note = f"whole process; {time.perf_counter() - start:.0f} s by the wall clock, with start-up"
    yield Row("Barabási–Albert, N = 10,000", peak / 1e9, "GB", at_most=4, note=note)


CASES: dict[str, Case] = {
    "email": partial(real_network, "email-Eu-core.txt"),
    "grqc": partial(real_network, "CA-GrQc.txt"),
    "power": partial(real_network, "power.gml"),
    "path": partial(generated, "path", partial(nx.path_graph, 1000), 4),
    "long-path": partial(generated, "path", partial(nx.path_graph, 5000), 4),
    "barbell": partial(generated, "barbell", partial(nx.barbell_graph, 300, 400), 4),
    "scale-free": partial(
        generated, "Barabási–Albert", partial(nx.barabasi_albert_graph, 4000, 3, seed=1), 0.8
    ),
    "memory": memory,
    "quartic": partial(beside_baseline, "against the O(N⁴) method", quartic_times, 1000, 40),
    "direct": partial(beside_baseline, "against the direct solve", direct_times, 100, None),
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the coalescence solvers.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of: {', '.join(CASES)}")
    parser.add_argument(
        "--cpu-time", action="store_true", help="use one thread and CPU time, for a busy machine"
    )
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in CASES]:
        parser.error(f"no such case: {', '.join(unknown)}")
    clock = time.process_time if options.cpu_time else time.perf_counter
    warm_up()
    rows = []
    with threadpool_limits(1 if options.cpu_time else None):
        for name in options.cases or CASES:
            for row in CASES[name](clock):
                print(*filter(None, row.cells()), sep="; ", file=sys.stderr)
                rows.append(row)
        return 0 if print_table("Coalescence times", rows) else 1


if __name__ == "__main__":
    sys.exit(main())
