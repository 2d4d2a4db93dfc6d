"""The groups, positions and donations that Largesse writes into GraphML and GEXF."""

from collections.abc import Iterable

import numpy as np

from largesse.compute.population.ties import Extras
from largesse.compute.reading.cells import to_numbers
from largesse.compute.reading.formats.declared import Declared
from largesse.compute.support.types import Floats

_GIFTS = ("source_gives", "target_gives")
_TITLES = {"node": ("group", "x", "y"), "edge": ("source_node", *_GIFTS)}
# What we work out and write, as against what was known of the population.
_RESULTS = {"node": ("degree", "given", "received", "payoff", "x", "y"), "edge": _TITLES["edge"]}

# A node goes by its id, and a tie by its position among the ties.
Owner = str | int


class OwnAttributes:
    """Another program's "group" or "x" may mean anything, so they count only beside donations."""

    def __init__(self) -> None:
        self.present = False
        # GEXF numbers the attributes of nodes and of ties separately.
        self.titles: dict[tuple[str, str | None], str] = {}
        self.values: dict[str, dict[Owner, str]] = {}

    def declare(self, kind: str, key: str, title: str) -> None:
        for each, titles in _TITLES.items():
            if kind in (each, "all") and title in titles:
                self.titles[each, key] = title
                self.values.setdefault(title, {})
                self.present |= title in _GIFTS

    def is_result(self, kind: str, name: str) -> bool:
        return self.present and name in _RESULTS[kind]

    def add(self, kind: str, owner: Owner, key: str | None, value: str) -> None:
        if title := self.titles.get((kind, key)):
            self.values[title][owner] = value

    def place(self, node_id: str, x: str, y: str) -> None:
        self.values.setdefault("x", {})[node_id] = x
        self.values.setdefault("y", {})[node_id] = y

    def extras(self, graph: Declared) -> Extras:
        if not self.present:
            return Extras()
        ids = graph.ids()
        groups = self._column("group", ids, "") if "group" in self.values else None
        positions = self._numbers(("x", "y"), ids, "")
        donations = self._numbers(_GIFTS, range(len(graph.sources)), "0")
        for tie, named in self.values.get("source_node", {}).items():
            source, target = graph.sources[int(tie)], graph.targets[int(tie)]
            # Some programs swap a tie's ends, and some keep our names only as labels.
            labels = graph.names.get(source), graph.names.get(target)
            ends = labels if named in labels else (source, target)
            if named == ends[1] != ends[0]:
                donations[int(tie)] = donations[int(tie), ::-1]
        return Extras(groups, positions if np.isfinite(positions).all() else None, donations)

    def _column(self, title: str, owners: Iterable[Owner], default: str) -> list[str]:
        values = self.values.get(title, {})
        return [values.get(owner, default) for owner in owners]

    def _numbers(self, titles: Iterable[str], owners: Iterable[Owner], default: str) -> Floats:
        return np.column_stack([to_numbers(self._column(t, owners, default))[0] for t in titles])
