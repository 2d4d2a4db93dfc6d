"""Mathematica's lists of ties, its Graph[...], and its nested lists. Nothing is evaluated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.declared import Declared
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.table import Table, collect_rows, trimmed
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_DEEPEST = 50
# The private-use characters are what copying from a notebook gives.
_UNDIRECTED = ("<->", "\\[UndirectedEdge]", "\\[TwoWayRule]", "\uf3d4", "\uf120", "↔")
_DIRECTED = ("->", "\\[DirectedEdge]", "\\[Rule]", "\uf3d5", "\uf522", "→")
_ARROWS = dict.fromkeys(_UNDIRECTED, False) | dict.fromkeys(_DIRECTED, True)
_EDGE_HEADS = {"UndirectedEdge": False, "TwoWayRule": False, "DirectedEdge": True, "Rule": True}
_WRAPPERS = ("Property", "Annotation", "Labeled", "Style", "Tooltip", "List")

_ARROW = "|".join(map(re.escape, _ARROWS))
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_WORD = rf'(?:(?!{_ARROW}|\(\*)(?:\\\[\w++\]|[^\s,;"{{}}\[\]]))++'
_GAP = r"(?:\s++|\\\n|\(\*(?:[^*]++|\*(?!\)))*+\*\))*+"
_TOKEN = re.compile(
    rf"""{_GAP}(?:
      (?P<comma>,) | (?P<list>\{{) | (?P<close>[\]}}]) | (?P<arrow>{_ARROW}) | (?P<text>{_STRING})
    | (?P<word>{_WORD})(?P<call>\[)? | (?P<end>\Z|"|\(\*) | (?P<stray>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_PREAMBLE = rf"{_GAP}(?:(?:(?:In|Out)\[\d++\](?://\w++)?|\w++) *+:?={_GAP}){{0,2}}"
_VERTEX = rf"(?:{_STRING}|{_WORD}(?:\[[^\[\]]*+\])?|\{{[^{{}}]*+\}})"
_START = re.compile(_PREAMBLE)
_TIES = re.compile(
    rf"{_PREAMBLE}(?:Graph(?:Plot|3D)?\[\s*+(?:\{{|List\[)|(?:\{{|List\[){_GAP}(?:\{{|\w++\[)?\s*+"
    rf"(?:(?:{'|'.join(_EDGE_HEADS)})\[|{_VERTEX}\s*+(?:{_ARROW}))"
    rf"|\{{\s*+(?:(?:Und|D)irectedEdge\[|{_VERTEX}\s*+(?:{_ARROW})))"
)
_CELL = rf"\s*+(?:{_STRING}|[\w.`*^/+-]++)\s*+"
_ROWS = re.compile(rf"{_PREAMBLE}\{{\s*+\{{{_CELL}(?:,{_CELL})*+\}}\s*+,\s*+\{{")
_EXPORT = 'In Mathematica: Export["network.graphml", g]'


@dataclass(slots=True)
class _Term:
    """An atom, an arrow, or a call of `text` on `items`, which are the terms between commas."""

    text: str
    line: int
    items: "list[list[_Term]] | None" = None
    arrow: bool = field(default=False, kw_only=True)


Item = list[_Term]


def _parse(text: str) -> _Term:
    require_records(text.count(",") // 3, "ties")
    at = counted_to = start.end() if (start := _START.match(text)) else 0
    line = text.count("\n", 0, at) + 1
    path: list[tuple[list[Item], str]] = []
    whole: Item = []
    for token in _TOKEN.finditer(text, at):
        kind = str(token.lastgroup)
        if kind == "end":
            break
        line += text.count("\n", counted_to, token.start(kind))
        counted_to = token.start(kind)
        item = path[-1][0][-1] if path else whole
        if kind in ("list", "call"):
            if len(path) == _DEEPEST:
                raise ReadError(f"Line {line:,} of the Mathematica list is nested too deeply.")
            path.append(([[]], "}" if kind == "list" else "]"))
            item.append(_Term(token["word"] or "List", line, path[-1][0]))
        elif path and kind == "comma":
            path[-1][0].append([])
        elif path and kind in ("word", "arrow"):
            item.append(_Term(token[kind], line, arrow=kind == "arrow"))
        elif path and kind == "text":
            item.append(_Term(_unescaped(token[kind][1:-1]), line))
        elif path and token[kind] == path[-1][1]:
            items, _ = path.pop()
            if not items[-1]:
                items.pop()
            if not path:
                if re.search(rf"{_ARROW}|Edge\[|\{{", text[token.end() :]):
                    raise ReadError(f"More follows the Mathematica list on line {line:,}.")
                return whole[0]
        else:
            raise ReadError(f"Line {line:,} is not a Mathematica list at {quoted(token[kind])}.")
    raise ReadError(f"The Mathematica list is cut short at line {line:,}.")


def _unescaped(text: str) -> str:
    text = re.sub(r"\\:((?![dD][89a-fA-F])[\da-fA-F]{4})", lambda m: chr(int(m[1], 16)), text)
    return re.sub(r'\\(?:(["\\])|\n)', r"\1", text)


def _spelled(item: Item) -> str:
    def spell(term: _Term) -> str:
        if term.items is None:
            return term.text
        inside = ", ".join(map(_spelled, term.items))
        return f"{{{inside}}}" if term.text == "List" else f"{term.text}[{inside}]"

    return " ".join(map(spell, item))


def _number(item: Item) -> str:
    """2.5`, 1.*^-3 and 1/4 as other programs write them."""
    text = _spelled(item)
    if ratio := re.fullmatch(r"(-?\d{1,15}) ?/ ?([1-9]\d{0,14})", text):
        return repr(int(ratio[1]) / int(ratio[2]))
    if real := re.fullmatch(r"(-?\d++\.?\d*+)(?:`++[\d.]*+)?(?:\*\^(-?\d++))?", text):
        return real[1].removesuffix(".") + (f"e{real[2]}" if real[2] else "")
    return text


def _arguments(item: Item, *heads: str) -> list[Item] | None:
    """What is between the brackets, if the item is just a call of one of `heads`."""
    return item[0].items if len(item) == 1 and item[0].text in heads else None


def _elements(item: Item) -> list[Item]:
    return _arguments(item, "List") or []


def _option(items: list[Item], name: str) -> Item | None:
    for item in items:
        if len(item) > 2 and item[0].text == name and item[1].arrow:
            return item[2:]
        if value := _option(_elements(item), name):
            return value
    return None


def _vertex(item: Item) -> str:
    wrapped = _arguments(item, *_WRAPPERS[:-1])
    return _vertex(wrapped[0]) if wrapped else _spelled(item)


def _add_tie(graph: Declared, item: Item, line: int, weight: Item | None) -> None:
    line = item[0].line if item else line
    arrows = [index for index, term in enumerate(item) if term.arrow]
    if wrapped := _arguments(item, *_WRAPPERS):
        return _add_tie(graph, wrapped[0], line, _option(wrapped[1:], "EdgeWeight") or weight)
    if len(arrows) == 1:
        ends, directed = [item[: arrows[0]], item[arrows[0] + 1 :]], _ARROWS[item[arrows[0]].text]
    else:
        ends = (_arguments(item, *_EDGE_HEADS) or [])[:2]
        directed = bool(ends) and _EDGE_HEADS[item[0].text]
    # A rule between a list and an atom is an entry of a sparse array, or a list of neighbors.
    if len(ends) < 2 or not all(ends) or len({_arguments(e, "List") is None for e in ends}) > 1:
        raise ReadError(f"On line {line:,}, {quoted(_spelled(item))} is not a tie. {_EXPORT}")
    graph.directed |= directed
    source, target = map(_vertex, ends)
    graph.names.update({source: None, target: None})
    graph.add_tie(source, target, _number(weight) if weight else None, line)
    return graph.set_mutual(not directed)


def _by_position(kinds: list[Item], vertices: list[Item], line: int) -> Iterator[Item]:
    """InputForm lists the directed ties and then the undirected, as pairs of positions."""
    at = {str(position): vertex for position, vertex in enumerate(vertices, 1)}
    for arrow, kind in zip(("->", "<->"), kinds, strict=True):
        if array := _arguments(kind, "SparseArray"):
            pairs = [[i, j] for i, j in _entries(array) if arrow == "->" or int(i) <= int(j)]
        else:
            pairs = [list(map(_spelled, _elements(pair))) for pair in _elements(kind)]
        for pair in pairs:
            if len(pair) != 2 or not at.keys() >= set(pair):
                raise ReadError(f"The Mathematica graph has a tie without two vertices. {_EXPORT}")
            yield [*at[pair[0]], _Term(arrow, line, arrow=True), *at[pair[1]]]


def _entries(array: list[Item]) -> list[tuple[str, str]]:
    """The rows and columns in SparseArray[Automatic, shape, 0, {1, {starts, columns}, values}]."""
    try:
        starts, columns = map(_elements, _elements(_elements(array[3])[1]))
        bounds = [int(_spelled(start)) for start in starts]
        if bounds != sorted(bounds) or (bounds[0], bounds[-1]) != (0, len(columns)):
            raise ValueError("the rows are out of order")
        return [
            (str(row), str(int(_spelled(_elements(column)[0]))))
            for row, (start, stop) in enumerate(pairwise(bounds), 1)
            for column in columns[start:stop]
        ]
    except (ValueError, IndexError) as error:
        raise ReadError(f"The Mathematica graph's SparseArray is not read. {_EXPORT}") from error


def _read_ties(source: UnpackedFile) -> Ties:
    whole = _parse(source.text)
    vertices: list[Item] = []
    edges, weights = whole.items or [], None
    if whole.text != "List":
        lists = [*map(_elements, edges[:2]), [], []]
        has_vertices = lists[1] and not any(map(_is_tie, lists[0][:1]))
        options = edges[2 if has_vertices else 1 :]
        vertices, edges = lists[:2] if has_vertices else ([], lists[0])
        weights = _elements(_option(options, "EdgeWeight") or [])
        if len(edges) == 2 and any(_spelled(item) == "Null" for item in edges):
            if weights and any(_arguments(item, "SparseArray") for item in edges):
                raise ReadError(f"The weights of a graph in a SparseArray are not read. {_EXPORT}")
            edges = list(_by_position(edges, vertices, whole.line))
    graph = Declared(names=dict.fromkeys(map(_vertex, vertices)))
    if weights and (len(weights) != len(edges) or any(t.arrow for w in weights for t in w)):
        raise ReadError(f"The graph's EdgeWeight is not one number for each tie. {_EXPORT}")
    for index, item in enumerate(edges):
        _add_tie(graph, item, whole.line, weights[index] if weights else None)
    return graph.to_ties()


def _is_tie(item: Item) -> bool:
    if wrapped := _arguments(item, *_WRAPPERS):
        return _is_tie(wrapped[0])
    return any(term.arrow for term in item) or bool(_arguments(item, *_EDGE_HEADS))


def _read_rows(source: UnpackedFile) -> Table:
    rows = []
    for number, item in enumerate(_parse(source.text).items or [], 1):
        if (cells := _arguments(item, "List")) is None:
            raise ReadError(f"Row {number:,} of the Mathematica list is not a list.")
        rows.append((number, trimmed(map(_number, cells))))
    return collect_rows((number, row) for number, row in rows if row)


def _has_ties(source: UnpackedFile) -> bool:
    return _TIES.match(source.start) is not None


def _has_rows(source: UnpackedFile) -> bool:
    return _ROWS.match(source.start) is not None


FORMATS = (
    Format("mathematica", "Mathematica ties", _read_ties, _has_ties),
    Format("mathematica-rows", "Mathematica rows", _read_rows, _has_rows, tabular=True),
)
