"""One population for each value of a column, each window of time, or each least amount."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from largesse.compute.population.building import network_from, selected
from largesse.compute.population.conditions import (
    bound_in,
    column_named,
    is_gap,
    measures_of,
    resolved,
)
from largesse.compute.population.contents import (
    is_tie,
    key_of,
    node_columns,
    spelled,
    summary_of,
    tie_columns,
    value_counts,
)
from largesse.compute.population.merging import label_order
from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Column, Ties
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats, Mask
from largesse.compute.support.wording import listed, quoted

Slicing = Literal["auto", "values", "windows", "thresholds"]

MOST_SLICES = 60
# Before a node attribute's name, where the ties have a column of that name too.
OF_NODES = "node:"
_BY_SHAPE: dict[str, Slicing] = {"kinds": "values", "time": "windows", "amount": "thresholds"}
_WINDOWS, _THRESHOLDS, _DAY = 2, 5, 86_400


@dataclass(frozen=True)
class Slice:
    value: str
    selection: Selection

    def population(self, ties: Ties, whole: Network) -> Network:
        network = network_from(ties, whole.name, whole.weighted, self.selection)
        if whole.update_rates is not None and self.selection.rates == "equal":
            network = network.with_rates(dict(zip(whole.labels, whole.update_rates, strict=True)))
        return network.under(whole.update_rule)


@dataclass(frozen=True)
class _Divider:
    """A `column` of `columns`, of which `rows` count. Conditions on it go into `keyword`."""

    column: Column
    columns: Sequence[Column]
    rows: Mask
    keyword: str

    @property
    def title(self) -> str:
        return quoted(self.column.name) if self.column.name else self.column.title


def slices_of(
    ties: Ties,
    selection: Selection,
    by: str,
    slicing: Slicing = "auto",
    *,
    count: int | None = None,
    width: float | None = None,
    at: Sequence[str] = (),
) -> list[Slice]:
    """Each is a part of `selection`. `count`, `width` or `at` place windows and thresholds."""
    divider = _divider(ties, selection, by)
    column, placed = divider.column, sum(map(bool, (count, width, at)))
    if placed > 1:
        raise ParameterError("Give only one of the number of slices, their width and their cuts.")
    values = sorted(filter(str.strip, value_counts(column, divider.rows)), key=label_order)
    if len(values) < 2:
        left = f"only the value {listed(values)}" if values else "no value"
        raise ParameterError(f"In what is selected, {divider.title} has {left}: nothing to split.")
    if slicing == "auto":
        summary = summary_of(column, divider.columns, divider.rows)
        slicing = _BY_SHAPE[summary.shape] if summary else "values"
        slicing = "windows" if placed and slicing == "values" else slicing
    if slicing == "values":
        _require_few(len(values), divider)
        parts = [(value, [f"={value}"]) for value in values]
    else:
        parts = _ranges(divider, slicing, count, width, at)
    # Several = on one column mean any of them, so a slice's own must stand alone.
    others = [
        text
        for text in getattr(selection, divider.keyword)
        if slicing != "values" or not _picks_value(text, divider)
    ]
    key, plain = key_of(column, divider.columns), replace(selection, group=None)

    def narrowed(own: list[str]) -> Selection:
        change: dict[str, Any] = {divider.keyword: [*others, *(key + each for each in own)]}
        return replace(plain, **change)

    return [Slice(value, narrowed(own)) for value, own in parts]


def unplaced_count(
    ties: Ties, selection: Selection, by: str, slices: list[Slice]
) -> tuple[int, str]:
    """How many are in no slice for want of a value, and whether each is a "row" or a "node"."""
    divider, placed = _divider(ties, selection, by), {each.value for each in slices}
    counts = value_counts(divider.column, divider.rows).items()
    count = sum(each for value, each in counts if is_gap(value) and value not in placed)
    return count, "node" if divider.keyword == "nodes_where" else "row"


def _picks_value(condition: str, divider: _Divider) -> bool:
    column, parts = resolved(condition, divider.columns, "ties")
    return column is divider.column and parts.sign == "="


def _divider(ties: Ties, selection: Selection, by: str) -> _Divider:
    columns, attributes = tie_columns(ties), node_columns(ties)
    nodes, copied, given = selected(ties, selection)
    column = column_named(by, columns)
    is_free = not column or column.role == "end"
    if is_free and (attribute := column_named(by.removeprefix(OF_NODES), attributes)):
        return _Divider(attribute, attributes, nodes, "nodes_where")
    if not column:
        raise ParameterError(f"There is no {quoted(by)} to split by. {_offer(ties)}")

    def is_fixed(conditions: Sequence[str]) -> bool:
        return any(resolved(text, columns, "ties")[0] is column for text in conditions)

    # Where the gifts are already one relation, it is the copying that varies, and the reverse.
    for_copying, for_gifts = is_fixed(selection.copy_where), is_fixed(selection.give_where)
    if for_copying and for_gifts:
        raise ParameterError(
            f"Copying and gifts are both picked by {quoted(by)} already: nothing to split."
        )
    if for_copying:
        return _Divider(column, columns, given & is_tie(ties), "give_where")
    return _Divider(column, columns, copied & is_tie(ties), "copy_where" if for_gifts else "where")


def _offer(ties: Ties) -> str:
    columns = tie_columns(ties)
    names = [key_of(each, columns) for each in columns if each.role != "end"]
    names += list(ties.attributes)
    return f"There are {listed(names, 30)}." if names else "The ties and nodes have no columns."


def _require_few(count: float, divider: _Divider) -> None:
    if count > MOST_SLICES:
        raise ParameterError(
            f"Splitting by {divider.title} would make {count:,.0f} slices, and the most is "
            f"{MOST_SLICES}. Select some values first, or ask for fewer windows."
        )


def _ranges(
    divider: _Divider, slicing: Slicing, count: int | None, width: float | None, at: Sequence[str]
) -> list[tuple[str, list[str]]]:
    """Each slice's name, and its conditions without their column."""
    column = divider.column
    try:
        measures, are_dates = measures_of(column)
    except ParameterError as error:
        advice = "To take each value, give no number of slices, width or cuts."
        raise ParameterError(f"Windows and thresholds need numbers. {error} {advice}") from None
    measures = measures[column.coded[1][divider.rows]]
    measures = measures[~np.isnan(measures)]
    if not len(measures):
        raise ParameterError(f"In what is selected, {divider.title} has no numbers or dates.")
    if at:
        cuts = [bound_in(text.strip(), column, measures, are_dates) for text in at]
    elif width:
        cuts = _cuts_apart(divider, measures, width, are_dates)
    elif slicing == "windows":
        cuts = _even_cuts(measures, count or _WINDOWS, are_dates)
    else:
        cuts = _spread_cuts(measures, count or _THRESHOLDS)
    if slicing == "thresholds":
        cuts = [float(measures.min()), *cuts]
    names = list(dict.fromkeys(spelled(cut, are_dates) for cut in sorted(cuts)))
    _require_few(len(names) + (slicing == "windows"), divider)
    if len(names) < 1 + (slicing == "thresholds"):
        raise ParameterError(f"That leaves all of {divider.title} in one slice.")
    if slicing == "thresholds":
        return [(f"at least {cut}", [f">={cut}"]) for cut in names]
    between = [(f"{low} until {high}", [f">={low}", f"<{high}"]) for low, high in pairwise(names)]
    first, last = names[0], names[-1]
    return [(f"before {first}", [f"<{first}"]), *between, (f"from {last}", [f">={last}"])]


def _cuts_apart(divider: _Divider, measures: Floats, width: float, are_dates: bool) -> list[float]:
    """At multiples of the width. For dates it is in days, from the first midnight."""
    low, step = float(measures.min()), width * (_DAY if are_dates else 1)
    start = low - low % (_DAY if are_dates else step)
    count = (measures.max() - start) // step
    _require_few(count + 1, divider)
    return [cut for place in range(1, int(count) + 1) if (cut := start + step * place) > low]


def _even_cuts(measures: Floats, count: int, are_dates: bool) -> list[float]:
    """On whole days or whole numbers, where the windows are long enough for that."""
    low, high = float(measures.min()), float(measures.max())
    cuts = np.linspace(low, high, count + 1)[1:-1].tolist()
    unit = _DAY if are_dates and high - low >= count * _DAY else 1
    if are_dates or not (measures % 1).any():
        return [unit * math.ceil(cut / unit) for cut in cuts]
    return [float(f"{cut:.{6 + len(str(int(abs(high) / (high - low or 1))))}g}") for cut in cuts]


def _spread_cuts(measures: Floats, count: int) -> list[float]:
    """Each next threshold is a value that drops a like share of the rows that are left."""
    cuts, left = [], np.sort(measures)
    if len(distinct := np.unique(left)) <= count:
        return list(distinct[1:].tolist())
    for remaining in range(count, 1, -1):
        above = left[left > left[0]]
        if not len(above):
            break
        cuts.append(float(max(left[len(left) // remaining], above[0])))
        left = left[left >= cuts[-1]]
    return cuts
