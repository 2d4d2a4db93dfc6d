"""A node table, as attributes of the nodes of some ties."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from largesse.compute.population.conditions import number_in
from largesse.compute.population.ties import Attributes, Ties
from largesse.compute.reading.cells import MISSING, is_number, without_guard
from largesse.compute.reading.formats.own_tables import GROUPED_NODES_HEADER, own_table
from largesse.compute.reading.node_names import NodeNames
from largesse.compute.reading.opening import format_of, open_file, open_table, unpacked
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.table import Table
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted, listed, quoted

_NODE_HEADINGS = ("node", "id", "nodeid", "name", "label")
_GROUP_HEADINGS = (
    *("group", "groups", "community", "class", "department", "dept", "cluster", "club", "team"),
    *("category", "faction", "modularityclass", "role", "type"),
)
_RESULT_HEADINGS = ("degree", "given", "received", "payoff", "bestrecipient", "cost", "update")
_MOST_COLUMNS = 60


@dataclass(frozen=True)
class NodeTable:
    """`numbers` are the attributes' columns, and `group` is the likeliest to name groups."""

    attributes: Attributes
    numbers: dict[str, int]
    group: str
    notes: list[str]

    def added_to(self, ties: Ties) -> Ties:
        """Its attributes take the place of any that have their names."""
        attributes = {**ties.attributes, **self.attributes}
        return replace(ties, attributes=attributes, attribute_numbers=self.numbers)


def read_node_table(
    data: bytes, filename: str, labels: Sequence[str], *, says_group: bool = True
) -> NodeTable:
    """Without `says_group`, the caller has named the groups, and the notes leave ours out."""
    names = NodeNames(labels)
    inner = unpacked(data, filename)
    exact = own_table(inner, GROUPED_NODES_HEADER) or _own_graph_table(inner)
    table = exact or open_table(data, filename)
    if table.width < 2:
        raise ReadError(f"Line {table.lines[0]:,} needs two columns: a node and its group.")
    node_column = 0 if exact else _node_column(table, names)
    header = table.rows[0] if exact or _has_header(table, node_column, names) else ()
    body = table.below(1) if header else table
    group_column = _group_column(header, body, node_column)
    nodes = list(map(names.find, body.column(node_column)))
    is_result = {"given", "received", "payoff"} <= set(header)

    def title(column: int) -> str:
        return header[column] if column < len(header) and header[column] else f"column {column + 1}"

    attributes: dict[str, Sequence[object]] = {}
    numbers, clashing = {}, []
    for column in range(min(body.width, _MOST_COLUMNS)):
        is_row_number = bool(header) and not column and not header[0]
        if (
            column == node_column
            or is_row_number
            or (is_result and headings.plain(title(column)) in _RESULT_HEADINGS)
        ):
            continue
        cells = body.column(column)
        cells = cells if exact else ["" if x in MISSING else without_guard(x) for x in cells]
        values, row = _by_node(nodes, cells, len(labels))
        name = title(column) if title(column) not in attributes else f"column {column + 1}"
        if column == group_column:
            group = name
        if row is None:
            attributes[name], numbers[name] = values, column + 1
        elif column == group_column:
            raise ReadError(
                f"Line {body.lines[row]:,} puts {quoted(body.column(node_column)[row])} in "
                f"{quoted(cells[row])}, but an earlier line puts it in "
                f"{quoted(values[nodes[row] or 0])}. A node can have only one group."
            )
        else:
            clashing.append(name)
    if not exact and not any(attributes[group] if says_group else map(any, attributes.values())):
        raise ReadError("The table gives no group to any node of this network.")

    def named(column: int) -> str:
        return quoted(title(column)) if column < len(header) and header[column] else title(column)

    groups = f" and groups from {named(group_column)}" if says_group else ""
    notes = [*table.notes, f"Took nodes from {named(node_column)}{groups}."]
    if clashing:
        notes.append(f"Left out {listed(clashing)}, in which one node has several values.")
    if strangers := [row for row, node in enumerate(nodes) if node is None]:
        name, line = body.column(node_column)[strangers[0]], body.lines[strangers[0]]
        first = quoted(name) + (f" on line {line:,}" if line else "")
        rows = counted(len(strangers), "row")
        notes.append(f"Skipped {rows} for nodes not in the network, such as {first}.")
    if says_group and (missing := attributes[group].count(None)):
        notes.append(f"Found no group for {counted(missing, 'node')}.")
    elif missing := len(labels) - len(set(nodes) - {None}):
        notes.append(f"The node table has no row for {counted(missing, 'node')}.")
    return NodeTable(attributes, numbers, group, notes)


def attributes_and_group(
    data: bytes, filename: str, labels: Sequence[str], *, wants_group: bool = True
) -> tuple[NodeTable, str | None]:
    """A table of measures, such as rates, names no groups."""
    if wants_group:
        table = read_node_table(data, filename, labels)
        if _could_be_groups(table.attributes[table.group]):
            return table, table.group
    return read_node_table(data, filename, labels, says_group=False), None


def _could_be_groups(values: Sequence[object]) -> bool:
    """Names could, and whole numbers of which some are shared."""
    numbers = [number_in(str(value)) for value in values if value is not None]
    if None in numbers:
        return True
    return len(set(numbers)) < len(numbers) and not any(x and x % 1 for x in numbers)


def _by_node(
    nodes: Sequence[int | None], cells: Sequence[str], size: int
) -> tuple[list[str | None], int | None]:
    """Each node's value, and the first row that gives some node a second one."""
    values: list[str | None] = [None] * size
    for row, (node, cell) in enumerate(zip(nodes, cells, strict=True)):
        if node is not None and cell:
            if values[node] not in (None, cell):
                return values, row
            values[node] = cell
    return values, None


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
    others = [c for c in others if c or words.get(0) != ""]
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
