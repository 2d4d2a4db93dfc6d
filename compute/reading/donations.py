"""Donations as a file lists them, before they are matched to a network."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from compute.errors import ReadError
from compute.network import Network
from compute.reading import headings
from compute.reading.attempt import Attempt, listed, quoted
from compute.reading.cells import is_value
from compute.reading.documents import parse_json
from compute.reading.node_names import NodeNames
from compute.reading.table import Table
from compute.reading.xml_graphs import read_xml

_AMOUNT_HEADINGS = ("amount", "amounts", "donation", "gift", "share", "given")
_GIFTS = ("source_gives", "target_gives")


class Donation(NamedTuple):
    place: str
    donor: str
    recipient: str
    amount: str = "1"


def table_donations(table: Table, network: Network, attempt: Attempt) -> list[Donation]:
    if table.width < 2:
        raise ReadError(f"Line {table.lines[0]:,} needs two columns: a donor and a recipient.")
    first, names = table.rows[0], NodeNames(network)
    ends = headings.named_ends(first)
    known = [names.find(first[end]) is not None for end in ends or (0, 1) if end < len(first)]
    worded = len(first) > 2 and not any(map(is_value, first))
    if ends:
        # Nodes can be called i and j too.
        has_header = not all(known) or worded
    else:
        has_header = known == [False, False] and len(table.rows) > 1
        has_header = has_header and not any(map(is_value, first))
    donor, recipient = ends if ends and has_header else (0, 1)
    amount = 2 if table.width > 2 else None
    if has_header:
        free = [column for column in range(len(first)) if column not in (donor, recipient)]
        named = [column for column in free if headings.plain(first[column]) in _AMOUNT_HEADINGS]
        amount = named[0] if named else headings.weight_column(first, free)
        table = table.below(1)
        if amount is None and free:
            attempt.note(f"Ignored {listed([first[c] for c in free])}: no column is an amount.")

    def title(column: int) -> str:
        return quoted(first[column]) if has_header else f"column {column + 1}"

    sizes = "each row as a whole donation" if amount is None else f"amounts from {title(amount)}"
    attempt.note(
        f"Took donors from {title(donor)}, recipients from {title(recipient)} and {sizes}."
    )
    amounts = ["1"] * len(table.rows) if amount is None else table.column(amount)
    places = (f"Line {line:,}" for line in table.lines)
    return list(map(Donation, places, table.column(donor), table.column(recipient), amounts))


def json_donations(text: str) -> list[Donation]:
    document = parse_json(text, "JSON")
    items = document.get("donations") if isinstance(document, dict) else document
    if not isinstance(items, list):
        raise ReadError('The JSON has no list of "donations", as `largesse solve --json` writes.')
    donations = []
    for number, item in enumerate(items, 1):
        place = f"Donation {number:,}"
        plain = isinstance(item, list) and {str, int, float}.issuperset(map(type, item))
        if not plain or len(item) not in (2, 3):
            raise ReadError(f"{place} must be a donor, a recipient and perhaps an amount.")
        donations.append(Donation(place, *map(str, item)))
    return donations


def xml_donations(text: str) -> list[Donation]:
    # The network reader refuses entities, deep nesting and broken XML, each with its message.
    read_xml(text, Attempt())
    ties = _TieAttributes(text)
    if not set(_GIFTS) & set(ties.titles.values()):
        raise ReadError('The ties have no "source_gives" or "target_gives" to take donations from.')
    return list(ties.donations())


class _TieAttributes:
    def __init__(self, text: str) -> None:
        self.titles: dict[str, str] = {}
        self.ties: list[tuple[int, str, str, dict[str, str]]] = []
        self.values: dict[str, str] | None = None
        self.key: str | None = None
        self.owner = ""
        self.blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.Parse(text.lstrip(), True)

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "attributes":
            self.owner = given.get("class", "")
        elif tag in ("key", "attribute") and given.get("for", self.owner) != "node":
            self.titles[given.get("id", "")] = given.get("attr.name", given.get("title", ""))
        elif tag == "edge":
            self.values = {}
            line = self.parser.CurrentLineNumber + self.blank_lines
            self.ties.append((line, given.get("source", ""), given.get("target", ""), self.values))
        elif tag == "attvalue" and self.values is not None:
            self.values[self.titles.get(given.get("for", ""), "")] = given.get("value", "")
        elif tag == "data":
            self.key = self.titles.get(given.get("key", ""))

    def characters(self, text: str) -> None:
        if self.key and self.values is not None:
            self.values[self.key] = self.values.get(self.key, "") + text

    def end(self, tag: str) -> None:
        self.key = None
        if tag.rpartition(":")[2] == "edge":
            self.values = None

    def donations(self) -> Iterator[Donation]:
        for line, source, target, values in self.ties:
            if values.get("source_node") == target:
                source, target = target, source
            yield Donation(f"Line {line:,}", source, target, values.get("source_gives", "0"))
            yield Donation(f"Line {line:,}", target, source, values.get("target_gives", "0"))
