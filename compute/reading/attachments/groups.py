"""A node table, as the groups of a network's nodes."""

from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.reading.attachments.node_names import NodeNames
from largesse.compute.reading.cells import MISSING, is_number, without_guard
from largesse.compute.reading.formats.own_tables import GROUPED_NODES_HEADER, own_table
from largesse.compute.reading.opening import format_of, open_file, open_table, unpacked
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.table import Table
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted, quoted

_NODE_HEADINGS = ("node", "id", "nodeid", "name", "label")
_GROUP_HEADINGS = (
    *("group", "groups", "community", "class", "department", "dept", "cluster", "club", "team"),
    *("category", "faction", "modularityclass", "role", "type"),
)
_RESULT_HEADINGS = ("degree", "given", "received", "payoff", "bestrecipient", "cost")
_MOST_COLUMNS = 60


def read_groups(data: bytes, filename: str, network: Network) -> tuple[tuple[str, ...], list[str]]:
    """Each node's group from a node table ("" where it gives none), and notes on the reading."""
    names = NodeNames(network)
    inner = unpacked(data, filename)
    exact = own_table(inner, GROUPED_NODES_HEADER) or _own_graph_table(inner)
    table = exact or open_table(data, filename)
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
            strangers.append(quoted(name) + (f" on line {line:,}" if line else ""))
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

    notes = list(table.notes)
    notes.append(f"Took nodes from {title(node_column)} and groups from {title(group_column)}.")
    if strangers:
        rows = counted(len(strangers), "row")
        notes.append(f"Skipped {rows} for nodes not in the network, such as {strangers[0]}.")
    if missing := network.node_count - len(found):
        notes.append(f"Found no group for {counted(missing, 'node')}.")
    return tuple(found.get(node, "") for node in range(network.node_count)), notes


def _own_graph_table(data: bytes) -> Table | None:
    """The groups in our own GraphML or GEXF, as the node table that would hold them."""
    if format_of(data) not in ("graphml", "gexf"):
        return None
    ties = open_file(data).content
    if not isinstance(ties, Ties) or ties.extras.groups is None:
        raise ReadError("The file holds no groups saved by Largesse. Save its nodes as CSV.")
    rows = [GROUPED_NODES_HEADER[:2], *zip(ties.labels, ties.extras.groups, strict=True)]
    return Table(rows, [0] * len(rows))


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
