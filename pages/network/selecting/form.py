"""A selection as the values of the panel's controls, and back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from largesse.compute.population.conditions import meeting, number_in, parts_of
from largesse.compute.population.contents import ColumnSummary, Contents
from largesse.compute.population.selection import REVERSE_WEIGHT, Selection
from largesse.compute.population.ties import Column
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.typed_numbers import typed_number
from largesse.compute.support.wording import quoted

# By a control's part and its column's place: ("copy", 0). One that has no column has the place 0.
Fields = dict[tuple[str, int], Any]
_BOUNDS = {"from": ">=", "to": "<="}
_SINGLE = ("copying", "giving", "rates")


@dataclass(frozen=True)
class Form:
    """With `spells_all`, ticking every relation still says so, which settles a file's question.

    A kind goes by its place among its column's values, as text.
    """

    contents: Contents
    selection: Selection
    spells_all: bool = False

    def fields(self) -> Fields:
        selection = self.selection
        fields: Fields = {(name, 0): getattr(selection, name) for name in _SINGLE}
        fields["group", 0] = selection.group
        fields["reverse_weight", 0] = f"{selection.reverse_weight:g}"
        for place, column in enumerate(self.contents.columns):
            if column.is_relation:
                fields["copy", place] = _ticked(column, selection.where, selection.copy_where)
                fields["give", place] = _ticked(column, selection.where, selection.give_where)
            else:
                fields |= _fields_of("tie", place, column, selection.where)
        for place, column in enumerate(self.contents.attributes):
            fields |= _fields_of("node", place, column, selection.nodes_where)
        return fields

    def selection_in(self, given: Fields) -> Selection:
        """A condition that no control shows stays as it is."""
        fields, before = self.fields() | given, self.selection
        relations = [column for column in self.contents.columns if column.is_relation]
        where = _unshown(before.where, self.contents.columns)
        copy_where, give_where = (
            _unshown(x, relations) for x in (before.copy_where, before.give_where)
        )
        nodes_where = _unshown(before.nodes_where, self.contents.attributes)
        for place, column in enumerate(self.contents.columns):
            if not column.is_relation:
                where += _conditions_in(fields, "tie", place, column)
            elif set(copied := fields["copy", place]) == set(gifted := fields["give", place]):
                where += _equalities(column, copied, "", self.spells_all)
            else:
                copy_where += _equalities(column, copied, " to copy on")
                give_where += _equalities(column, gifted, " to give on")
        for place, column in enumerate(self.contents.attributes):
            nodes_where += _conditions_in(fields, "node", place, column)
        typed = str(fields["reverse_weight", 0] or 0).strip() or "0"
        reverse_weight = 0 if fields["copying", 0] == "either" else REVERSE_WEIGHT.typed(typed)
        keywords = {name: fields[name, 0] for name in (*_SINGLE, "group")}
        keywords |= {"where": where, "copy_where": copy_where, "give_where": give_where}
        keywords |= {"nodes_where": nodes_where, "reverse_weight": reverse_weight}
        return Selection(**keywords)


def _on(column: ColumnSummary, conditions: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The conditions that its control can show, each with its sign and value."""
    signs = ("=", "!=", ">=", "<=", ">", "<") if column.shape == "kinds" else _BOUNDS.values()
    return {
        text: (sign, value)
        for text in conditions
        for name, sign, value in parts_of(text)
        if name.casefold() == column.key.casefold() and sign in signs
    }


def _unshown(conditions: Sequence[str], columns: Sequence[ColumnSummary]) -> list[str]:
    shown = {text for column in columns for text in _on(column, conditions)}
    return [text for text in conditions if text not in shown]


def _ticked(column: ColumnSummary, *demands: Sequence[str]) -> list[str]:
    kinds = [Column(column.key, partial(list, column.values))]
    ticked = np.ones(len(column.values), bool)
    for conditions in demands:
        try:
            ticked = meeting(list(_on(column, conditions)), kinds, ticked, "ties")
        except ParameterError:
            # A rare value can be beyond those that are listed.
            ticked[:] = False
    return list(map(str, np.flatnonzero(ticked).tolist()))


def _fields_of(
    subject: str, place: int, column: ColumnSummary, conditions: Sequence[str]
) -> Fields:
    if column.shape == "kinds":
        return {(f"{subject}-kinds", place): _ticked(column, conditions)}
    bounds = dict(_on(column, conditions).values())
    return {(f"{subject}-{end}", place): bounds.get(sign, "") for end, sign in _BOUNDS.items()}


def _conditions_in(fields: Fields, subject: str, place: int, column: ColumnSummary) -> list[str]:
    if column.shape == "kinds":
        return _equalities(column, fields[f"{subject}-kinds", place], "")
    typed = {
        sign: str(fields[f"{subject}-{end}", place] or "").strip() for end, sign in _BOUNDS.items()
    }
    return [f"{column.key}{sign}{bound_in(column, text)}" for sign, text in typed.items() if text]


def bound_in(column: ColumnSummary, text: str) -> str:
    """As a condition takes it. A mark can only separate thousands where values reach them."""
    is_large = max(abs(column.low), abs(column.high)) >= 1000
    whole = is_large and column.low % 1 == column.high % 1 == 0
    number = None if column.are_dates else typed_number(text, column.title, whole=whole)
    return text if number is None or float(number) == number_in(text) else f"{number:f}"


def _equalities(
    column: ColumnSummary, ticked: Sequence[str], purpose: str, spells_all: bool = False
) -> list[str]:
    values = [value for place, value in enumerate(column.values) if str(place) in ticked]
    if not values:
        raise ParameterError(f"Tick at least one value of {quoted(column.title)}{purpose}.")
    if len(values) == len(column.values) and not spells_all:
        return []
    return [f"{column.key}={value}" for value in values]
