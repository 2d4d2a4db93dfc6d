"""RMSprop's speed, and how its results depend on κ. Run as `python -m benchmarks.rmsprop`."""

import sys
import time
from collections import deque
from collections.abc import Iterator
from itertools import count, islice
from statistics import median, quantiles
from unittest.mock import patch

import networkx as nx

from benchmarks.support.timing import Row, best_time, print_table
from largesse import Network, RmspropParameters, as_network, solve
from largesse.compute.optimization import rmsprop
from largesse.compute.optimization.optimum import Recipients
from largesse.compute.solving.coefficients import approximate_coefficients

DENSE_GRAPHS = 113
KAPPA_SHARES = (0.1, 0.3, 1.0, 3.0, 10.0)


def seconds_for(network: Network, steps: int, recipients: Recipients = "single") -> float:
    """Processor time for exactly `steps` steps, which cost the same whatever the gains are."""
    coefficients = approximate_coefficients(network)
    parameters = RmspropParameters(max_steps=steps, patience=steps + 1)

    def descend() -> None:
        deque(rmsprop.rmsprop_states(network, coefficients, recipients, parameters), maxlen=0)

    return best_time(descend, clock=time.process_time)


def scale_free(nodes: int) -> Network:
    return as_network(nx.barabasi_albert_graph(nodes, 3, seed=1))


def speed() -> Iterator[Row]:
    for recipients in ("single", "multiple"):
        seconds = seconds_for(scale_free(100), 10_000, recipients)
        yield Row(f"10,000 steps, 100 nodes, {recipients}", seconds, "s", at_most=1)
    costs = []
    for nodes in (100, 1_000, 10_000, 50_000):
        network = scale_free(nodes)
        edges, steps = len(network.gifts), 300
        costs.append(1e9 * seconds_for(network, steps) / (steps * edges))
        yield Row(f"one step per edge, {edges:,} edges", costs[-1], "ns")
    yield Row("cost per edge, largest over smallest network", costs[-1] / costs[0], "×", at_most=2)


def rescuable_graphs() -> Iterator[Network]:
    """Dense random graphs where an even split favors spite but the optimum favors cooperation."""
    for seed in count():
        nodes, density = (20, 30, 40)[seed % 3], (0.5, 0.52, 0.55, 0.6)[seed % 4]
        network = as_network(nx.gnp_random_graph(nodes, density, seed=seed))
        best = solve(network, "multiple")
        if best.baselines["split"].verdict == "spite" and best.verdict == "favored":
            yield network


def share_of_optimum(network: Network) -> float:
    found = solve(network, "multiple", "rmsprop")
    assert found.optimum
    return found.threshold.efficiency / found.optimum.threshold.efficiency


def kappa_sweep() -> Iterator[Row]:
    networks = list(islice(rescuable_graphs(), DENSE_GRAPHS))
    in_use = rmsprop._KAPPA_SHARE["multiple"]
    for share in KAPPA_SHARES:
        with patch.dict(rmsprop._KAPPA_SHARE, multiple=share):
            reached = [share_of_optimum(network) for network in networks]
        quartile, favored = quantiles(reached)[0], sum(each > 0 for each in reached)
        yield Row(
            f"median share of the optimal B/C at {share:g}κ",
            median(reached),
            "",
            at_least=0.95 if share == in_use else None,
            note=f"lower quartile {quartile:.3f}; {favored} of {len(reached)} end favored",
        )


def main() -> bool:
    quick = print_table("RMSprop on Barabási–Albert graphs", list(speed()))
    close = print_table("Several recipients from a spiteful start", list(kappa_sweep()))
    return quick and close


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
