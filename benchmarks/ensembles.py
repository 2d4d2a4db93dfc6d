"""Ensembles against their bare solves. Run with `python -m benchmarks.ensembles`."""

import sys
from collections.abc import Iterator
from functools import partial

import largesse
from benchmarks.support.timing import Row, best_time, print_table
from largesse.compute import coalescence, experiments
from largesse.compute.coalescence.choice import expected_seconds
from largesse.compute.support.threads import one_thread, thread_count

NODES, DRAWS, BARE_SOLVES = 1000, 200, 20
MOST_OVERHEAD = 1.3


def rows(family: str) -> Iterator[Row]:
    network, cores = largesse.generate_network(family, nodes=NODES), thread_count()

    def solve_alone() -> None:
        with one_thread():
            for _ in range(BARE_SOLVES):
                coalescence.exact_coefficients(network)

    bare = best_time(solve_alone, 2) / BARE_SOLVES
    note = f"expected {expected_seconds(network):.3f} s"
    yield Row(f"{family}: one solve on one core", bare, "s", note=note)
    for question in ("rewired", "missing"):
        seconds = best_time(partial(getattr(largesse.compare, question), network, draws=DRAWS), 1)
        yield Row(
            f"{family}: {DRAWS} {question}",
            seconds / (DRAWS * bare / cores),
            "× as many solves over the cores",
            at_most=MOST_OVERHEAD,
            note=f"{seconds:.1f} s on {cores} cores",
        )


def main() -> bool:
    coalescence.warm_up()
    experiments.warm_up()
    families = sys.argv[1:] or ["barabasi-albert", "watts-strogatz"]
    return print_table(
        f"Ensembles on {NODES:,} nodes", [x for each in families for x in rows(each)]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
