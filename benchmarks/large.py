"""A million nodes: time, memory, and checks that need no exact solve."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.support.timing import Row, best_time, peak_memory, print_table
from largesse import Network, commands, generate_network, solve, threshold_of
from largesse.compute import estimation
from largesse.compute.estimation import effort
from tests.walks import sampled_efficiency

SMALL, LARGE = 100_000, 1_000_000


def scale_free(nodes: int) -> Network:
    return generate_network("barabasi-albert", nodes=nodes, links=3)


def solve_file(path: Path) -> None:
    with Path(os.devnull).open("w") as sink, redirect_stdout(sink), redirect_stderr(sink):
        commands.main(["solve", str(path), "--json"])


def scaling() -> Iterator[Row]:
    seconds = []
    for network in map(scale_free, (SMALL, LARGE)):
        start = time.perf_counter()
        best = solve(network)
        seconds.append(time.perf_counter() - start)
        yield Row(
            f"solve, {network.node_count:,} nodes", seconds[-1], "s", note=repr(best.threshold)
        )
    matrix, block = network.adjacency.astype(np.float32), np.ones((LARGE, 128), np.float32)
    product = best_time(partial(matrix.dot, block))
    yield Row("against one product with 128 columns", seconds[1] / product, "×", at_most=15)
    yield Row("time for 10 times the nodes", seconds[1] / seconds[0], "×", at_most=15)
    walked, error = sampled_efficiency(best.allocation, pairs=2_000_000, steps=64)
    off = 100 * abs(best.threshold.efficiency / walked - 1)
    note = f"their standard error is {100 * error / walked:.2f}%"
    yield Row("off from sampled walks", off, "%", at_most=1, note=note)
    with tempfile.TemporaryDirectory() as folder:
        ties = np.column_stack([network.gifts.sources, network.gifts.targets])
        np.savetxt(file := Path(folder, "ties.txt"), ties[ties[:, 0] < ties[:, 1]], fmt="%d")
        note = f"admission expects the estimate to add {effort.memory_needed(network) / 1e9:.1f} GB"
        yield Row("the whole command", peak_memory(solve_file, file) / 1e9, "GB", 4, note=note)


def regular() -> Iterator[Row]:
    nodes, degree = 200_000, 6
    found = threshold_of(generate_network("regular", nodes=nodes, degree=degree))
    off = 100 * abs(found.critical_ratio * (nodes / degree - 2) / (nodes - 2) - 1)
    yield Row(f"{nodes:,} regular nodes, off from the closed form", off, "%", 1, note=repr(found))


def generating() -> Iterator[Row]:
    small, large = (
        best_time(partial(scale_free, n), 2, time.process_time) for n in (20_000, 200_000)
    )
    note = f"{large:.1f} s for 200,000"
    yield Row("generate_network: time for 10 times the nodes", large / small, "×", 20, note=note)


CASES = {"scaling": scaling, "regular": regular, "generating": generating}


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES, nargs="+", default=list(CASES))
    estimation.warm_up()
    rows = [row for name in parser.parse_args().only for row in CASES[name]()]
    return print_table("Mean degree 6", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
