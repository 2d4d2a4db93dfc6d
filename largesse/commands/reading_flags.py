"""The flags that every command with a network file takes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from largesse.commands.selecting_flags import selecting_flags
from largesse.compute.reading import FORMATS, PROJECTIONS, ROLES, SEPARATORS, Reading, ReadOptions
from largesse.compute.reading.entry import node_file, read_file
from largesse.compute.reading.finishing import NodeFile

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def file_command(function: Callable[..., None]) -> click.Command:
    """A command that reads a network file and can answer in JSON."""
    file = click.argument("file", type=click.Path(path_type=Path))
    return click.command()(file(json_flag(reading_flags(function))))


def read_as_flagged(file: Path, flags: dict[str, Any]) -> Reading:
    return read_file(file, *options_in(flags))


def options_in(flags: dict[str, Any]) -> tuple[ReadOptions, NodeFile | None]:
    options = {name: value for name, value in flags.items() if name != "nodes"}
    return ReadOptions(**options), node_file(flags["nodes"])


def reading_flags(function: Callable[..., None]) -> Callable[..., None]:
    function = selecting_flags(function)

    def split_roles(_context: click.Context, _option: object, text: str | None) -> list[str] | None:
        return None if text is None else text.lower().replace(",", " ").split()

    for decorate in (
        click.option(
            "--project",
            type=click.Choice(PROJECTIONS, case_sensitive=False),
            help="Of two kinds of node, keep the rows (source) or the columns (target).",
        ),
        click.option(
            "--fill-down/--no-fill-down",
            default=None,
            help="Whether an empty source repeats the one above.",
        ),
        click.option(
            "--no-one",
            metavar="VALUE",
            multiple=True,
            callback=lambda _context, _option, values: values or None,
            help="A value that names no one, or '' if none does. May be repeated.",
        ),
        click.option("--lines", metavar="FIRST-LAST", help="Where the table is: 3-40, or 3-."),
        click.option("--part", metavar="NAME", help="The archive member, sheet or matrix to read."),
        click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1252."),
        click.option(
            "--separator",
            type=click.Choice(list(SEPARATORS), case_sensitive=False),
            help="What stands between a table's cells.",
        ),
        click.option("--header/--no-header", default=None, help="Whether row 1 holds headings."),
        click.option(
            "--columns",
            metavar="ROLE,...",
            callback=split_roles,
            help=f"Each column's role, from the left: {', '.join(ROLES)}. "
            "target:24 stands for 24 targets.",
        ),
        click.option(
            "--format",
            type=click.Choice(list(FORMATS), case_sensitive=False),
            metavar="NAME",
            help=f"The file's format, if the guess is wrong: {', '.join(FORMATS)}.",
        ),
        click.option("--weighted", is_flag=True, help="Use the file's weights."),
    ):
        function = decorate(function)
    return function
