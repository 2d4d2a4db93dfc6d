"""Attributes from a table of nodes that shares a file with the table of ties."""

from collections.abc import Iterator
from dataclasses import replace

from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import MISSING, is_number, plain_spaces, without_guard
from largesse.compute.reading.named_values import NamedValues
from largesse.compute.reading.tables.proposals import stacked
from largesse.compute.reading.tables.reading import Span
from largesse.compute.reading.tables.table import Row, Table

_FEWEST_ROWS = 3


def with_node_tables(ties: Ties, table: Table, span: Span) -> Ties:
    """`span` is where in the table the ties are."""
    if not (found := list(_node_tables(table, span, ties))):
        return ties
    values = NamedValues("nodes")
    for header, body, key in found:
        for name in header:
            if default := body.annex.defaults.get(name):
                values.set_default(name, default)
        for row in (row for row in body.rows if key < len(row)):
            node = plain_spaces(without_guard(row[key]))
            for index, (name, cell) in enumerate(zip(header, row, strict=False)):
                if index != key and cell:
                    values.add(node, name, None if cell in MISSING else cell)
    positions = {label: place for place, label in enumerate(ties.labels)}
    attributes = values.attributes(positions, ties.labels)
    return replace(ties, attributes=attributes).noting(*values.notes())


def _numbers(table: Table) -> Row:
    return tuple(f"column {index + 1}" for index in range(table.width))


def _node_tables(table: Table, span: Span, ties: Ties) -> Iterator[tuple[Row, Table, int]]:
    """The headings, the rows, and the column that names the nodes."""
    if nodes := table.annex.nodes:
        # A sheet may lack the header, and then starts with a node.
        has_header = nodes.rows[0][0] not in ties.labels or nodes.rows[0][0] in nodes.column(0)[1:]
        yield (nodes.rows[0], nodes.below(1), 0) if has_header else (_numbers(nodes), nodes, 0)
        return
    first, last = span[0], span[1] or table.lines[-1]
    if table.listed or (first <= table.lines[:_FEWEST_ROWS][-1] and last >= table.lines[-1]):
        return
    labels = set(ties.labels)
    for start, stop in stacked.blocks(table):
        if start <= last and (stop is None or stop >= first):
            continue
        other = table.between(start, stop)
        if (key := stacked.node_column(other, labels)) is None:
            continue
        corner = other.column(key)[0]
        if corner in labels or is_number(corner):
            yield _numbers(other), other, key
        else:
            yield other.rows[0], other.below(1), key
