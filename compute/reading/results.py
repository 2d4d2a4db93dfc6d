"""What reading gives back: a network with a preview, or offers to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.options import ReadOptions, flags_for
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import counted

MOST_OFFERS = 9


@dataclass(frozen=True)
class Preview:
    """The start of a file as the reader understood it. `rows` excludes the header.

    `roles` covers every column of a table, of which `rows` shows only the first.
    """

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    column_names: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    parts: tuple[str, ...] = ()
    part: str | None = None
    has_weights: bool = False
    lines: str | None = None
    no_one: tuple[str, ...] = ()
    fill_down: bool | None = None
    two_kinds: bool = False


@dataclass(frozen=True)
class Reading:
    """Our own GraphML and GEXF also bring their `groups`, `positions` and `allocation`.

    `ties` are what the network was made from. Their columns keep the file's cells in memory.
    """

    network: Network
    preview: Preview
    groups: tuple[str, ...] | None = None
    positions: Floats | None = None
    allocation: Allocation | None = None
    ties: Ties | None = field(default=None, repr=False, compare=False)


def dataset_of(
    reading: Reading, filename: str, options: ReadOptions, nodes: tuple[bytes, str] | None = None
) -> Dataset:
    origin = {"kind": "file", "filename": filename, "options": options.keywords()}
    origin |= {"nodes": nodes[1]} if nodes else {}
    return Dataset(reading.network, origin, reading.groups, reading.positions)


class Offer(dict[str, Any]):
    """One way to read a file: keywords for `read_network`, and the `network` that they give."""

    def __init__(self, keywords: Mapping[str, Any], sentence: str, network: Network) -> None:
        super().__init__(keywords)
        self.sentence, self.network = sentence, network

    @property
    def flags(self) -> str:
        return flags_for(self)

    @property
    def summary(self) -> str:
        nodes, ties = self.network.node_count, self.network.tie_count
        return f"{self.sentence} ({counted(nodes, 'node')}, {counted(ties, 'tie')})"
