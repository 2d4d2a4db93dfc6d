"""Finding the node that a table's cell means."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from largesse.compute.reading.cells import is_whole, without_guard


class NodeNames:
    """Tables are trimmed and respelled on the way in, while a network's labels may not be."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        self._exact = {label: node for node, label in enumerate(labels)}

    def find(self, cell: str) -> int | None:
        exact = self._exact
        node = exact.get(cell, exact.get(without_guard(cell)))
        return self._by_plain_name.get(_plain(without_guard(cell))) if node is None else node

    @cached_property
    def _by_plain_name(self) -> dict[str, int]:
        names = list(map(_plain, self._labels))
        times = Counter(names)
        return {name: node for node, name in enumerate(names) if times[name] == 1}


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip()
    return str(int(float(name))) if "." in name and is_whole(name) else name
