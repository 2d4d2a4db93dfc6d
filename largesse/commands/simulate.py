"""`largesse simulate`: the chance that one cooperator takes over."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import largesse
from largesse.commands.output import Report, emit, progress_bar
from largesse.commands.reading_flags import file_command, read_as_flagged
from largesse.commands.solving_flags import update_flag
from largesse.compute.simulation.parameters import DELTA, RUNS
from largesse.compute.simulation.summary import fixation_notes, fixation_sentences


@file_command
@click.option(
    "--allocation",
    type=click.Choice(["optimal", *largesse.NAMED_ALLOCATIONS]),
    default="optimal",
    show_default=True,
    help="The optimum is the one with a single recipient each.",
)
@click.option("--benefit", type=float, required=True, help="b, at a cost of 1.")
@click.option("--delta", default=DELTA.default, show_default=True, help="The selection strength.")
@click.option(
    "--runs",
    type=float,
    metavar="INTEGER",
    help=f"[default: {RUNS.default:,}; with --precision, as many as it takes]",
)
@click.option("--seed", default=0, show_default=True)
@click.option("--precision", type=float, help="Stop once the standard error is this small.")
@click.option("--start", metavar="NODE", help="The first cooperator.  [default: a random node]")
@update_flag
def simulate(
    file: Path,
    as_json: bool,
    allocation: str,
    benefit: float,
    delta: float,
    runs: int | None,
    seed: int,
    precision: float | None,
    start: str | None,
    update: str,
    **reading: Any,
) -> None:
    """Measure the chance that one cooperator takes over the network in FILE."""
    network = read_as_flagged(file, reading).network.under(update)
    settings: Report = {"runs": runs, "seed": seed, "precision": precision, "start": start}
    with progress_bar() as progress:
        result = largesse.simulate(
            network, allocation, benefit, delta, progress=progress, **settings
        )
    size = network.node_count
    notes = fixation_notes(result, size, precision)
    emit(network, as_json, asdict(result), fixation_sentences(result, size), notes)
