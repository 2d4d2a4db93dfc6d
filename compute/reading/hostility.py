"""Hostile ties among others: they are never taken as contacts without asking."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from largesse.compute.population.building import selected
from largesse.compute.population.conditions import column_named
from largesse.compute.population.contents import (
    is_relation,
    is_tie,
    key_of,
    names_relations,
    value_counts,
)
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Column, Ties, as_text
from largesse.compute.reading.finishing import to_network
from largesse.compute.reading.options import ReadOptions
from largesse.compute.reading.results import MOST_OFFERS, Offer
from largesse.compute.reading.tables import headings
from largesse.compute.support.errors import AmbiguousError, NetworkError, ParameterError, ReadError
from largesse.compute.support.wording import listed, quoted

_MOST_COLUMNS, _MOST_KINDS, _FIRST_ROWS = 60, 12, 2000
_SIGN = re.compile(r"(tie|edge|link)?(sign|valence|sentiment|polarity|affect|attitude|feeling)")
_MINUS = re.compile(r"[-−](1(\.0)?)?|neg")
# As likely a film's genre or a task's level, unless the column is about the ties.
_MAYBE_HOSTILE = re.compile(r"harm(s|ed)?|wars?|bit(es?|ing)|violence|difficult")
_PLUS = re.compile(r"\+|\+?1(\.0)?|pos")


def with_hostile_columns_marked(ties: Ties) -> Ties:
    """A column that tells likes from dislikes holds relations, whatever its heading."""
    marked = (
        replace(column, role="relation") if _tells_hostile_from_others(column) else column
        for column in ties.columns[:_MOST_COLUMNS]
    )
    return replace(ties, columns=(*marked, *ties.columns[_MOST_COLUMNS:]))


def _is_sign(column: Column) -> bool:
    return _SIGN.fullmatch(headings.plain(column.name)) is not None


def _tells_hostile_from_others(column: Column) -> bool:
    if column.role is not None and not (column.role == "weight" and _is_sign(column)):
        return False
    if is_relation(column):
        return False
    # Loaded anew, since most columns are never needed again.
    values = column.load()
    if len(set(map(as_text, values[:_FIRST_ROWS]))) > _MOST_KINDS:
        return False
    kinds = {each if type(each) is str else as_text(each) for each in values}
    most = 3 if column.role == "weight" else _MOST_KINDS
    return 1 < len(kinds) <= most and any(_is_hostile(kind, column) for kind in kinds)


def _is_hostile(value: str, column: Column) -> bool:
    if _MINUS.fullmatch(value.casefold()):
        return _is_sign(column) or (_is_about_ties(column) and _has_only_signs(column))
    if column.name.casefold() == "question":
        return headings.is_dislike(value)
    if _MAYBE_HOSTILE.fullmatch(value.casefold()):
        return bool(column.name) and _is_about_ties(column)
    return headings.is_hostile(value) and (
        _is_about_ties(column) or "negativ" not in value.casefold()
    )


def _is_about_ties(column: Column) -> bool:
    """A test's result can be negative too."""
    is_vague = column.name.lower() in ("", "label") or headings.is_nomination(column.name)
    # A table's column can sort its rows into layers without being about the ties.
    is_kind = names_relations(column.name) if column.number else is_relation(column)
    return is_vague or is_kind or _is_sign(column)


def _has_only_signs(column: Column) -> bool:
    """Among other values, a dash or a -1 is likelier to be a gap."""
    others = [x for x in map(str.casefold, column.coded[0]) if x and not _MINUS.fullmatch(x)]
    return bool(others) and all(map(_PLUS.fullmatch, others))


@dataclass(frozen=True)
class HostileMix:
    """A column of relations that no condition picks from. The commonest values come first."""

    key: str
    title: str
    hostile: list[str]
    others: list[str]

    @property
    def question(self) -> str:
        return (
            f"Some ties seem to be hostile: {self.title} has {listed(self.hostile)} beside "
            f"{listed(self.others)}. Choose which ties count."
        )

    def answers(self) -> Iterator[tuple[str, list[str]]]:
        """Each with the conditions that give it. The first and the last are always there."""
        every = [*self.others, *self.hostile]
        if len(self.others) > 1:
            yield f"All ties but {listed(self.hostile)}", self._conditions("!=", self.hostile)
        for value in every[: MOST_OFFERS - 1 - (len(self.others) > 1)]:
            which = f"of {quoted(value)}" if value else "without a kind"
            yield f"Only the ties {which}", self._conditions("=", [value])
        yield "All of them, hostile or not", self.everything

    @property
    def everything(self) -> list[str]:
        every = [*self.others, *self.hostile]
        # Leaving out only the rows without a value is shorter than naming many.
        is_long = len(every) > _MOST_KINDS and "" not in every
        return self._conditions("!=", [""]) if is_long else self._conditions("=", every)

    def _conditions(self, sign: str, values: list[str]) -> list[str]:
        return [f"{self.key}{sign}{value}" for value in values]


def require_choice(ties: Ties, name: str, options: ReadOptions, selection: Selection) -> None:
    """Raises `AmbiguousError` if the selection would merge hostile ties with others."""
    if mix := _hostile_mix(ties, options):
        raise AmbiguousError(mix.question, hostile_offers(ties, name, options, selection))


def hostile_offers(
    ties: Ties, name: str, options: ReadOptions, selection: Selection
) -> list[Offer]:
    """The answers that give a network. There are none if there is no question."""
    offers = []
    mix = _hostile_mix(ties, options)
    for sentence, conditions in mix.answers() if mix else ():
        chosen = replace(options, where=(*options.where, *conditions))
        with suppress(NetworkError, ParameterError, ReadError):
            # A second such column, as a sign beside a kind, stays as this answer leaves it.
            for _ in ties.columns:
                if not (other := _hostile_mix(ties, chosen)):
                    break
                chosen = replace(chosen, where=(*chosen.where, *other.everything))
            network = to_network(
                ties, name, options.weighted, replace(selection, where=chosen.where)
            )
            offers.append(Offer(chosen.keywords(), sentence, network))
    return offers


def _hostile_mix(ties: Ties, options: ReadOptions) -> HostileMix | None:
    chosen = [column_named(name, ties.columns) for name in options.selecting_columns]
    for column in ties.columns:
        # Whoever gives the roles of a survey's columns has picked its questions.
        is_picked = column.name == "question" and not column.number and options.columns
        if is_picked or column in chosen or not is_relation(column):
            continue
        if not any(_is_hostile(value, column) for value in column.coded[0]):
            continue
        _, copied, given = selected(ties, options.selection)
        counts = value_counts(column, (copied | given) & is_tie(ties))
        values = sorted(counts, key=lambda value: -counts[value])
        hostile = {value: None for value in values if _is_hostile(value, column)}
        if 0 < len(hostile) < len(values):
            title = quoted(column.name) if column.name else column.title
            others = [value for value in values if value not in hostile]
            return HostileMix(key_of(column, ties.columns), title, list(hostile), others)
    return None
