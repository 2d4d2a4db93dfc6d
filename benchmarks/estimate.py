"""The large-network estimate against exact values: its error, its choices and its intervals."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean, median

import networkx as nx
import numpy as np

from benchmarks.support.timing import NETWORKS, Row, print_table
from largesse import Network, as_network, coefficients_of, evaluate, read_network, solve
from largesse.compute import estimation
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES

TIMED = "power.gml", "CA-GrQc.txt"
REAL = (
    *("email-Eu-core.txt", "jazz.net", "socfb-Caltech36.mtx", "asoiaf-book1-edges.csv"),
    *("ca-netscience.mtx", "ERDOS971.NET", "galFiltered.sif", *TIMED),
)


def weighted(graph: nx.Graph, spread: float) -> Network:
    weights = np.random.default_rng(0).lognormal(0, spread, graph.number_of_edges())
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return as_network(graph, "weight")


def usual() -> Iterator[Network]:
    for name in REAL:
        if (NETWORKS / name).exists():
            yield read_network(NETWORKS / name, weighted=name.startswith("asoiaf"))
    yield from named(
        {
            "scale-free": nx.barabasi_albert_graph(2000, 3, seed=5),
            "scale-free, sparse": nx.barabasi_albert_graph(1500, 2, seed=6),
            "scale-free, dense": nx.barabasi_albert_graph(800, 25, seed=7),
            "clustered": nx.powerlaw_cluster_graph(1800, 3, 0.7, seed=5),
            "clustered, dense": nx.powerlaw_cluster_graph(900, 12, 0.9, seed=6),
            "small world": nx.watts_strogatz_graph(1500, 6, 0.1, seed=5),
            "small world, rewired": nx.watts_strogatz_graph(1200, 10, 0.4, seed=6),
            "random": nx.gnp_random_graph(2000, 0.002, seed=5),
            "random, dense": nx.gnp_random_graph(700, 0.15, seed=6),
            "regular": nx.random_regular_graph(4, 1000, seed=5),
            "communities": nx.random_partition_graph([150, 250, 400, 500], 0.04, 0.001, seed=5),
            "bipartite": nx.bipartite.random_graph(300, 900, 0.012, seed=5),
            "geometric": nx.random_geometric_graph(1000, 0.06, seed=5),
            "weighted scale-free": weighted(nx.barabasi_albert_graph(1200, 3, seed=8), 1.5),
            "weighted small world": weighted(nx.watts_strogatz_graph(1000, 8, 0.1, seed=8), 1),
            "weighted and dense": weighted(nx.gnp_random_graph(500, 0.1, seed=8), 2),
        }
    )


def slow() -> Iterator[Network]:
    bridged = nx.disjoint_union(
        nx.barabasi_albert_graph(300, 2, seed=5), nx.random_regular_graph(8, 400, seed=5)
    )
    bridged.add_edge(200, 500)
    yield from named(
        {
            "grid": nx.grid_2d_graph(35, 35),
            "long grid": nx.grid_2d_graph(8, 100),
            "scale-free tree": nx.barabasi_albert_graph(1000, 1, seed=5),
            "binary tree": nx.balanced_tree(2, 9),
            "ring of cliques": nx.ring_of_cliques(60, 15),
            "ring of small cliques": nx.ring_of_cliques(80, 5),
            "two parts, one tie": bridged,
        }
    )


def named(graphs: dict[str, nx.Graph | Network]) -> Iterator[Network]:
    return (replace(as_network(graph), name=name) for name, graph in graphs.items())


@dataclass(frozen=True)
class Trial:
    """In percent of the exact optimum's B/C."""

    error: float
    loss: float
    half_width: float
    holds_own: bool
    holds_optimum: bool
    time_share: float


def trials(network: Network, seeds: int) -> Iterator[Trial]:
    start = time.perf_counter()
    exact = coefficients_of(network)
    exact_seconds = time.perf_counter() - start
    for seed in range(seeds):
        start = time.perf_counter()
        coefficients_of(network, estimate=True, seed=seed)
        share = (time.perf_counter() - start) / exact_seconds
        for recipients in ("single", "multiple"):
            best = solve(network, recipients).threshold.efficiency
            found = solve(network, recipients, estimate=True, seed=seed)
            own, (low, high) = evaluate(found.allocation, exact).efficiency, found.threshold.bounds
            gaps = abs(found.threshold.efficiency - best), best - own, (high - low) / 2
            percents = (100 * gap / abs(best) for gap in gaps)
            yield Trial(*percents, low <= own <= high, low <= best <= high, share)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--update", choices=UPDATE_RULES, default=DEATH_BIRTH.name)
    chosen, rows, everything = parser.parse_args(), [], []
    estimation.warm_up()
    for kind, networks, targets in (("usual", usual(), (1, 0.5)), ("slow", slow(), (None, None))):
        of_kind = []
        for network in networks:
            found = list(trials(network.under(chosen.update), chosen.seeds))
            of_kind += found
            loss, width = max(each.loss for each in found), fmean(each.half_width for each in found)
            note = f"loses {loss:.2f}%, ±{width:.2f}%"
            if missed := sum(not (each.holds_own and each.holds_optimum) for each in found):
                note += f"; {missed} of {len(found)} intervals miss"
            name = f"{network.name}, {network.node_count:,} nodes"
            rows.append(Row(name, max(each.error for each in found), "% off", note=note))
            if any(file.startswith(network.name + ".") for file in TIMED):
                share = median(each.time_share for each in found)
                rows.append(Row(f"{network.name}: time", share, "of the exact solve", at_most=0.1))
        everything += of_kind
        rows += [
            Row(f"{kind}: largest error", max(each.error for each in of_kind), "%", targets[0]),
            Row(f"{kind}: largest loss", max(each.loss for each in of_kind), "%", targets[1]),
            Row(f"{kind}: median error", median(each.error for each in of_kind), "%"),
            Row(f"{kind}: median half-width", median(each.half_width for each in of_kind), "%"),
        ]
    for name, held in (("their donations' C*", "holds_own"), ("the optimum", "holds_optimum")):
        share = 100 * fmean(getattr(each, held) for each in everything)
        rows.append(Row(f"of {len(everything)} intervals, hold {name}", share, "%", at_least=90))
    return print_table("The estimate against exact values, worst of the seeds", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
