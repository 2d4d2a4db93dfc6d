"""The turtles and links in a world that NetLogo's export-world wrote."""

import csv
import io
import re

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, Parts, UnpackedFile, opens_with
from largesse.compute.reading.formats.declared import WEIGHT_KEYS, Declared
from largesse.compute.reading.named_values import NamedValues
from largesse.compute.reading.sizes import require_records
from largesse.compute.support.errors import ReadError

_SECTION = re.compile(r'^"?([A-Z][A-Z ]*+)"?,*+$', re.MULTILINE)
_TURTLE = re.compile(r"\{\S+ (\d+)\}")
_NO_DATA = frozenset(
    {"who", "end1", "end2", "color", "heading", "xcor", "ycor", "shape", "label-color", "hidden?"}
    | {"size", "pen-size", "pen-mode", "thickness", "tie-mode"}
)

# A row's line, and its cells by their headings.
Agent = tuple[int, dict[str, str]]


def _read(source: UnpackedFile) -> Parts:
    text = source.text
    require_records(text.count("\n"), "lines")
    turtles = _agents(text, "TURTLES")
    breeds: dict[str, list[Agent]] = {}
    for line, link in _agents(text, "LINKS"):
        breeds.setdefault(_breed(link.get("breed", "")) or "links", []).append((line, link))
    if not breeds:
        raise ReadError("The NetLogo world has no links.")
    largest = max(breeds, key=lambda breed: len(breeds[breed]))
    # The world says only whether the links without a breed are directed.
    directed = '"DIRECTED"' in text
    mutual = not directed and '"UNDIRECTED"' in text

    def open_breed(breed: str) -> Ties:
        graph = Declared(directed=directed, mutual=mutual) if breed == "links" else Declared()
        return _ties(graph, turtles, breeds[breed])

    return Parts("breed of links", list(breeds), largest, open_breed)


def _agents(text: str, name: str) -> list[Agent]:
    sections = _SECTION.finditer(text)
    heading = next((each for each in sections if each[1] == name), None)
    following = next(sections, None)
    if heading is None or following is None:
        raise ReadError(f"The NetLogo world is cut short before the end of its {name.lower()}.")
    above = text.count("\n", 0, heading.end()) + 1
    reader = csv.reader(io.StringIO(text[heading.end() + 1 : following.start()]))
    try:
        keys = next(reader, [])
        return [
            (above + reader.line_num, dict(zip(keys, row, strict=False)))
            for row in reader
            if any(row)
        ]
    except csv.Error as error:
        line = above + reader.line_num
        raise ReadError(f"Line {line:,} of the NetLogo world has too long a value.") from error


def _breed(cell: str) -> str:
    return cell.strip("{}").removeprefix("breed ").removeprefix("all-")


def _describe(values: NamedValues, owner: int | str, agent: dict[str, str]) -> None:
    """Text has quotes of its own, and a list has brackets."""
    for name, cell in agent.items():
        if name in _NO_DATA or cell in ("", '""') or cell[0] == "[":
            continue
        text = _breed(cell) if name == "breed" else cell.removeprefix('"').removesuffix('"')
        values.add(owner, name, text)


def _ties(graph: Declared, turtles: list[Agent], links: list[Agent]) -> Ties:
    for _, turtle in turtles:
        # Text has quotes of its own. A label without them is a number that the model shows.
        label = turtle.get("label", "")
        graph.add_node(turtle.get("who", ""), label[1:-1] if label.startswith('"') else None)
        _describe(graph.node_values, turtle.get("who", ""), turtle)
    key = next((key for key in WEIGHT_KEYS if links[0][1].get(key)), None)
    graph.weight_keys.add(key or "weight")
    for line, link in links:
        source, target = (_TURTLE.fullmatch(link.get(end, "")) for end in ("end1", "end2"))
        if not (source and target):
            raise ReadError(f"Line {line:,} of the NetLogo world is not a link of two turtles.")
        _describe(graph.tie_values, len(graph.sources), link)
        graph.add_tie(source[1], target[1], link.get(key) if key else None, line)
    return graph.to_ties()


FORMAT = Format(
    "netlogo", "NetLogo world", _read, opens_with(r'(sep=.\n)?"?export-world data \(NetLogo')
)
