"""Graphviz DOT."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

from largesse.compute.population.ties import Ties
from largesse.compute.reading.columns import mutual_rows
from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.formats.declared import Declared
from largesse.compute.reading.sizes import record_allowance, require_records
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_DEEPEST = 100
_GAP = r"(?:\s++|//[^\n]*+|\#[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(
    rf"""{_GAP}(?:
      (?P<mark>--|->|[{{}}\[\];,:=+])
    | (?P<word>-?[\w.\x80-\U0010ffff]++(?:(?<=\d[eE])[-+]\d++)?)
    | (?P<string>{_STRING})
    | (?P<html><)
    | (?P<end>\Z|"|/\*|-\Z)
    | (?P<stray>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
# NetworkX would write a tie between "graph" and "theory" as: graph theory {'weight': 2}
_OPENING = re.compile(
    rf"{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:[\w.]++|{_STRING})?{_GAP}\{{(?!'|\}})",
    re.IGNORECASE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_DRAWING = re.compile(
    r"\w*color|font\w*|label\w+|arrow\w+|(head|tail)(clip|port|_lp)|_\w*draw_|colorscheme|pos|x?lp"
    r"|shape|style|width|height|penwidth|fixedsize|margin|peripheries|sides|image|len|minlen"
    r"|constraint|decorate|lhead|ltail|pin|rects"
)

# A token's kind ("id", "end", a keyword or a mark), its text and its line.
Token = tuple[str, str, int]


def _tokens(text: str) -> Iterator[Token]:
    at = counted_to = 0
    line = 1
    while (found := _TOKEN.match(text, at)) and (kind := str(found.lastgroup)) != "end":
        value, start, at = found[kind], found.start(kind), found.end()
        line += text.count("\n", counted_to, start)
        counted_to = start
        if kind == "word":
            yield (value.lower() if value.lower() in _KEYWORDS else "id"), value, line
        elif kind == "string":
            yield "id", value[1:-1].replace("\\\n", "").replace('\\"', '"'), line
        elif kind == "html":
            at = _html_end(text, start)
            markup = text[start + 1 : at - 1]
            words = html.unescape(re.sub(r"<[^<>]*+>", " ", markup)).split()
            yield "id", " ".join(words) or markup, line
        else:
            yield value, value, line
    yield "end", "", line


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return len(text)


class _Parser:
    """Follows the grammar of the DOT language, one method for each of its rules."""

    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.kind, self.value, self.line = next(self.tokens)
        self.allowance = record_allowance()
        self.tie_count = 0

    def take(self, *kinds: str) -> str:
        if self.kind == "end":
            raise ReadError(f"The DOT file is cut short at line {self.line:,}.")
        if self.kind not in kinds:
            raise ReadError(f"Line {self.line:,} is not valid DOT at {quoted(self.value)}.")
        value = self.value
        self.kind, self.value, self.line = next(self.tokens)
        return value

    def skip(self, *kinds: str) -> bool:
        return self.kind in kinds and bool(self.take(*kinds))

    def identifier(self) -> str:
        pieces = [self.take("id")]
        while self.skip("+"):
            pieces.append(self.take("id"))
        return "".join(pieces)

    def graph(self) -> tuple[str, Declared]:
        strict = self.skip("strict")
        self.found = Declared(directed=self.take("graph", "digraph").lower() == "digraph")
        self.found.mutual = not self.found.directed
        self.defaults: dict[tuple[str, str], str | None] = {}
        self.seen: dict[tuple[str, str], int] | None = {} if strict else None
        name = self.identifier() if self.kind == "id" else ""
        self.block(None, 0)
        self.skip(";")
        return name, self.found

    def block(self, weight: str | None, depth: int) -> dict[str, None]:
        """The nodes between a pair of braces. `weight` is the default for their ties."""
        if depth > _DEEPEST:
            raise ReadError(f"Line {self.line:,} of the DOT file is nested too deeply.")
        members: dict[str, None] = {}
        outer: dict[tuple[str, str], str | None] = {}
        self.take("{")
        while not self.skip("}"):
            if (kind := self.kind) in ("edge", "node"):
                self.take(kind)
                attributes = self.attributes()
                if kind == "edge":
                    weight = attributes.get("weight", weight)
                for name, value in attributes.items():
                    outer.setdefault((kind, name), self.defaults.get((kind, name)))
                    self.set_default(kind, name, value)
            elif self.skip("graph"):
                self.attributes()
            elif not self.skip(";", ","):
                self.statement(members, weight, depth)
        for (kind, name), before in outer.items():
            self.set_default(kind, name, before)
        return members

    def set_default(self, kind: str, name: str, value: str | None) -> None:
        """For the nodes or ties that are yet to come."""
        self.defaults[kind, name] = value
        if kind == "edge":
            self.found.tie_values.set_default(name, value, len(self.found.sources))
        elif name != "label":
            self.found.node_values.set_default(name, value, len(self.found.names))

    def statement(self, members: dict[str, None], weight: str | None, depth: int) -> None:
        line, plain = self.line, self.kind == "id"
        ends = [self.end(weight, depth)]
        if plain and self.skip("="):
            self.identifier()
            return
        while self.skip("--", "->"):
            ends.append(self.end(weight, depth))
        attributes = self.attributes()
        for nodes in ends:
            for node in nodes:
                members[node] = None
                self.found.names.setdefault(node, None)
        if plain and len(ends) == 1 and "label" in attributes:
            for node in ends[0]:
                label = attributes["label"].replace("\\N", node)
                self.found.names[node] = " ".join(re.sub(r"\\[nlr]", " ", label).split())
        if plain and len(ends) == 1:
            for name, value in attributes.items():
                if name != "label":
                    self.found.node_values.add(ends[0], name, value)
        rows = []
        for sources, targets in pairwise(ends):
            self.tie_count += len(sources) * len(targets)
            if self.tie_count > self.allowance:
                require_records(self.tie_count, "ties")
            for source, target in product(sources, targets):
                rows.append(self.tie(source, target, attributes.get("weight"), weight, line))
        if rows:
            for name, value in attributes.items():
                self.found.tie_values.add(rows[0] if len(rows) == 1 else rows, name, value)

    def tie(self, one: str, other: str, own: str | None, default: str | None, line: int) -> int:
        """Gives the tie's row."""
        graph = self.found
        if self.seen is not None:  # In a strict graph, a tie that is repeated is only amended.
            key = (one, other) if graph.directed or one < other else (other, one)
            if (index := self.seen.setdefault(key, len(graph.sources))) < len(graph.sources):
                graph.weights[index] = own or graph.weights[index]
                return index
        graph.add_tie(one, other, own or default or None, line)
        return len(graph.sources) - 1

    def end(self, weight: str | None, depth: int) -> list[str]:
        if self.kind in ("subgraph", "{"):
            if self.skip("subgraph") and self.kind == "id":
                self.identifier()
            return list(self.block(weight, depth + 1))
        nodes = []
        while True:
            nodes.append(self.identifier())
            while self.skip(":"):  # A port.
                self.identifier()
            if not self.skip(",") or self.kind != "id":
                return nodes

    def attributes(self) -> dict[str, str]:
        """By their names in lower case, without those that only say how to draw."""
        found = {}
        while self.skip("["):
            while not self.skip("]"):
                key = self.identifier().lower()
                value = self.identifier() if self.skip("=") else "true"
                if not _DRAWING.fullmatch(key):
                    found[key] = value
                self.skip(",", ";")
        return found


def _read(source: UnpackedFile) -> Parts:
    parser = _Parser(source.text)
    graphs: dict[str, Declared] = {}
    while not graphs or parser.kind != "end":
        name, graph = parser.graph()
        while not name or name in graphs:
            name = f"{name} {len(graphs) + 1}".lstrip()
        graphs[name] = graph

    def open_graph(name: str) -> Ties:
        ties = graphs[name].to_ties()
        for column in ties.columns:
            if ties.directed and column.name == "dir":
                marks = [arrows in ("both", "none") for arrows in column.load()]
                return replace(ties, mutual=mutual_rows(marks))
        return ties

    largest = max(graphs, key=lambda name: len(graphs[name].sources))
    return Parts("graph", list(graphs), largest, open_graph)


def _recognizes(source: UnpackedFile) -> bool:
    return _OPENING.match(source.start) is not None


FORMAT = Format("dot", "Graphviz DOT", _read, _recognizes)
