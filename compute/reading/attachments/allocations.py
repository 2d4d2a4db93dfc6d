"""A file of donations, as an allocation on a network."""

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.reading.attachments.donations import (
    Donation,
    json_donations,
    table_donations,
    tie_donations,
)
from largesse.compute.reading.cells import to_numbers
from largesse.compute.reading.decoding import decode
from largesse.compute.reading.finishing import allocation_of
from largesse.compute.reading.formats.own_tables import DONATIONS_HEADER, own_table
from largesse.compute.reading.node_names import NodeNames
from largesse.compute.reading.opening import format_of, open_file, open_table, unpacked
from largesse.compute.reading.options import FORMATS
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Ints
from largesse.compute.support.wording import counted, quoted


def read_allocation(data: bytes, filename: str, network: Network) -> tuple[Allocation, list[str]]:
    """The donations in a file as a "custom" allocation, and notes on the reading."""
    donations, notes, semicolons = read_donations(data, filename, network)
    edges = _edges(donations, network)
    sizes, convention = to_numbers([each.amount for each in donations], semicolons=semicolons)
    notes += convention
    for row in np.flatnonzero(~np.isfinite(sizes) | (sizes < 0))[:1]:
        place, _, _, amount = donations[row]
        fault = "is negative" if sizes[row] < 0 else "is not a number"
        problem = f"{quoted(amount)} {fault}" if amount else "is missing"
        raise ReadError(f"{place}: the amount {problem}.")
    if not sizes.any():
        raise ReadError("The file holds no donations.")
    with np.errstate(over="ignore"):
        if not np.isfinite(2 * sizes.sum()):
            raise ReadError("The amounts are too large to add up. Divide them by a constant.")
    if repeats := len(edges) - len(np.unique(edges)):
        notes.append(f"Added up {counted(repeats, 'repeated donation')}.")
    amounts = np.zeros(len(network.gifts))
    np.add.at(amounts, edges, sizes)
    allocation = allocation_of(network, amounts)
    if idle := int((allocation.paid == 0).sum()):
        notes.append(f"The file leaves {counted(idle, 'node')} giving nothing.")
    if allocation.flat_cost:
        notes.append("These are the averaged allocation's amounts, so each donor pays once.")
    return allocation, notes


def read_donations(
    data: bytes, filename: str, network: Network
) -> tuple[list[Donation], list[str], bool]:
    """The donations, notes, and whether they come from a table with semicolons."""
    inner = unpacked(data, filename)
    table = own_table(inner, DONATIONS_HEADER)
    if table is None:
        kind = format_of(inner)
        if kind == "json":
            return json_donations(decode(inner).text), [], False
        if kind in ("graphml", "gexf"):
            return tie_donations(open_file(inner).content), [], False
        if kind is not None:
            raise ReadError(f"Donations are not read from {FORMATS[kind]}. Save them as CSV.")
        table = open_table(data, filename)
    donations, notes = table_donations(table, network)
    return donations, [*table.notes, *notes], table.separator == "semicolon"


def _edges(donations: list[Donation], network: Network) -> Ints:
    names = NodeNames(network.labels)

    def node(place: str, name: str) -> int:
        if (found := names.find(name)) is not None:
            return found
        if not name:
            raise ReadError(f"{place} lacks a donor or a recipient.")
        raise ReadError(f"{place}: the network has no node named {quoted(name)}.")

    ends = [[node(each.place, each.donor), node(each.place, each.recipient)] for each in donations]
    edges = network.gifts.find(*np.array(ends, np.int64).reshape(-1, 2).T)
    for row in np.flatnonzero(edges < 0)[:1]:
        place, donor, recipient, _ = donations[row]
        raise ReadError(
            f"{place}: {quoted(donor)} cannot give to {quoted(recipient)}: {network.why_no_gift}."
        )
    return edges
