"""What a file says about its nodes or its ties, stored sparsely under a bounded number of names."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from largesse.compute.population.ties import Attributes, Column

MOST_NAMES = 200
# Attributes have a cell for every node, so a small file could ask for a great many empty ones.
_FREE_CELLS = 5_000_000
_CELLS_PER_VALUE = 10

_NAMING = frozenset({"label", "name", "shared_name", "shared name", "canonicalname", "id"})
_PROGRAM_STATE = frozenset({"suid", "selected", "graphics", "viz"})
# Alone, an "x" or a "size" may mean anything. With all of the first set, the second is a drawing.
_DRAWINGS = (
    ({"x", "y"}, {"x", "y", "z", "vx", "vy", "fx", "fy", "px", "py"}),
    ({"r", "g", "b"}, {"r", "g", "b", "size"}),
)

# A tie goes by its row and a node by its id. A list of them shares one value.
Owner = int | str | list[int] | list[str]


@dataclass
class _Entries:
    """Each of `defaults` holds from its position until the next one's."""

    owners: list[Owner] = field(default_factory=list)
    values: list[object] = field(default_factory=list)
    defaults: list[tuple[int, object]] = field(default_factory=list)

    def spread(self, count: int, positions: Mapping[str, int] | None = None) -> list[object]:
        cells: list[object] = [None] * count
        for (start, value), (stop, _) in pairwise([*self.defaults, (count, None)]):
            cells[start:stop] = [value] * (stop - start)
        for owner, value in zip(self.owners, self.values, strict=True):
            sharing: Sequence[Any] = owner if isinstance(owner, list) else (owner,)
            for each in sharing:
                if (place := each if positions is None else positions.get(each)) is not None:
                    cells[place] = value
        return cells


class NamedValues:
    """`kind` is "nodes" or "ties". A later value replaces an earlier one."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._entries: dict[str, _Entries] = {}
        self._has_too_many = False

    def admits(self, name: str) -> bool:
        if name in self._entries:
            return True
        if not name or name.lower() in _PROGRAM_STATE or name.startswith("__"):
            return False
        if len(self._entries) == MOST_NAMES:
            self._has_too_many = True
            return False
        self._entries[name] = _Entries()
        return True

    def add(self, owner: Owner, name: str, value: object) -> None:
        if name in self._entries or self.admits(name):
            entries = self._entries[name]
            entries.owners.append(owner)
            entries.values.append(value)

    def set_default(self, name: str, value: object, start: int = 0) -> None:
        """For those from position `start` on that have no value of their own."""
        if self.admits(name):
            defaults = self._entries[name].defaults
            defaults.append((max(start, defaults[-1][0]) if defaults else start, value))

    def columns(self, count: int) -> tuple[Column, ...]:
        return tuple(Column(name, partial(each.spread, count)) for name, each in self._used())

    def attributes(self, positions: Mapping[str, int], labels: Sequence[str]) -> Attributes:
        """`positions` gives the place of each id among the labels."""
        used = self._used()
        cells = _FREE_CELLS + _CELLS_PER_VALUE * sum(len(each.values) for _, each in used)
        most = cells // max(len(labels), 1)
        self._has_too_many |= len(used) > most
        found = {}
        for name, entries in used[:most]:
            values = [None if v == "" else v for v in entries.spread(len(labels), positions)]
            if values.count(None) < len(values) and not _repeats_labels(name, values, labels):
                found[name] = values
        return found

    def notes(self) -> list[str]:
        if not self._has_too_many:
            return []
        return [f"The {self.kind} have too many different attributes; kept only the first ones."]

    def _used(self) -> list[tuple[str, _Entries]]:
        drawn = _drawing_names({name.lower() for name in self._entries})
        return [
            (name, entries)
            for name, entries in self._entries.items()
            if (entries.values or entries.defaults) and name.lower() not in drawn
        ]


def _drawing_names(names: Collection[str]) -> set[str]:
    return {name for signs, drawn in _DRAWINGS if signs.issubset(names) for name in drawn}


def _repeats_labels(name: str, values: Sequence[object], labels: Sequence[str]) -> bool:
    return name.lower() in _NAMING and all(
        value is None or str(value).strip() == label.strip()
        for value, label in zip(values, labels, strict=True)
    )
