"""graph6, sparse6 and digraph6: a graph on each line, six bits to a character."""

import re

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.ties import numbered
from largesse.compute.support.deferred import nx
from largesse.compute.support.errors import ReadError

_HEADER = re.compile(r"\s*>>(graph|sparse|digraph)6<<")
_GRAPH = re.compile(
    r"(?:>>\w++<<)?(?P<kind>[:&]?)(?P<size>~~[?-~]{6}|~[?-~]{3}|[?-}])(?P<bits>[?-~]*+)"
)
_EXTENSIONS = (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6")
_OFFSET = 63
_SAMPLE_LINES = 20


def _read(source: UnpackedFile) -> Parts:
    require_records(source.text.count("\n"), "lines")
    lines = enumerate(map(str.strip, source.text.split("\n")), 1)
    filled = [(line, code) for line, code in lines if code and not _HEADER.fullmatch(code)]
    if not filled:
        raise ReadError("The graph6 file is cut short after its header.")
    _checked(*filled[-1])
    names = [str(number) for number in range(1, len(filled) + 1)]
    return Parts("graph", names, names[0], lambda name: _ties(*filled[int(name) - 1]))


def _node_count(graph: re.Match[str]) -> int:
    size = graph["size"]
    digits = size[{1: 0, 4: 1, 8: 2}[len(size)] :]
    return sum((ord(digit) - _OFFSET) << 6 * place for place, digit in enumerate(digits[::-1]))


def _surplus(graph: re.Match[str]) -> int:
    """How many characters there are too many. sparse6 may have any number."""
    size = _node_count(graph)
    pairs = size * size if graph["kind"] else size * (size - 1) // 2
    return 0 if graph["kind"] == ":" else len(graph["bits"]) - (pairs + 5) // 6


def _checked(line: int, code: str) -> re.Match[str]:
    graph = _GRAPH.fullmatch(code)
    if graph is None:
        raise ReadError(f"Line {line:,} is not a graph in graph6, sparse6 or digraph6.")
    if surplus := _surplus(graph):
        fault = "cut short" if surplus < 0 else "too long"
        raise ReadError(f"Line {line:,} is {fault} for graph6 of {_node_count(graph):,} nodes.")
    return graph


def _ties(line: int, code: str) -> Ties:
    graph = _checked(line, code)
    labels = numbered(size := _node_count(graph), first=0)
    if graph["kind"] == ":":
        require_records(6 * len(graph["bits"]) // (size.bit_length() + 1), "ties")
        edges = nx.from_sparse6_bytes(code[graph.start("kind") :].encode()).edges()
        sources, targets = np.array(list(edges), np.int64).reshape(-1, 2).T
        return Ties(labels, sources, targets, mutual=True)
    # NetworkX has no digraph6, and takes a Python step for every pair of nodes in graph6.
    sixes = np.frombuffer(graph["bits"].encode(), np.uint8) - _OFFSET
    require_records(int(np.bitwise_count(sixes).sum()), "ties")
    filled = np.flatnonzero(sixes)
    character, bit = np.nonzero(np.unpackbits(sixes[filled, None], axis=1)[:, 2:])
    pairs = 6 * filled[character] + bit
    if graph["kind"]:
        return Ties(labels, *np.divmod(pairs[pairs < size * size], size), directed=True)
    starts = np.cumsum(np.arange(size))
    later = np.searchsorted(starts, pairs, side="right")
    pairs, later = pairs[later < size], later[later < size]
    return Ties(labels, pairs - starts[later - 1], later, mutual=True)


def _recognizes(source: UnpackedFile) -> bool:
    if _HEADER.match(source.start):
        return True
    if not _GRAPH.match(source.start):
        return False
    codes = source.text.split(maxsplit=_SAMPLE_LINES)[:_SAMPLE_LINES]
    if re.search(r"\S[ \t]+\S", source.start):
        return False
    # Short names around a bar, such as D|E, can happen to be graphs.
    if len(codes) > 1 and all("|" in code for code in codes):
        return False
    graphs = map(_GRAPH.fullmatch, codes)
    return all(graph and graph["bits"] and not _surplus(graph) for graph in graphs)


def _resembles(source: UnpackedFile) -> bool:
    if source.extension in _EXTENSIONS:
        return _GRAPH.fullmatch(source.start.partition("\n")[0].strip()) is not None
    return "??" in source.start and _GRAPH.fullmatch(source.start.rstrip()) is not None


FORMAT = Format("graph6", "graph6, sparse6 or digraph6", _read, _recognizes, _resembles)
