"""`largesse solve`: the best donations on a network."""

import sys
from collections import deque
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from largesse.commands.output import Report, check_outputs, emit, progress_bar
from largesse.commands.reading_flags import file_command, options_in
from largesse.commands.solving_flags import solving_flags, take_request
from largesse.components.publishing.sizes import WIDTH
from largesse.compute.coalescence.choice import PREVIEWED_NODES
from largesse.compute.exports import donations_csv
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.optimum import Recipients, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.entry import read_file
from largesse.compute.reading.results import dataset_of
from largesse.compute.solving.solution import Solution
from largesse.compute.solving.solve import solve as solve_network
from largesse.compute.support.wording import counted
from largesse.compute.text.claims import BEYOND_LIMITS
from largesse.compute.text.verdicts import format_interval, format_ratios, verdict_sentence


@file_command
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write the donations to this CSV file."
)
@click.option(
    "--bundle",
    "bundle_path",
    type=click.Path(path_type=Path),
    help="Write the whole result to this zip file: figures, data, script and methods.",
)
@click.option(
    "--figure-width", default=float(WIDTH.default), show_default=True, help="In the bundle, in mm."
)
@click.option(
    "--color",
    show_default="group if there are groups, else threshold",
    help="What colors the nodes in the bundle: threshold, payoff, group or a node attribute.",
)
@solving_flags
def solve(
    file: Path,
    as_json: bool,
    output: Path | None,
    bundle_path: Path | None,
    figure_width: float,
    color: str | None,
    update: str,
    **options: Any,
) -> None:
    """Find the donations with the lowest critical ratio C* on the network in FILE."""
    request, width = take_request(options), WIDTH.check(figure_width)
    reading, table = options_in(options)
    dataset = dataset_of(read_file(file, reading, table), file.name, reading, table).under(update)
    bundler = _bundler(dataset, color, width) if bundle_path or color else None
    check_outputs([*filter(None, (output, bundle_path))], [*filter(None, (file, options["nodes"]))])
    is_long = dataset.network.node_count >= PREVIEWED_NODES and sys.stderr.isatty()
    if is_long and not (request["estimate"] or request["constraints"]):
        _preview(dataset.network, request["recipients"])
    with progress_bar() as progress:
        solution = solve_network(dataset.network, **request, progress=progress)
    if output:
        output.write_bytes(donations_csv(solution.allocation))
    if bundle_path and bundler:
        bundle_path.write_bytes(bundler(solution))
    report, lines = solution_report(solution), solution_lines(solution)
    emit(dataset.network, as_json, report, lines, solution.remarks)


def _bundler(dataset: Dataset, color: str | None, width: float) -> Callable[[Solution], bytes]:
    """It refuses a bad color before the wait. Drawing takes longer to load than a small solve."""
    from largesse.components.network.drawing import drawing_for
    from largesse.components.network.picture import DEFAULT_COLOR, picture_coloring
    from largesse.components.publishing.bundle import bundle

    name = picture_coloring(DEFAULT_COLOR if color is None else color, dataset.network)
    return lambda best: bundle(best, drawing_for(dataset, best.allocation.edges), width, color=name)


def _preview(network: Network, recipients: Recipients) -> None:
    """Something to read during a long exact solve."""
    from largesse.compute.estimation import previews

    for coefficients in deque(previews(network), maxlen=1):
        best = find_optimum(network, coefficients, recipients).threshold
        click.echo(f"Until the exact optimum is known: {verdict_sentence(best)}", err=True)


def solution_report(solution: Solution) -> Report:
    optimum, limits = solution.optimum, solution.conditions.constraints
    return {
        "critical_ratio": solution.critical_ratio,
        "verdict": solution.verdict,
        "estimated": solution.threshold.estimated,
        "interval": solution.interval and list(solution.interval),
        "optimal_ratio": optimum.threshold.critical_ratio if optimum else None,
        "certificate_slack": optimum.slack if optimum else None,
        "certificate": solution.standing if optimum else None,
        "update": solution.conditions.update,
        "recipients": solution.conditions.recipients,
        "constraints": _limits_report(limits) if limits else None,
        "baselines": {name: each.critical_ratio for name, each in solution.baselines.items()},
        "donations": solution.donations,
    }


def _limits_report(limits: Constraints) -> Report:
    return {name: each for name, each in asdict(limits).items() if each or name != "by_group"}


def solution_lines(solution: Solution) -> list[str]:
    lines = list(filter(None, [solution.answer, solution.standing]))
    if solution.conditions.constraints:
        lines.append(BEYOND_LIMITS)
    lines += [
        "",
        f"  {'Allocation':<18}{'C*':>16}" + ("   95% interval" if solution.interval else ""),
    ]
    ranked = solution.ranking
    for name, ratio in zip(ranked, format_ratios(list(ranked.values())), strict=True):
        cells = f"  {solution.title_of(name):<18}{ratio:>16}   {format_interval(ranked[name])}"
        lines.append(cells.rstrip())
    total = counted(len(solution.allocation.edges), "donation")
    return [*lines, "", f"{total}; -o FILE.csv or --json lists them."]
