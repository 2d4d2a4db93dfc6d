"""Donations as a file lists them, before they are matched to a network."""

from typing import NamedTuple

from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import is_value
from largesse.compute.reading.content import Content
from largesse.compute.reading.documents import parse_json
from largesse.compute.reading.node_names import NodeNames
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.table import Table
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import listed, quoted

_AMOUNT_HEADINGS = ("amount", "amounts", "donation", "gift", "share", "given")


class Donation(NamedTuple):
    place: str
    donor: str
    recipient: str
    amount: str = "1"


def table_donations(table: Table, network: Network) -> tuple[list[Donation], list[str]]:
    """The donations in a table, and notes on which column is which."""
    notes = []
    if table.width < 2:
        raise ReadError(f"Line {table.lines[0]:,} needs two columns: a donor and a recipient.")
    first, names = table.rows[0], NodeNames(network.labels)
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
            notes.append(f"Ignored {listed([first[c] for c in free])}: no column is an amount.")

    def title(column: int) -> str:
        return quoted(first[column]) if has_header else f"column {column + 1}"

    sizes = "each row as a whole donation" if amount is None else f"amounts from {title(amount)}"
    notes.append(
        f"Took donors from {title(donor)}, recipients from {title(recipient)} and {sizes}."
    )
    amounts = ["1"] * len(table.rows) if amount is None else table.column(amount)
    places = (f"Line {line:,}" for line in table.lines)
    return list(map(Donation, places, table.column(donor), table.column(recipient), amounts)), notes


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


def tie_donations(ties: Content) -> list[Donation]:
    """Those that the ties of our own GraphML and GEXF carry."""
    if not isinstance(ties, Ties) or ties.extras.donations is None:
        raise ReadError('The ties have no "source_gives" or "target_gives" to take donations from.')
    pairs = zip(ties.sources, ties.targets, ties.extras.donations.tolist(), strict=True)
    return [
        Donation(f"Tie {number:,}", ties.labels[donor], ties.labels[recipient], repr(amount))
        for number, (one, other, (given, returned)) in enumerate(pairs, 1)
        for donor, recipient, amount in ((one, other, given), (other, one, returned))
    ]
