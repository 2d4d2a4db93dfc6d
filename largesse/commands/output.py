"""What the commands print: results, notes, offers, progress and failures."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from largesse.compute.population.network import Network
from largesse.compute.reading import Offer, caution_of
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.types import Progress
from largesse.compute.support.wording import counted, printable

Report = dict[str, Any]


def emit(
    network: Network, as_json: bool, report: Report, lines: list[str], notes: tuple[str, ...] = ()
) -> None:
    all_notes = [*network.notes, *notes]
    for note in all_notes:
        click.echo(f"Note: {printable(note)}", err=True)
    caution = caution_of(network)
    if as_json:
        facts: Report = {"nodes": network.node_count, "edges": network.tie_count}
        facts |= {"notes": all_notes, "caution": caution} | _population(network)
        click.echo(json.dumps(without_infinity(facts | report), allow_nan=False))
        return
    size = f"{counted(network.node_count, 'node')}, {counted(network.tie_count, 'tie')}"
    if not network.update_rule.is_default:
        size += f", {network.update_rule}"
    if words := str(network.selection):
        size += f" ({printable(words)})"
    cautions = [f"Caution: {printable(caution)}"] if caution else []
    click.echo("\n".join([f"{printable(network.name)}: {size}", *cautions, *lines]))


def _population(network: Network) -> Report:
    idle = np.flatnonzero(~network.gifts.is_source).tolist()
    return {
        "selection": network.selection.keywords(),
        "possible_gifts": len(network.gifts),
        "left_out": network.left_out,
        "cannot_give": [network.labels[node] for node in idle],
    }


def without_infinity(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_infinity(item) for key, item in value.items()}
    if isinstance(value, list) and value and not isinstance(value[0], str | tuple):
        return list(map(without_infinity, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr, shown only on a terminal and only for a noticeable wait."""
    shape = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, delay=0.5, leave=False, disable=None, bar_format=shape, miniters=0) as bar:

        def report(stage: str, fraction: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(min(fraction, 1.0) - bar.n)

        yield report


def check_output(output: Path, *sources: Path) -> None:
    """Refuse a bad destination before the work, not after it."""
    if output.is_dir() or not output.parent.is_dir():
        raise LargesseError(f"Cannot write {output}: it is not a file in an existing folder.")
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise LargesseError(
            f"Writing to {output} would overwrite the network. Choose another name."
        )


def check_outputs(outputs: Sequence[Path], sources: Sequence[Path]) -> None:
    for output in outputs:
        check_output(output, *sources)
    if len({output.resolve() for output in outputs}) < len(outputs):
        raise LargesseError("Two outputs name the same file. Choose a name for each.")


def offer_line(offer: Offer) -> str:
    # Scripts take everything from the first " --" as the flags.
    summary = re.sub("-{2,}", "-", printable(offer.summary))
    return f"  {summary}: {''.join(map(shell_safe, offer.flags))}"


def shell_safe(character: str) -> str:
    """A character within single quotes, spelled so that a terminal does not obey it."""
    if character.isprintable() or unicodedata.category(character) == "Zs":
        return character
    escapes = "".join(f"\\x{byte:02x}" for byte in character.encode(errors="replace"))
    return f"'$'{escapes}''"
