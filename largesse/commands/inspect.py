"""`largesse inspect`: what a file holds."""

from pathlib import Path
from typing import Any

import largesse
from largesse.commands.output import emit
from largesse.commands.reading_flags import file_command


@file_command
def inspect(file: Path, as_json: bool, **reading: Any) -> None:
    """Say what FILE holds, and what was guessed, merged or dropped."""
    network = largesse.read_network(file, **reading)
    degrees = network.degrees
    report = {
        "min_degree": int(degrees.min()),
        "mean_degree": float(degrees.mean()),
        "max_degree": int(degrees.max()),
        "degree_threshold": network.degree_threshold,
    }
    lines = [
        f"Degrees run from {degrees.min():,} to {degrees.max():,}, mean {degrees.mean():,.2f}.",
        f"The degree rule switches at N/4ξ = {network.degree_threshold:,.2f}.",
    ]
    emit(network, as_json, report, lines)
