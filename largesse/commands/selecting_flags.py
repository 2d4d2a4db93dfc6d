"""The flags that say which rows and nodes count, which every command with a network file takes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from largesse.compute.population.selection import DIRECTIONS

_CONDITION: dict[str, Any] = {"multiple": True, "metavar": "COLUMN=VALUE"}
_DIRECTION: dict[str, Any] = {
    "type": click.Choice(DIRECTIONS, case_sensitive=False),
    "default": "either",
    "show_default": True,
}
_OPTIONS = (
    click.option(
        "--where",
        help="Keep these rows of ties. Also !=, >= and <=; quote those for the shell. COLUMN is a "
        "heading, an attribute or a number from 1. Several = on one column mean any of them, and "
        "all else must hold together.",
        **_CONDITION,
    ),
    click.option("--copy-where", help="The same, for copying alone.", **_CONDITION),
    click.option("--give-where", help="The same, for possible gifts alone.", **_CONDITION),
    click.option("--copying", help="Forward: a row a→b means that a copies b.", **_DIRECTION),
    click.option("--giving", help="Forward: a row a→b means that a may give to b.", **_DIRECTION),
    click.option(
        "--reverse-weight",
        default=0.0,
        metavar="S",
        help="Copy a one-way tie the other way too, with S times its weight.",
    ),
    click.option("--nodes", type=Path, metavar="FILE", help="A table of node attributes."),
    click.option("--nodes-where", help="Keep these nodes, by their attributes.", **_CONDITION),
    click.option("--group", metavar="COLUMN", help="The attribute that names the groups."),
    click.option(
        "--rates",
        default="equal",
        show_default=True,
        metavar="NAME",
        help="How often nodes update: equal, degree, inverse-degree, or an attribute.",
    ),
)


def selecting_flags(function: Callable[..., None]) -> Callable[..., None]:
    for decorate in reversed(_OPTIONS):
        function = decorate(function)
    return function
