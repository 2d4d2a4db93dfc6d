"""Columns that stay in step with the rows of ties, and cost nothing until they are asked for."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from largesse.compute.population.ties import Column, Ties
from largesse.compute.support.types import Floats, Ints, Mask


def columns_at(columns: Iterable[Column], rows: Ints) -> tuple[Column, ...]:
    """The columns for those rows, which may repeat or come in another order."""
    return tuple(replace(each, load=partial(_values_at, each, rows)) for each in columns)


def _values_at(column: Column, rows: Ints) -> list[object]:
    return list(map(column.load().__getitem__, rows.tolist()))


def listed_column(name: str, values: Sequence[object]) -> Column:
    return Column(name, partial(list, values), role="weight" if name == "weight" else None)


def weight_column(values: Floats) -> Column:
    """As text, like the other columns of a file."""
    return Column("weight", partial(_spelled, values), role="weight")


def _spelled(values: Floats) -> list[str | None]:
    return [None if math.isnan(x) else repr(x).removesuffix(".0") for x in values.tolist()]


def with_weight_column(ties: Ties) -> Ties:
    """For a format that says nothing else about a tie."""
    if ties.weights is None:
        return ties
    return replace(ties, columns=(weight_column(ties.weights.values),))


def mutual_rows(marks: Sequence[bool] | Mask) -> Mask | bool:
    """A mask only where the rows differ."""
    mask = np.asarray(marks, dtype=bool)
    return mask if mask.any() and not mask.all() else bool(mask.any())
