"""`largesse inspect`: what a file holds."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from largesse.commands.output import emit
from largesse.commands.reading_flags import file_command, read_as_flagged
from largesse.compute.population.contents import ColumnSummary, Contents
from largesse.compute.support.wording import counted, printable, quoted
from largesse.compute.text.population import NO_DEGREE_THRESHOLD

_MOST_VALUES = 8


@file_command
def inspect(file: Path, as_json: bool, **flags: Any) -> None:
    """Say what FILE holds, what can be selected by, and what was guessed, merged or dropped."""
    reading = read_as_flagged(file, flags)
    network, degrees = reading.network, reading.network.degrees
    contents = Contents.of(reading.ties) if reading.ties else None
    report = {
        "min_degree": int(degrees.min()),
        "mean_degree": float(degrees.mean()),
        "max_degree": int(degrees.max()),
        "degree_threshold": network.degree_threshold if network.is_simple else None,
        "contents": contents and asdict(contents),
    }
    lines = [
        f"Degrees run from {degrees.min():,} to {degrees.max():,}, mean {degrees.mean():,.2f}.",
        f"The degree rule switches at N/4ξ = {network.degree_threshold:,.2f}."
        if network.is_simple
        else NO_DEGREE_THRESHOLD,
    ]
    emit(network, as_json, report, [*lines, *(_lines_of(contents) if contents else ())])


def _lines_of(contents: Contents) -> Iterator[str]:
    if contents.one_way:
        pairs = counted(contents.one_way, "pair is", "pairs are")
        yield f"{pairs} listed one way only, and {contents.two_way:,} both ways."
    for heading, summaries in (
        ("Columns of ties, for --where:", contents.columns),
        ("Attributes of nodes, for --nodes-where, --group and --rates:", contents.attributes),
    ):
        if summaries:
            yield heading
            yield from (f"  {printable(each.key)}: {_values_of(each)}" for each in summaries)


def _values_of(summary: ColumnSummary) -> str:
    if summary.shape != "kinds":
        return f"from {summary.spelled(summary.low)} to {summary.spelled(summary.high)}"
    pairs = zip(summary.values[:_MOST_VALUES], summary.counts, strict=False)
    shown = [f"{quoted(value)} ({count:,})" for value, count in pairs]
    return ", ".join([*shown, "…"] if len(summary.values) > _MOST_VALUES else shown)
