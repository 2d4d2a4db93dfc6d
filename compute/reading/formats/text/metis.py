"""METIS and Chaco: the counts of nodes and ties, and then on line i the neighbors of node i."""

import re
from dataclasses import dataclass

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.columns import with_weight_column
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.text import text_lines
from largesse.compute.reading.ties import numbered
from largesse.compute.reading.weights import on_lines, weights_in
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Ints
from largesse.compute.support.wording import counted

_HEADER = re.compile(
    r"[ \t]*+(?P<nodes>[1-9]\d{0,8})[ \t]++(?P<ties>\d{1,12})"
    r"(?:[ \t]++(?P<flags>[01]{1,3})(?:[ \t]++(?P<loads>\d{1,3}))?)?[ \t]*+(?:%.*)?$",
    re.MULTILINE | re.ASCII,
)
_EXTENSIONS = (".graph", ".metis", ".chaco", ".mgraph")
_SAMPLE_LINES = 200
_CONVINCING_MENTIONS = 6


@dataclass(frozen=True)
class _Lists:
    """Each mention of a neighbor, with nodes counted from 0, and the line of each node."""

    node_count: int
    tie_count: int
    lines: list[int]
    sources: Ints
    targets: Ints
    weights: list[str] | None

    def one_sided(self) -> Ints:
        """The mentions that the neighbor does not return."""
        forth = self.sources * self.node_count + self.targets
        return np.flatnonzero(~np.isin(self.targets * self.node_count + self.sources, forth))

    def is_whole(self) -> bool:
        # Some programs count each tie at both its ends.
        counts = len(self.sources) in (2 * self.tie_count, self.tie_count)
        return counts and not len(self.one_sided())


def _lists(text: str) -> _Lists:
    numbered_lines = enumerate(text_lines(text.rstrip()), 1)
    rows = [(line, row) for line, row in numbered_lines if not row.lstrip().startswith(("%", "#"))]
    first = next((index for index, (_, row) in enumerate(rows) if row.strip()), None)
    if first is None or not (header := _HEADER.match(rows[first][1])):
        raise ReadError("A METIS file must start with its numbers of nodes and ties.")
    size, rows = int(header["nodes"]), rows[first + 1 :]
    if len(rows) > size:
        raise ReadError(f"Line {rows[size][0]:,} is past the METIS file's {counted(size, 'node')}.")
    has_sizes, has_loads, has_weights = map(int, (header["flags"] or "").zfill(3))
    skipped = has_sizes + has_loads * max(int(header["loads"] or 1), 1)
    require_records((text.count(" ") + text.count("\t")) // 4, "ties")
    degrees: list[int] = []
    targets: list[int] = []
    weights: list[str] = []
    for line, row in rows:
        words = row.split()[skipped:]
        if has_weights:
            if len(words) % 2:
                raise ReadError(f"Line {line:,} of the METIS file is cut short: it lacks a weight.")
            weights += words[1::2]
            words = words[::2]
        neighbors = [int(word) if word.isdecimal() and len(word) < 10 else 0 for word in words]
        if neighbors and not 1 <= min(neighbors) <= max(neighbors) <= size:
            raise ReadError(f"Line {line:,} names a neighbor that is not from 1 to {size:,}.")
        degrees.append(len(neighbors))
        targets += neighbors
    return _Lists(
        size,
        int(header["ties"]),
        [line for line, _ in rows],
        np.repeat(np.arange(len(rows)), np.array(degrees, np.int64)),
        np.array(targets, np.int64) - 1,
        weights if has_weights else None,
    )


def _read(source: UnpackedFile) -> Ties:
    lists = _lists(source.text)
    if not lists.is_whole():
        raise ReadError(_fault(lists))
    once = np.flatnonzero(lists.sources <= lists.targets)
    sources, weights = lists.sources[once], None
    if lists.weights is not None:
        cells = [lists.weights[mention] for mention in once.tolist()]
        weights = weights_in(cells, on_lines(np.array(lists.lines)[sources]))
    labels = numbered(lists.node_count)
    return with_weight_column(Ties(labels, sources, lists.targets[once], weights, mutual=True))


def _fault(lists: _Lists) -> str:
    if len(lists.lines) < lists.node_count and len(lists.sources) < 2 * lists.tie_count:
        found = f"{len(lists.lines):,} of its {counted(lists.node_count, 'node')}"
        return f"The METIS file is cut short: it lists the neighbors of {found}."
    if len(one_sided := lists.one_sided()):
        node, other = lists.sources[one_sided[0]], lists.targets[one_sided[0]]
        return (
            f"The METIS file is damaged or cut short: on line {lists.lines[node]:,}, "
            f"node {node + 1} names node {other + 1}, which does not name it back."
        )
    found = f"{len(lists.sources) // 2:,}"
    return f"The METIS file declares {counted(lists.tie_count, 'tie')} but lists {found}."


def _candidate(source: UnpackedFile) -> _Lists | None:
    """The file's lists, if nothing in its shape says that it is a plain table."""
    if not (header := _HEADER.match(source.body)):
        return None
    # Most long tables are turned away here, without being parsed.
    text = source.text.strip()
    rows = text.count("\n") - text.count("%") - text.count("#")
    size = int(header["nodes"])
    sample = source.body.rstrip().split("\n", _SAMPLE_LINES)[1:_SAMPLE_LINES]
    even = len({len(row.split()) for row in sample} - {0}) < 2
    if rows > size or (even and source.text.count("\n") < size):
        return None
    try:
        lists = _lists(source.text)
    except ReadError:
        try:  # The last line may be cut anywhere.
            lists = _lists(text.rpartition("\n")[0])
        except ReadError:
            return None
    # A table of neighbors starts each row with the node itself.
    if not len(lists.sources) or (lists.sources == lists.targets).any():
        return None
    return lists if not even or lists.is_whole() else None


def _recognizes(source: UnpackedFile) -> bool:
    """By the symmetry of the lists, which a table of ties does not have by chance."""
    if (lists := _candidate(source)) is None:
        return False
    if lists.is_whole():
        return True
    settled = np.maximum(lists.sources, lists.targets) < len(lists.lines) - 1
    if settled[lists.one_sided()].any():
        return False
    return source.extension in _EXTENSIONS or int(settled.sum()) >= _CONVINCING_MENTIONS


def _resembles(source: UnpackedFile) -> bool:
    lists = _candidate(source) if source.extension in _EXTENSIONS else None
    return lists is not None and 2 * len(lists.one_sided()) < len(lists.sources)


FORMAT = Format("metis", "METIS", _read, _recognizes, _resembles)
