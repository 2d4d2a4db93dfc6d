"""One-way copying against the undirected solve, and the estimate with gifts and rates."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np

import largesse
from benchmarks.support.timing import NETWORKS, Row, best_time, peak_memory, print_table
from largesse.compute import coalescence
from largesse.compute.coalescence.memory import solver_memory
from largesse.compute.population.updating import UPDATE_RULES

FORWARD = {"copying": "forward", "giving": "forward"}


def against_undirected() -> Iterator[Row]:
    if not (file := NETWORKS / "email-Eu-core.txt").exists():
        return
    directed = largesse.read_network(file, **FORWARD)
    plain = largesse.read_network(file, nodes_where={"node": directed.labels})
    for rule in UPDATE_RULES:
        one_way, both_ways = (
            # A copy forgets π, which is part of the work.
            best_time(
                lambda x=x, rule=rule: _solve(largesse.as_network(replace(x), update=rule)), 5
            )
            for x in (directed, plain)
        )
        name = f"email-Eu-core's {directed.node_count} nodes, {rule}"
        yield Row(name, one_way / both_ways, "×", at_most=3, note=f"{one_way:.2f} s")


def _solve(network: largesse.Network) -> None:
    coalescence.exact_coefficients(network)


def _drawn(kind: str, size: int) -> largesse.Network:
    draws, nodes = np.random.default_rng(0), np.arange(size)
    if kind == "random":
        ends = np.repeat(nodes, 8), draws.integers(size, size=8 * size)
    else:
        ends = np.tile(nodes, 2), np.append((nodes + 1) % size, (nodes - 1) % size)
    weights = draws.uniform(1, 2, len(ends[0]))
    return largesse.as_network(list(zip(*ends, weights, strict=True)), True, **FORWARD)


def _solve_drawn(kind: str, size: int) -> None:
    _solve(_drawn(kind, size))


def large() -> Iterator[Row]:
    """An uneven ring defeats BiCGSTAB, so it times the Schur form."""
    for kind, size in (("random", 4000), ("ring", 1000)):
        start = time.perf_counter()
        peak = peak_memory(_solve_drawn, kind, size)
        seconds = time.perf_counter() - start
        expected = solver_memory(_drawn(kind, size), "spectral") + 300e6
        yield Row(f"{kind}, {size:,} nodes, with starting Python", seconds, "s")
        yield Row(
            "its memory, against what is set aside",
            peak / expected,
            "×",
            at_most=1,
            note=f"{peak / 1e9:.1f} GB",
        )


def estimates() -> Iterator[Row]:
    """Gifts run along half of the ties, and to some strangers."""
    errors, held = [], []
    for seed, grow in enumerate(
        [
            partial(nx.barabasi_albert_graph, 1000, 3),
            partial(nx.powerlaw_cluster_graph, 1000, 3, 0.5),
            partial(nx.connected_watts_strogatz_graph, 1000, 6, 0.1),
        ]
    ):
        graph, draws = grow(seed=seed), np.random.default_rng(seed)
        pairs = [
            *graph.edges,
            *(pair for pair in draws.integers(1000, size=(300, 2)) if pair.std()),
        ]
        network = largesse.as_network(graph).with_gifts(pairs)
        for rates in (network.degrees, 1 / network.degrees, draws.uniform(1, 10, 1000)):
            for rule in UPDATE_RULES:
                population = network.with_rates(rates).under(rule)
                exact = largesse.solve(population).threshold.efficiency
                found = largesse.solve(population, estimate=True, seed=seed).threshold
                errors.append(abs(found.efficiency / exact - 1))
                held.append(found.bounds[0] <= exact <= found.bounds[1])
    yield Row(
        f"intervals that hold the exact value, of {len(held)}",
        100 * np.mean(held),
        "%",
        at_least=90,
    )
    yield Row(
        "median error", 100 * float(np.median(errors)), "%", note=f"at most {max(errors):.1%}"
    )


CASES = {"undirected": against_undirected, "large": large, "estimates": estimates}


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES, nargs="+", default=list(CASES))
    cases = [CASES[name] for name in parser.parse_args().only]
    coalescence.warm_up()
    return print_table("Populations", [row for case in cases for row in case()])


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
