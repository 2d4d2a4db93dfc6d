"""How long the paper's experiments take. Run with `python -m benchmarks.experiments`."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.support.timing import Row, best_time, print_table
from largesse import generate_network, named_allocation, solve
from largesse.compute.coalescence import exact_coefficients
from largesse.compute.experiments import (
    SWEEP_FAMILIES,
    convergence_networks,
    degree_sweep,
    paths_to_all,
    random_allocations,
    warm_up,
    wealth,
)
from largesse.compute.inputs.catalog import GENERATORS

PANEL_SECONDS, SWEEP_SECONDS = 2, 15


def single_network(links: int) -> Iterator[Row]:
    network = generate_network("barabasi-albert", nodes=100, links=links)
    coefficients, rule = exact_coefficients(network), named_allocation(network, "rule")
    experiments: dict[str, Callable[[], object]] = {
        "costs and gains": lambda: exact_coefficients(network),
        "10,000 random allocations each for 1 to 5 recipients": lambda: deque(
            random_allocations(network, coefficients, recipients=range(1, 6)), maxlen=1
        ),
        "12 paths to all neighbors": lambda: paths_to_all(network, coefficients),
        "wealth": lambda: wealth(rule),
    }
    note = f"mean degree {network.degrees.mean():.1f}"
    for name, work in experiments.items():
        yield Row(name, 1000 * best_time(work), "ms", at_most=1000 * PANEL_SECONDS, note=note)


def converge() -> None:
    for network in convergence_networks().values():
        solve(network, "single", "rmsprop")


def many_networks() -> Iterator[Row]:
    yield Row("RMSprop on the three families", best_time(converge), "s", at_most=PANEL_SECONDS)
    for family in SWEEP_FAMILIES:
        # A sweep has more networks than the cache of coefficients, so repeats start cold too.
        seconds = best_time(partial(degree_sweep, family))
        yield Row(f"default sweep, {GENERATORS[family].title}", seconds, "s", at_most=SWEEP_SECONDS)


def main() -> bool:
    warm_up()
    rows = [*single_network(3), *single_network(25), *many_networks()]
    return print_table("The paper's experiments on 100 nodes", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
