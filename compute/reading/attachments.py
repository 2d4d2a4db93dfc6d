"""Files that add to a network already read: its nodes' groups, or an allocation on it."""

from dataclasses import replace

import numpy as np

from compute.allocation import Allocation, named_allocation
from compute.errors import ReadError
from compute.network import Network
from compute.reading import headings
from compute.reading.archives import is_zip
from compute.reading.attempt import Attempt, quoted
from compute.reading.cells import MISSING, is_number, to_numbers, without_guard
from compute.reading.decoding import decode
from compute.reading.detection import detect_format
from compute.reading.donations import Donation, json_donations, table_donations, xml_donations
from compute.reading.entry import unwrap
from compute.reading.node_names import NodeNames
from compute.reading.own_tables import DONATIONS_HEADER, GROUPED_NODES_HEADER, own_table
from compute.reading.records import FORMATS, ReadOptions
from compute.reading.spreadsheet import read_sheet
from compute.reading.table import Table, split_table
from compute.types import Ints
from compute.wording import counted

_NODE_HEADINGS = ("node", "id", "nodeid", "name", "label")
_GROUP_HEADINGS = (
    *("group", "groups", "community", "class", "department", "dept", "cluster", "club", "team"),
    *("category", "faction", "modularityclass", "role", "type"),
)
_RESULT_HEADINGS = ("degree", "given", "received", "payoff", "bestrecipient", "cost")
_MOST_COLUMNS = 60


def read_groups(data: bytes, filename: str, network: Network) -> tuple[tuple[str, ...], list[str]]:
    """Each node's group from a node table ("" where it gives none), and notes on the reading."""
    attempt, names = Attempt(), NodeNames(network)
    data, _ = unwrap(data, filename, attempt)
    exact = own_table(data, GROUPED_NODES_HEADER)
    table = exact or (
        read_sheet(data, attempt) if is_zip(data) else split_table(decode(data, attempt), attempt)
    )
    if table.width < 2:
        raise ReadError(f"Line {table.lines[0]:,} needs two columns: a node and its group.")
    node_column = 0 if exact else _node_column(table, names)
    header = table.rows[0] if exact or _has_header(table, node_column, names) else ()
    body = table.below(1) if header else table
    group_column = _group_column(header, body, node_column)

    found: dict[int, str] = {}
    strangers = []
    cells = zip(body.lines, body.column(node_column), body.column(group_column), strict=True)
    for line, name, group in cells:
        if not exact:
            group = "" if group in MISSING else without_guard(group)
        if (node := names.find(name)) is None:
            strangers.append(f"{quoted(name)} on line {line:,}")
        elif group and found.setdefault(node, group) != group:
            raise ReadError(
                f"Line {line:,} puts {quoted(name)} in {quoted(group)}, but an earlier line "
                f"puts it in {quoted(found[node])}. A node can have only one group."
            )
    if not found and not exact:
        raise ReadError("The table gives no group to any node of this network.")

    def title(column: int) -> str:
        named = column < len(header) and header[column]
        return quoted(header[column]) if named else f"column {column + 1}"

    attempt.note(f"Took nodes from {title(node_column)} and groups from {title(group_column)}.")
    if strangers:
        rows = counted(len(strangers), "row")
        attempt.note(f"Skipped {rows} for nodes not in the network, such as {strangers[0]}.")
    if missing := network.node_count - len(found):
        attempt.note(f"Found no group for {counted(missing, 'node')}.")
    return tuple(found.get(node, "") for node in range(network.node_count)), attempt.notes


def _node_column(table: Table, names: NodeNames) -> int:
    """The column that names the most nodes."""
    rows, words = table.sample(), list(map(headings.plain, table.rows[0][:_MOST_COLUMNS]))

    def merit(column: int) -> tuple[bool, bool, int]:
        nodes = {names.find(row[column]) for row in rows if column < len(row)} - {None}
        word = words[column] if column < len(words) else None
        # Row numbers can match numbered nodes better than the true ids do.
        return bool(nodes) and word != "", word in _NODE_HEADINGS and len(nodes) > 1, len(nodes)

    return max(range(min(table.width, _MOST_COLUMNS)), key=merit)


def _has_header(table: Table, node_column: int, names: NodeNames) -> bool:
    first = table.rows[0]
    cell = first[node_column] if node_column < len(first) else ""
    words = set(map(headings.plain, first))
    if words & {*_NODE_HEADINGS} and words & {*_GROUP_HEADINGS, *_RESULT_HEADINGS}:
        return True
    if names.find(cell) is not None or is_number(cell):
        return False
    # A row for an unknown node shares its group with others; a heading stands alone.
    return not any(
        word and word in table.column(column)[1:]
        for column, word in enumerate(first[:_MOST_COLUMNS])
    )


def _group_column(header: tuple[str, ...], body: Table, node_column: int) -> int:
    words = dict(enumerate(map(headings.plain, header)))
    others = [c for c in range(min(body.width, _MOST_COLUMNS)) if c != node_column]
    for heading in _GROUP_HEADINGS:
        for column in others:
            if words.get(column) == heading:
                return column
    others = [column for column in others if words.get(column) not in _RESULT_HEADINGS]
    if not others:
        raise ReadError('The table has no column of groups. Add one headed "group".')
    for column in others:
        if 1 < len(set(body.column(column))) < len(body.rows):
            return column
    return others[0]


def read_allocation(data: bytes, filename: str, network: Network) -> tuple[Allocation, list[str]]:
    """The donations in a file as a "custom" allocation, and notes on the reading."""
    # Amounts are always used, so they get the notes that weights get when they are on.
    attempt = Attempt(ReadOptions(weighted=True))
    donations = _read_donations(data, filename, network, attempt)
    edges = _edges(donations, network)
    sizes = to_numbers([donation.amount for donation in donations], attempt)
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
        attempt.note(f"Added up {counted(repeats, 'repeated donation')}.")
    amounts = np.zeros(2 * network.tie_count)
    np.add.at(amounts, edges, sizes)
    allocation = Allocation(network, "custom", amounts)
    if idle := int((allocation.paid == 0).sum()):
        attempt.note(f"The file leaves {counted(idle, 'node')} giving nothing.")
    # Amounts alone do not say what donors pay, and only this allocation pays otherwise.
    averaged = named_allocation(network, "averaged").amounts
    if np.array_equal(allocation.amounts, averaged) and not np.allclose(allocation.paid, 1):
        attempt.note("These are the averaged allocation's amounts, so each donor pays once.")
        allocation = replace(allocation, flat_cost=True)
    return allocation, attempt.notes


def _read_donations(
    data: bytes, filename: str, network: Network, attempt: Attempt
) -> list[Donation]:
    data, extension = unwrap(data, filename, attempt)
    if table := own_table(data, DONATIONS_HEADER):
        return table_donations(table, network, attempt)
    if is_zip(data):
        return table_donations(read_sheet(data, attempt), network, attempt)
    text = decode(data, attempt)
    kind = detect_format(text, extension)
    if kind == "json":
        return json_donations(text)
    if kind in ("graphml", "gexf"):
        return xml_donations(text)
    if kind is not None:
        raise ReadError(f"Donations are not read from {FORMATS[kind]}. Save them as CSV.")
    return table_donations(split_table(text, attempt), network, attempt)


def _edges(donations: list[Donation], network: Network) -> Ints:
    names, size = NodeNames(network), network.node_count

    def node(place: str, name: str) -> int:
        if (found := names.find(name)) is not None:
            return found
        if not name:
            raise ReadError(f"{place} lacks a donor or a recipient.")
        raise ReadError(f"{place}: the network has no node named {quoted(name)}.")

    wanted = np.array(
        [node(d.place, d.donor) * size + node(d.place, d.recipient) for d in donations], np.int64
    )
    keys = network.donors.astype(np.int64) * size + network.recipients
    edges = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    for row in np.flatnonzero(keys[edges] != wanted)[:1]:
        place, donor, recipient, _ = donations[row]
        raise ReadError(
            f"{place}: {quoted(donor)} cannot give to {quoted(recipient)}: they are not neighbors."
        )
    return edges
