"""Networks above the exact limit: time, memory, and how far off the estimate is."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

import cli
from benchmarks.support.timing import NETWORKS, Row, best_time, peak_memory, print_table
from compute import Network, generate_network, named_allocation, read_network, sample_network, solve
from compute.coefficients import approximate_coefficients
from compute.text.verdicts import format_ratio
from compute.threshold import evaluate

SIZES = 20_000, 200_000
GENERATED = "barabasi-albert", "erdos-renyi", "watts-strogatz", "regular"
REAL = "dolphins.net", "tij_InVS.dat", "jazz.net", "ca-netscience.mtx", "email-Eu-core.txt"


def generate(nodes: int) -> Network:
    return generate_network("barabasi-albert", nodes=nodes, links=3)


def solve_file(path: Path) -> None:
    with Path(os.devnull).open("w") as sink, redirect_stdout(sink), redirect_stderr(sink):
        cli.main(["solve", str(path), "--json"])


def write_edge_list(nodes: int, path: Path) -> None:
    network = generate(nodes)
    ties = np.column_stack([network.donors, network.recipients])
    np.savetxt(path, ties[network.donors < network.recipients], fmt="%d")


def scaling_rows(folder: Path) -> Iterator[Row]:
    files = [folder / f"{nodes}.txt" for nodes in SIZES]
    for nodes, path in zip(SIZES, files, strict=True):
        write_edge_list(nodes, path)
    for name, work, inputs in (("solve", solve_file, files), ("generate", generate, SIZES)):
        seconds = []
        for nodes, given in zip(SIZES, inputs, strict=True):
            seconds.append(best_time(lambda w=work, g=given: w(g), 2, time.process_time))
            yield Row(f"{name}, {nodes:,} nodes: CPU time", seconds[-1], "s", at_most=10)
            peak = peak_memory(work, given) / 1e6
            yield Row(f"{name}, {nodes:,} nodes: peak memory", peak, "MB", at_most=1000)
        yield Row(f"{name}: time for 10 times the nodes", seconds[1] / seconds[0], "×", at_most=20)


def measured_networks() -> Iterator[Network]:
    for kind in GENERATED:
        for nodes in (100, 1000):
            yield generate_network(kind, nodes=nodes)
    yield generate_network("barabasi-albert", nodes=3000)
    yield generate_network("lattice", rows=30, columns=30)
    yield sample_network("karate")
    yield from (read_network(NETWORKS / name) for name in REAL if (NETWORKS / name).exists())


def error_rows() -> Iterator[Row]:
    """The estimate against the exact C* of the same donations, which are the degree rule's."""
    for network in measured_networks():
        estimate = evaluate(named_allocation(network, "rule"), approximate_coefficients(network))
        best = solve(network)
        exact = best.baselines["rule"]
        yield Row(
            f"{network.name}, {network.node_count:,} nodes",
            100 * (estimate.critical_ratio / exact.critical_ratio - 1),
            "%",
            note=f"estimate {format_ratio(estimate)}, exact {format_ratio(exact)}, "
            f"optimum {format_ratio(best.threshold)}",
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["scaling", "error"])
    only, met = parser.parse_args().only, True
    if only != "error":
        with tempfile.TemporaryDirectory() as folder:
            met = print_table("Mean degree 6", list(scaling_rows(Path(folder))))
    if only != "scaling":
        print_table("Error of the estimated C*", list(error_rows()))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
