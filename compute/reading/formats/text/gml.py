"""GML: nested lists of keys and values."""

import html
import re

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile, opens_with
from largesse.compute.reading.formats.declared import NAME_KEYS, WEIGHT_KEYS, Declared
from largesse.compute.reading.sizes import require_records
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_DEEPEST = 200
_ITEM = re.compile(
    r"""(?:\s|\#[^\n]*+)*+(?:
      # Most of a large file is edges of this plain form, so take each in one step.
      (?P<edge>edge)\s*+\[\s*+source\s++(?P<source>\d++)\s++target\s++(?P<target>\d++)
        (?:\s++(?P<measure>weight|value)\s++(?P<amount>[\w.+-]++))?\s*+(?P<plain_edge>\])
    | (?P<key>[^\W\d][\w.-]*+)\s*+
        (?:(?P<open>\[) | "(?P<text>(?:[^"\\]|\\"(?![\s\]])|\\)*+)" | (?P<word>[^\s\[\]"]++))
    | (?P<close>\])
    | (?P<end>\Z)
    | (?P<stray>\S++)
    )""",
    re.VERBOSE,
)


def _read(source: UnpackedFile) -> Ties:
    text = source.text
    require_records(text.count("[") // 3, "lists")
    graph = Declared()
    path: list[str] = []
    record: dict[str, str] = {}
    spellings: dict[str, str] = {}
    offsets: list[int] = []
    graphs = opened = 0

    def line_at(offset: int) -> str:
        return "Line {:,}".format(text.count("\n", 0, offset) + 1)

    for item in _ITEM.finditer(text):
        kind = item.lastgroup
        in_graph = graphs == 1 and path[:1] == ["graph"]
        if kind == "plain_edge":
            if in_graph and len(path) == 1:
                measure, amount = item["measure"], item["amount"]
                if measure:
                    graph.tie_values.add(
                        len(offsets), spellings.setdefault(measure, measure), amount
                    )
                graph.add_tie(item["source"], item["target"], amount)
                offsets.append(item.start("edge"))
                graph.weight_keys.add(measure or "weight")
        elif kind in ("text", "word"):
            key = item["key"].lower()
            value = item["word"] or _unescaped(item["text"])
            if len(path) == 2:
                record[key] = value
                if key not in spellings:
                    spellings[key] = item["key"]
            elif in_graph and len(path) == 1 and key == "directed":
                graph.directed = value == "1"
        elif kind == "open":
            path.append(item["key"].lower())
            graphs += path == ["graph"]
            if len(path) == 2:
                record, opened = {}, item.start("key")
            if len(path) > _DEEPEST:
                raise ReadError(f"{line_at(item.end())}: lists nest over {_DEEPEST} levels deep.")
        elif kind == "close" and path:
            if in_graph and path[1:] == ["node"]:
                if "id" not in record:
                    raise ReadError(f"{line_at(opened)}: a node has no id.")
                name = next((record[key] for key in NAME_KEYS if key in record), None)
                graph.add_node(record["id"], name)
                for key, value in record.items():
                    if key != "id":
                        graph.node_values.add(record["id"], spellings[key], value)
            elif in_graph and path[1:] == ["edge"]:
                if "source" not in record or "target" not in record:
                    raise ReadError(f"{line_at(opened)}: an edge lacks its source or its target.")
                measure = next((key for key in WEIGHT_KEYS if key in record), "weight")
                graph.add_tie(record["source"], record["target"], record.get(measure))
                for key, value in record.items():
                    if key not in ("source", "target"):
                        graph.tie_values.add(len(offsets), spellings[key], value)
                offsets.append(opened)
                graph.weight_keys.add(measure)
            path.pop()
        elif kind != "end" and text[item.end() :].strip():
            if path and "]" not in text[item.end() :]:
                break
            found = quoted(item[str(kind)])
            raise ReadError(f"{line_at(item.end())} is not valid GML: {found} is out of place.")
    if path:
        raise ReadError(f"{line_at(len(text.rstrip()))}: the file is cut short before its last ].")
    if not graphs:
        raise ReadError("The file has no graph [ ... ] list, so it is not GML.")
    graph.mutual = not graph.directed
    ties = graph.to_ties(lambda tie: line_at(offsets[tie]))
    return ties.noting(f"The file holds {graphs:,} graphs; read the first.") if graphs > 1 else ties


def _unescaped(text: str) -> str:
    # Only whole references: html.unescape alone would turn "R&notes" into "R¬es".
    text = text.replace('\\"', '"')
    return re.sub(r"&#?\w{1,10};", _character, text) if "&" in text else text


def _character(reference: re.Match[str]) -> str:
    code = reference[0][2:-1]
    # HTML reads some numbers as Windows characters or as nothing; GML writers mean code points.
    if reference[0][1] == "#" and code.isdecimal() and int(code) < 0xD800:
        return chr(int(code))
    return html.unescape(reference[0])


def _resembles(source: UnpackedFile) -> bool:
    return source.extension == ".gml" and bool(re.search(r"\bgraph\s*\[", source.body))


_OPENING = opens_with(r'(.*\n){0,20}?(\w+ "[^"]*" )?[ \t]*graph\s*\[')
FORMAT = Format("gml", "GML", _read, _OPENING, _resembles)
