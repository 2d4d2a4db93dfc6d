"""Derivatives and the search for a tie against one solve, and screening against trying all."""

import sys
from collections.abc import Iterator
from itertools import cycle, product

import networkx as nx
import numpy as np

import largesse
from benchmarks.support.timing import NETWORKS, Row, best_time, print_table
from largesse.compute import coalescence
from largesse.compute.improving.derivatives import SolvedPopulation
from largesse.compute.improving.screening import ranked_pairs
from largesse.compute.improving.tie_changes import Change, TieRules
from largesse.compute.improving.tie_search import LEADERS, TieSearch
from largesse.compute.optimization.optimum import Recipients, find_optimum
from largesse.compute.population.network import Network

NODES = 42


def speed() -> Iterator[Row]:
    if not (file := NETWORKS / "email-Eu-core.txt").exists():
        return
    network = largesse.read_network(file)
    allocation = largesse.solve(network).allocation
    solve = best_time(lambda: coalescence.exact_coefficients(network))
    derivatives = best_time(lambda: SolvedPopulation.of(network).derivatives(allocation))
    yield Row("email: solve and all derivatives", derivatives / solve, "× a solve", at_most=2.5)
    search = best_time(lambda: largesse.improve(network, add=1), 2)
    note = f"{search:.1f} s"
    yield Row("email: the best new tie", search / solve, "× a solve", at_most=20, note=note)


def varied_networks() -> Iterator[tuple[Network, Recipients]]:
    """Four families under four rules, plain and then weighted, one-way or with several gifts."""
    families = (
        lambda seed: nx.barabasi_albert_graph(NODES, 2, seed),
        lambda seed: nx.connected_watts_strogatz_graph(NODES, 4, 0.2, seed=seed),
        lambda seed: nx.gnm_random_graph(NODES, 110, seed),
        lambda seed: nx.planted_partition_graph(3, NODES // 3, 0.35, 0.04, seed),
    )
    twists = cycle(["weighted", "one-way", "several"])
    cases = product([False, True], families, largesse.UPDATE_RULES)
    for seed, (is_twisted, family, update) in enumerate(cases):
        twist, draws = next(twists) if is_twisted else "", np.random.default_rng(seed)
        weights = nx.to_numpy_array(family(seed))
        if twist in ("weighted", "one-way"):
            weights *= draws.uniform(0.3, 3, weights.shape)
        copying = "forward" if twist == "one-way" else "either"
        network = largesse.as_network(weights, True, update=update, copying=copying)
        yield network, "multiple" if twist == "several" else "single"


def place_of_best(network: Network, recipients: Recipients, change: Change) -> int:
    """Where screening puts the true best change, counting from 1."""
    solved, rules = SolvedPopulation.of(network), TieRules(change)
    optimum = find_optimum(network, solved.coefficients, recipients)
    levels = dict(next(TieSearch(network, rules, recipients).rounds(optimum, 1, None)).solved)
    order = ranked_pairs(solved, optimum, change, rules.candidates(network)).tolist()
    ranked = [levels[a, b] for a, b in order if (a, b) in levels]
    return 1 + int(np.argmax(np.isclose(ranked, max(ranked), rtol=1e-9, atol=0)))


def screening() -> Iterator[Row]:
    cases = list(varied_networks())
    changes: tuple[Change, ...] = "add", "cut"
    for change in changes:
        places = [place_of_best(*case, change) for case in cases]
        for leaders in LEADERS.values():
            missed = [x for x, at in zip(cases, places, strict=True) if at > leaders]
            rules = ", ".join(network.update_rule.name for network, _ in missed)
            yield Row(
                f"{change}: the best is among {leaders} leaders",
                len(cases) - len(missed),
                f"of {len(cases)} networks",
                note=f"missed under {rules}" if missed else "",
            )


def main() -> bool:
    coalescence.warm_up()
    parts = {"speed": speed, "screening": screening}
    return print_table("Improvements", [x for name in sys.argv[1:] or parts for x in parts[name]()])


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
