"""The flags that say what to optimize, which `solve` and `batch` share."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, get_args

import click

from largesse.compute.optimization.constraints import Constraints, GroupLimit
from largesse.compute.optimization.optimum import Recipients
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.solving.search import check_choices
from largesse.compute.solving.solution import Method
from largesse.compute.support.ranges import SEED

_DONATION: dict[str, Any] = {"nargs": 2, "multiple": True, "metavar": "DONOR RECIPIENT"}
update_flag = click.option(
    "--update",
    type=click.Choice(list(UPDATE_RULES)),
    default=DEATH_BIRTH.name,
    show_default=True,
    help="The rule by which strategies are copied.",
)
LIMIT_FLAGS = {
    "total": click.option(
        "--total", type=int, metavar="M", help="Make exactly M donations in all."
    ),
    "max_received": click.option(
        "--max-received", type=int, metavar="Q", help="Let no one receive more than Q."
    ),
    "most_per_donor": click.option(
        "--most-per-donor", type=int, metavar="R", help="Let no one give more than R."
    ),
    "by_group": click.option(
        "--by-group",
        type=click.Choice(get_args(GroupLimit)),
        help="Give only within groups, or only across them.",
    ),
    "pinned": click.option(
        "--pin", "pinned", help="Make this donation. May be repeated.", **_DONATION
    ),
    "banned": click.option(
        "--ban", "banned", help="Forbid this donation. May be repeated.", **_DONATION
    ),
}
_OPTIONS = (
    update_flag,
    click.option(
        "--recipients", type=click.Choice(get_args(Recipients)), default="single", show_default=True
    ),
    click.option(
        "--method", type=click.Choice(get_args(Method)), default="exact", show_default=True
    ),
    *LIMIT_FLAGS.values(),
    click.option("--estimate", is_flag=True, help="Use the large-network estimate at any size."),
    click.option("--seed", default=0, show_default=True, help="Of the estimate's probes."),
)


def solving_flags(function: Callable[..., None]) -> Callable[..., None]:
    for decorate in reversed(_OPTIONS):
        function = decorate(function)
    return function


def take_request(options: dict[str, Any]) -> dict[str, Any]:
    """Remove these flags' values from `options`, and return them as keywords for `solve`.

    `update` is left, since it belongs to the network.
    """
    limits = Constraints(**{field.name: options.pop(field.name) for field in fields(Constraints)})
    request = {name: options.pop(name) for name in ("recipients", "method", "estimate", "seed")}
    check_choices(request["recipients"], request["method"], limits)
    SEED.check(request["seed"])
    return request | {"constraints": limits}
