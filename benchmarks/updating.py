"""Each update rule against death-birth: the exact solve and simulated runs."""

import argparse
import sys
import time
from collections.abc import Iterator
from functools import partial

import largesse
from benchmarks.support.timing import NETWORKS, Row, best_time, print_table
from largesse.compute import coalescence, simulation
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES

BENEFIT, DELTA = 5, 0.001


def networks() -> Iterator[tuple[largesse.Network, int]]:
    """Each with a number of runs that has many takeovers, since those are most of the work."""
    if (file := NETWORKS / "email-Eu-core.txt").exists():
        yield largesse.read_network(file), 60_000
    yield largesse.generate_network("barabasi-albert", nodes=4000, links=3), 80_000


def against_default(name: str, seconds: dict[str, float]) -> Iterator[Row]:
    yield Row(f"{name}, {DEATH_BIRTH.name}", seconds[DEATH_BIRTH.name], "s")
    for rule, each in seconds.items():
        if rule != DEATH_BIRTH.name:
            ratio = each / seconds[DEATH_BIRTH.name]
            yield Row(f"{name}, {rule}", ratio, "×", at_most=2, note=f"{each:.2f} s")


def solves(network: largesse.Network, runs: int) -> Iterator[Row]:
    seconds = {
        rule: best_time(partial(coalescence.exact_coefficients, network.under(rule)), 2)
        for rule in UPDATE_RULES
    }
    return against_default("exact solve", seconds)


def simulations(network: largesse.Network, runs: int) -> Iterator[Row]:
    def play(rule: str) -> None:
        given = largesse.named_allocation(network.under(rule), "rule")
        list(simulation.fixation_curves([given], [BENEFIT], DELTA, **effort))

    effort: dict = {"thresholds": [None], "runs": runs, "seed": 0}
    seconds = {rule: best_time(partial(play, rule), 1, time.process_time) for rule in UPDATE_RULES}
    return against_default(f"{runs:,} runs", seconds)


def robust(network: largesse.Network, runs: int) -> Iterator[Row]:
    for rules in (list(UPDATE_RULES), list(UPDATE_RULES)[:3]):
        largesse.robust_allocation(network, rules, seconds=0)
        start = time.perf_counter()
        gap = largesse.robust_allocation(network, rules).gap
        name = f"robust allocation, {len(rules)} rules"
        yield Row(name, time.perf_counter() - start, "s", note=f"a gap of {gap:.2g}")


CASES = {"solves": solves, "simulations": simulations, "robust": robust}


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES, nargs="+", default=list(CASES))
    cases = [CASES[name] for name in parser.parse_args().only]
    coalescence.warm_up()
    simulation.warm_up()
    met = [
        print_table(network.description, [row for case in cases for row in case(network, runs)])
        for network, runs in networks()
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
