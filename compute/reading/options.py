"""What a user can say about how to read a file, as keywords and as the command's flags."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from typing import Any

from largesse.compute.population.conditions import parts_of
from largesse.compute.population.selection import Selection
from largesse.compute.reading.formats import FILE_FORMATS
from largesse.compute.reading.tables.reading import GRIDS, ROLES, SHAPES
from largesse.compute.reading.tables.splitting import SEPARATORS
from largesse.compute.support.errors import ParameterError

FORMATS = SHAPES | {name: each.title for name, each in FILE_FORMATS.items()}
PROJECTIONS = ("source", "target")

_NOT_FLAGS_OF_READING = {each.name for each in fields(Selection)} | {"split_by"}
_LINES = re.compile(r"([1-9]\d{0,8})(?:-([1-9]\d{0,8})?)?")
_REPEATED_ROLE = re.compile(r"(.+):([1-9]\d{0,4})")


@dataclass(frozen=True)
class ReadOptions(Selection):
    """Each field overrides a guess; `None` leaves it to the reader. See docs/formats.md.

    `columns` gives a role to each column of a table, from the left; columns past its end are
    ignored, and "target:3" stands for three targets. `part` names an archive member, a sheet, a
    variable or a DL matrix. `lines` says where a table is: "3-40", or "3-" to the end.
    `no_one` lists the values that name no one, or in a matrix mean no tie. `fill_down` lets an
    empty source repeat the one above. `project` keeps one of two kinds of node. The fields of a
    `Selection` say what counts of that which is read. `split_by` names a column whose values the
    caller will take one by one, which settles a question just as a condition on it does.
    """

    weighted: bool = False
    format: str | None = None
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    part: str | None = None
    lines: str | None = None
    no_one: tuple[str, ...] | None = None
    fill_down: bool | None = None
    project: str | None = None
    split_by: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_choice("format", self.format, FORMATS)
        _require_choice("separator", self.separator, SEPARATORS)
        _require_choice("projection", self.project, PROJECTIONS)
        _span(self.lines)
        # JSON brings lists.
        if self.no_one is not None:
            single = isinstance(self.no_one, str | int)
            values: Sequence[object] = [self.no_one] if single else self.no_one
            object.__setattr__(self, "no_one", tuple(dict.fromkeys(map(str, values))))
        if self.columns is not None:
            object.__setattr__(self, "columns", _checked_roles(self.columns, self.format))

    @property
    def span(self) -> tuple[int, int | None] | None:
        """The first and last of `lines`."""
        return _span(self.lines)

    @property
    def selection(self) -> Selection:
        return Selection(**super().keywords())

    @property
    def selecting_columns(self) -> list[str]:
        """The names by which the conditions, or a split, may mean a column of ties."""
        names = [way.column for text in self.tie_conditions for way in parts_of(text)]
        return [*names, self.split_by] if self.split_by else names

    def keywords(self) -> dict[str, Any]:
        """Those that are set, for `read_network`."""
        values = {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if each.name not in _NOT_FLAGS_OF_READING
        }
        chosen = {name: value for name, value in values.items() if value is not None}
        if not self.weighted:
            del chosen["weighted"]
        if self.columns:
            chosen["columns"] = tuple(_briefly(self.columns))
        return chosen | super().keywords()


def flags_for(keywords: Mapping[str, Any]) -> str:
    """
    >>> flags_for({"header": False, "columns": ("source", "target:3"), "no_one": ("no one",)})
    "--no-header --columns source,target:3 --no-one 'no one'"
    """
    words = []
    for name, value in keywords.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name != "columns" and isinstance(value, tuple | list):
            words += [word for each in value for word in (f"--{flag}", each)]
        else:
            words += [f"--{flag}", ",".join(value) if name == "columns" else str(value)]
    return shlex.join(words)


def _briefly(roles: Sequence[str]) -> Iterator[str]:
    for role, run in groupby(roles):
        count = len(list(run))
        yield from [f"{role}:{count}"] if count > 3 else [role] * count


def _checked_roles(words: Sequence[str], shape: str | None) -> tuple[str, ...]:
    roles: list[str] = []
    for word in words:
        repeated = _REPEATED_ROLE.fullmatch(str(word))
        role, count = (repeated[1], int(repeated[2])) if repeated else (word, 1)
        _require_choice("column role", role, ROLES)
        roles += [role] * count
    # The rows of these can go by their numbers.
    sources = (0, 1) if shape in (*GRIDS, "lines", "columns") else (1,)
    if "members" in roles:
        if {"source", "target", "list", "tie", "prefix"} & set(roles) or shape not in (
            None,
            "edges",
        ):
            raise ParameterError(
                "Members make an edge list by themselves, with no source, target, tie or prefix."
            )
    elif roles.count("source") not in sources or not {"target", "list"} & set(roles):
        raise ParameterError("The columns need one source and at least one target.")
    for role in ("weight", "label"):
        if roles.count(role) > 1:
            raise ParameterError(f"The columns can have at most one {role}.")
    if roles.count("prefix") > 2:
        raise ParameterError("The columns can have one prefix for all ids, or one for each end.")
    return tuple(roles)


def _span(lines: str | None) -> tuple[int, int | None] | None:
    if lines is None:
        return None
    found = _LINES.fullmatch(str(lines).strip())
    if not found or (found[2] and int(found[2]) < int(found[1])):
        raise ParameterError(f"The lines must be written like 3-40 or 3-, not {lines!r}.")
    return int(found[1]), int(found[2]) if found[2] else None


def _require_choice(what: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise ParameterError(f"The {what} must be one of {', '.join(choices)}, not {value!r}.")


GUESS_EVERYTHING = ReadOptions()
