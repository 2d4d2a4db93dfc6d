"""`largesse solve`: the best donations on a network."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import compute
from components.network.drawing import Drawing
from components.publishing.bundle import bundle
from components.publishing.sizes import WIDTH
from compute.allocation import ALLOCATIONS
from compute.errors import ParameterError
from compute.exports import donations_csv
from compute.reading import ReadOptions, load_file, read
from compute.reading.results import dataset_of
from compute.solution import Solution
from compute.text.claims import BEYOND_LIMITS
from compute.text.verdicts import format_ratios
from compute.wording import counted
from largesse.commands.output import Report, check_output, emit, progress_bar
from largesse.commands.reading_flags import file_command
from largesse.commands.solving_flags import solving_flags, take_request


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
@solving_flags
def solve(
    file: Path,
    as_json: bool,
    output: Path | None,
    bundle_path: Path | None,
    figure_width: float,
    **options: Any,
) -> None:
    """Find the donations with the lowest critical ratio C* on the network in FILE."""
    request, width = take_request(options), WIDTH.check(figure_width)
    reading = ReadOptions(**options)
    dataset = dataset_of(read(load_file(file), file.name, reading), file.name, reading)
    for destination in filter(None, (output, bundle_path)):
        check_output(destination, file)
    if output and bundle_path and output.resolve() == bundle_path.resolve():
        raise ParameterError("-o and --bundle name the same file. Choose two names.")
    with progress_bar() as progress:
        solution = compute.solve(dataset.network, **request, progress=progress)
    if output:
        output.write_bytes(donations_csv(solution.allocation))
    if bundle_path:
        drawing = Drawing.of(dataset, solution.allocation.edges)
        bundle_path.write_bytes(bundle(solution, drawing, width))
    report, lines = solution_report(solution), solution_lines(solution)
    emit(dataset.network, as_json, report, lines, solution.remarks)


def solution_report(solution: Solution) -> Report:
    optimum = solution.optimum
    return {
        "critical_ratio": solution.critical_ratio,
        "verdict": solution.verdict,
        "estimated": solution.threshold.estimated,
        "optimal_ratio": optimum.threshold.critical_ratio if optimum else None,
        "certificate_slack": optimum.slack if optimum else None,
        "certificate": solution.standing or None,
        "recipients": solution.conditions.recipients,
        "constraints": asdict(optimum.constraints) if optimum and optimum.constraints else None,
        "baselines": {name: each.critical_ratio for name, each in solution.baselines.items()},
        "donations": solution.donations,
    }


def solution_lines(solution: Solution) -> list[str]:
    lines = list(filter(None, [solution.answer, solution.standing]))
    if solution.conditions.constraints:
        lines.append(BEYOND_LIMITS)
    lines += ["", f"  {'Allocation':<16}{'C*':>18}"]
    ranked = solution.thresholds
    for name, ratio in zip(ranked, format_ratios(list(ranked.values())), strict=True):
        lines.append(f"  {ALLOCATIONS[name].title:<16}{ratio:>18}")
    total = counted(len(solution.allocation.edges), "donation")
    return [*lines, "", f"{total}; -o FILE.csv or --json lists them."]
