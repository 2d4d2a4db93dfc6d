"""`largesse solve`: the best donations on a network."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, get_args

import click

import compute
from compute.allocation import ALLOCATIONS
from compute.errors import LargesseError
from compute.exports import donations_csv
from compute.optimization.optimum import Recipients
from compute.solving import Method, Solution
from compute.text.verdicts import answer, format_ratio, gap_sentence
from compute.wording import counted
from largesse.commands.output import Report, emit, progress_bar
from largesse.commands.reading_flags import file_command

DONATION: Report = {"nargs": 2, "multiple": True, "metavar": "DONOR RECIPIENT"}


@file_command
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write the donations to this CSV file."
)
@click.option(
    "--recipients", type=click.Choice(get_args(Recipients)), default="single", show_default=True
)
@click.option("--method", type=click.Choice(get_args(Method)), default="exact", show_default=True)
@click.option("--total", type=int, metavar="M", help="Make exactly M donations in all.")
@click.option("--max-received", type=int, metavar="Q", help="Let no one receive more than Q.")
@click.option("--most-per-donor", type=int, metavar="R", help="Let no one give more than R.")
@click.option("--pin", "pinned", help="Make this donation. May be repeated.", **DONATION)
@click.option("--ban", "banned", help="Forbid this donation. May be repeated.", **DONATION)
def solve(
    file: Path,
    as_json: bool,
    output: Path | None,
    recipients: Recipients,
    method: Method,
    **options: Any,
) -> None:
    """Find the donations with the lowest critical ratio C* on the network in FILE."""
    demands = {field.name: options.pop(field.name) for field in fields(compute.Constraints)}
    constraints = compute.Constraints(**demands)
    network = compute.read_network(file, **options)
    if output:
        check_output(output, file)
    with progress_bar() as progress:
        solution = compute.solve(
            network, recipients, method, constraints=constraints, progress=progress
        )
    if output:
        output.write_bytes(donations_csv(solution.allocation))
    emit(network, as_json, solution_report(solution), solution_lines(solution), solution.notes)


def check_output(output: Path, source: Path) -> None:
    """Refuse a bad destination before the work, not after it."""
    if output.is_dir() or not output.parent.is_dir():
        raise LargesseError(f"Cannot write {output}: it is not a file in an existing folder.")
    if output.exists() and output.samefile(source):
        raise LargesseError(
            f"Writing to {output} would overwrite the network. Choose another name."
        )


def solution_report(solution: Solution) -> Report:
    optimum = solution.optimum
    return {
        "critical_ratio": solution.critical_ratio,
        "verdict": solution.verdict,
        "estimated": solution.threshold.estimated,
        "optimal_ratio": optimum.threshold.critical_ratio if optimum else None,
        "certificate_slack": optimum.slack if optimum else None,
        "constraints": asdict(optimum.constraints) if optimum and optimum.constraints else None,
        "baselines": {name: each.critical_ratio for name, each in solution.baselines.items()},
        "donations": solution.donations,
    }


def solution_lines(solution: Solution) -> list[str]:
    lines = [answer(solution.threshold, solution.baselines["everyone"])]
    if solution.optimum and (constraints := solution.optimum.constraints):
        lines.append(f"This is the certified optimum under the constraints: {constraints}.")
        lines.append("The other allocations below need not meet them.")
    elif solution.optimum:
        lines.append(gap_sentence(solution.threshold, solution.optimum.threshold))
    ranked = {solution.allocation.name: solution.threshold, **solution.baselines}
    lines += ["", f"  {'Allocation':<14}{'C*':>20}"]
    for name, threshold in sorted(ranked.items(), key=lambda item: -item[1].efficiency):
        lines.append(f"  {ALLOCATIONS[name].title:<14}{format_ratio(threshold):>20}")
    total = counted(len(solution.allocation.edges), "donation")
    return [*lines, "", f"{total}; -o FILE.csv or --json lists them."]
