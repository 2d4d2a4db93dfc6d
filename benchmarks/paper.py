"""The figures that docs/paper.md sets beside the paper's claims."""

import sys
from collections import deque

import numpy as np

import largesse
from benchmarks.support.timing import NETWORKS, print_markdown
from largesse.compute import experiments
from largesse.compute.inputs.catalog import GENERATORS

_OFFICE = NETWORKS / "tij_InVS.dat"
_SWEPT = ("optimal", "rule", "hub", "leaf", "everyone")


def networks() -> dict[str, largesse.Network]:
    found = {}
    if _OFFICE.exists():
        found["office"] = largesse.read_network(_OFFICE)
    else:
        print(f"Skipped {_OFFICE.name}: set LARGESSE_TEST_NETWORKS to its folder.", file=sys.stderr)
    found["karate club"] = largesse.sample_network("karate")
    generated = experiments.convergence_networks()
    return found | {GENERATORS[family].title: each for family, each in generated.items()}


def column(network: largesse.Network) -> dict[str, str]:
    exact = largesse.coefficients_of(network)
    single, several = largesse.solve(network), largesse.solve(network, "multiple")
    everyone, rule = (largesse.named_allocation(network, name) for name in ("everyone", "rule"))
    reports = experiments.random_allocations(network, exact, recipients=(1, 2, 3))
    ((_, samples),) = deque(reports, maxlen=1)
    paths = experiments.paths_to_all(network, exact, most_points=len(network.gifts))
    estimate = largesse.evaluate(rule, largesse.approximate_coefficients(network)).critical_ratio

    def named(name: str) -> float:
        return largesse.threshold_of(network, name).critical_ratio

    ratios = {
        "to everyone": named("everyone"),
        "averaged": named("averaged"),
        "to leaves": named("leaf"),
        **{f"random, {count} each": 1 / np.median(each) for count, each in samples.items()},
        "degree rule": named("rule"),
        "one recipient: optimum": single.critical_ratio,
        "one recipient: RMSprop": largesse.solve(network, "single", "rmsprop").critical_ratio,
        "several: optimum": several.critical_ratio,
        "several: RMSprop": largesse.solve(network, "multiple", "rmsprop").critical_ratio,
        "best along the paper's order": 1 / max(paths.paper),
        "worst along its reverse": 1 / min(paths.reverse),
    }
    return {name: f"{ratio:#.4g}" for name, ratio in ratios.items()} | {
        "donations at the best along the order": str(paths.totals[np.argmax(paths.paper)]),
        "donations in the optimum with several": str(len(several.donations)),
        "error of Eqs. 3 and 4 for the rule": f"{estimate / named('rule') - 1:+.0%}",
        "Gini: one-recipient optimum": f"{experiments.wealth(single.allocation).gini:.2f}",
        "Gini: to everyone": f"{experiments.wealth(everyone).gini:.2f}",
    }


def print_sweep(family: str) -> None:
    sweep = experiments.degree_sweep(family)
    lines = [["mean degree", *_SWEPT, "rule over optimum", "nodes at or above N/4ξ"]]
    for point, degree in enumerate(sweep.mean_degrees):
        ratios = {name: 1 / sweep.median[name][point] for name in _SWEPT}
        shown = [f"{ratio:.1f}" for ratio in ratios.values()]
        gap = f"{ratios['rule'] / ratios['optimal'] - 1:+.1%}" if ratios["rule"] > 0 else ""
        lines.append([f"{degree:.1f}", *shown, gap, f"{sweep.share_above[point]:.0%}"])
    crossing = f"; hubs and leaves cross at {sweep.crossing:.1f}" if sweep.crossing else ""
    print_markdown(f"Median C* of the {GENERATORS[family].title} sweep{crossing}", lines)


def main() -> None:
    columns = {title: column(network) for title, network in networks().items()}
    names = next(iter(columns.values()))
    lines = [[name, *(each[name] for each in columns.values())] for name in names]
    print_markdown("C*, unless a row says otherwise", [["", *columns], *lines])
    for family in ("barabasi-albert", "watts-strogatz"):
        print_sweep(family)


if __name__ == "__main__":
    main()
