"""What some ties hold that can be selected by: kinds, times, amounts, directions, attributes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal, Self

import numpy as np

from largesse.compute.population.conditions import column_named, measures_of
from largesse.compute.population.ties import Column, Ties
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Ints, Mask

_MOST_KINDS, _MOST_NUMBERED_KINDS, _BINS = 40, 8, 30
_RELATION = re.compile(
    r"((tie|edge|link|relation(ship)?|interaction|contact|network)s? ?)?(type|kind|layer)s?"
    r"|relation(ship)?s?|interaction|network|question|(survey )?(wave|round|year|period)"
    r"|(layer|wave|relation) ?(id|name|no|number)|rel( ?type)?|behaviou?r( ?type)?"
    r"|(type|kind) of (tie|edge|link|relation(ship)?|interaction|contact)"
    r"|beziehung(sart)?|welle|vague|relaci[oó]n|relação|relazione"
)
_TIME = re.compile(r"t|(.* )?(time|timestamp|date|datetime|day|start)( .*)?")


@dataclass(frozen=True)
class ColumnSummary:
    """`key` names it in a condition. Of "kinds", `counts` go with `values`. Of a "time" or an
    "amount", they are a histogram of equal bins from `low` to `high`, in seconds if `are_dates`.
    `are_rates` says whether it could serve as update rates.
    """

    key: str
    title: str
    shape: Literal["kinds", "time", "amount"]
    counts: list[int]
    values: Sequence[str] = ()
    is_relation: bool = False
    low: float = 0.0
    high: float = 0.0
    are_dates: bool = False
    are_rates: bool = False

    def spelled(self, measure: float) -> str:
        return spelled(measure, self.are_dates)


def spelled(measure: float, is_date: bool) -> str:
    """As a condition takes it."""
    if not is_date:
        return f"{measure:.15g}"
    return datetime.fromtimestamp(measure, UTC).isoformat(" ")[:19].removesuffix(" 00:00:00")


@dataclass(frozen=True)
class Contents:
    """`one_way` pairs, such as `example`, have rows in one direction, and `two_way` in both."""

    rows: int
    nodes: int
    columns: list[ColumnSummary]
    attributes: list[ColumnSummary]
    one_way: int
    two_way: int
    example: Sequence[str]

    @classmethod
    def of(cls, ties: Ties) -> Self:
        rows, everyone = is_tie(ties), np.ones(len(ties.labels), bool)
        columns, attributes = tie_columns(ties), node_columns(ties)[1:]
        one_way, two_way = pair_counts(ties, rows)
        return cls(
            int(rows.sum()),
            len(ties.labels),
            [found for each in columns if (found := summary_of(each, columns, rows))],
            [found for each in attributes if (found := summary_of(each, attributes, everyone))],
            len(one_way),
            two_way,
            [ties.labels[node] for node in divmod(int(one_way[0]), len(ties.labels))]
            if len(one_way)
            else [],
        )

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        lists: dict[str, Any] = {
            name: [ColumnSummary(**x) for x in fields[name]] for name in ("columns", "attributes")
        }
        return cls(**fields | lists)


def is_tie(ties: Ties) -> Mask:
    rows = ties.sources != ties.targets
    return rows if ties.weights is None else rows & (ties.weights.values != 0)


def tie_columns(ties: Ties) -> tuple[Column, ...]:
    """Weights can always be asked for as "weight", whatever their heading."""
    weights = ties.weights
    if weights is None or any(each.name.strip().casefold() == "weight" for each in ties.columns):
        return ties.columns
    return *ties.columns, Column("weight", weights.values.tolist, role="alias")


def node_columns(ties: Ties) -> list[Column]:
    """The labels as "node", unless an attribute has that name, and then the attributes."""
    named = {"" if "node" in ties.attributes else "node": ties.labels, **ties.attributes}
    return [
        Column(name, partial(list, values), ties.attribute_numbers.get(name))
        for name, values in named.items()
    ]


def pair_counts(ties: Ties, rows: Mask) -> tuple[Ints, int]:
    """The one-way pairs, each as source·N + target, and the number of two-way pairs."""
    size = len(ties.labels)
    sources, targets = (each[rows].astype(np.int64) for each in (ties.sources, ties.targets))
    mutual = np.broadcast_to(ties.mutual, len(rows))[rows]
    keys = np.sort(np.append(sources * size + targets, (targets * size + sources)[mutual]))
    # Sorting is many times quicker than NumPy's `unique` and `isin` on a million keys.
    keys = keys[np.diff(keys, prepend=-1) > 0]
    mirrored = np.sort(np.append(keys % size * size + keys // size, size * size))
    one_way = keys[mirrored[np.searchsorted(mirrored, keys)] != keys]
    return one_way, (len(keys) - len(one_way)) // 2


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", heading).strip().casefold()


def names_relations(heading: str) -> bool:
    return _RELATION.fullmatch(_plain(heading)) is not None


def is_relation(column: Column) -> bool:
    """Whether it says which relation, wave or layer a row belongs to."""
    if column.role not in (None, "relation"):
        return False
    if column.role is None and not names_relations(column.name):
        return False
    # Gephi's Type is the row's direction.
    return not {text.casefold() for text in column.coded[0]} <= {
        "directed",
        "undirected",
        "mutual",
        "",
    }


def is_time(column: Column) -> bool:
    return column.role == "time" or (not column.role and bool(_TIME.fullmatch(_plain(column.name))))


def key_of(column: Column, columns: Sequence[Column]) -> str:
    """Its heading if that finds it, and else its number."""
    try:
        is_found = (
            bool(column.name.strip()) and column_named(column.name.strip(), columns) is column
        )
    except ParameterError:
        is_found = False
    return column.name.strip() if is_found or not column.number else str(column.number)


def value_counts(column: Column, rows: Mask) -> dict[str, int]:
    texts, codes = column.coded
    counts = np.bincount(codes[rows], minlength=len(texts))
    return {texts[place]: int(counts[place]) for place in np.flatnonzero(counts).tolist()}


def summary_of(column: Column, columns: Sequence[Column], rows: Mask) -> ColumnSummary | None:
    """None if there is nothing to select by: one value, or a name or a number for each row."""
    if column.role in ("end", "alias") or len(counts := value_counts(column, rows)) < 2:
        return None
    if {text.casefold() for text in counts} <= {"directed", "undirected", "mutual"}:
        return None
    names = key_of(column, columns), column.title
    try:
        measures, are_dates = measures_of(column)
        numbers = measures[column.coded[1][rows]]
    except ParameterError:
        numbers, are_dates = np.array([np.nan]), False
    are_rates = not are_dates and bool((numbers > 0).all())
    numbers = numbers[~np.isnan(numbers)]
    is_ordered = len(numbers) or is_time(column)
    is_few = len(counts) <= (_MOST_NUMBERED_KINDS if is_ordered else _MOST_KINDS)
    is_measure = column.role == "weight" or _plain(column.name) == "weight" or is_time(column)
    if is_relation(column) or (
        is_few and len(counts) < rows.sum() and not (is_measure and len(numbers))
    ):
        by_size = sorted(counts, key=lambda text: -counts[text])[: 5 * _MOST_KINDS]
        values = sorted(by_size, key=lambda x: (len(x), x)) if len(numbers) else by_size
        shown = [counts[value] for value in values]
        return ColumnSummary(
            *names, "kinds", shown, values, is_relation(column), are_rates=are_rates
        )
    if not len(numbers) or numbers.min() == numbers.max():
        return None
    is_timed = are_dates or is_time(column)
    numbers_rows = (np.diff(numbers) > 0).all() and not (numbers % 1).any()
    if numbers_rows and not (is_timed or is_measure):
        return None
    low, high = float(numbers.min()), float(numbers.max())
    bins = np.histogram(numbers, _BINS, (low, high))[0].tolist()
    shape: Any = "time" if is_timed else "amount"
    return ColumnSummary(*names, shape, bins, (), False, low, high, are_dates, are_rates)
