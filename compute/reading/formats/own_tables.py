"""Reading back, cell for cell, the CSV files that Largesse writes."""

import codecs
import csv
import io

from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import without_guard
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.tables.tie_columns import direction_of, table_columns
from largesse.compute.reading.ties import positions_of
from largesse.compute.reading.weights import on_lines, weights_in
from largesse.compute.support.errors import ReadError

TIES_HEADER = ("source", "target", "type", "edge_number")
WEIGHTED_TIES_HEADER = ("source", "target", "weight", "type", "edge_number")
DONATIONS_HEADER = ("donor", "recipient", "amount", "donor_degree", "recipient_degree")
GROUPED_NODES_HEADER = ("node", "group", "degree", "given", "received", "payoff")


def own_table(data: bytes, *headers: tuple[str, ...]) -> Table | None:
    """The cells of a file as we wrote it, if it opens with one of `headers`.

    Other tables are trimmed and searched for comments and NA, which would lose such labels here.
    """
    if not data.startswith(tuple(codecs.BOM_UTF8 + ",".join(h).encode() for h in headers)):
        return None
    require_records(data.count(b"\n"), "lines")
    rows, lines = [], [1]
    try:
        reader = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        for row in reader:
            rows.append(tuple(map(without_guard, row)))
            lines.append(reader.line_num + 1)
    except (csv.Error, UnicodeError):
        return None
    if len(set(map(len, rows))) > 1 or not all(any(row) for row in rows):
        return None
    return Table(rows, lines[:-1], "comma")


def own_ties(data: bytes) -> Ties | None:
    if (table := own_table(data, TIES_HEADER, WEIGHTED_TIES_HEADER)) is None:
        return None
    header, body = table.rows[0], table.below(1)
    if header not in (TIES_HEADER, WEIGHTED_TIES_HEADER):
        return None
    weights = None
    if "weight" in header:
        weights = weights_in(body.column(2), on_lines(body.lines))
    sources, targets = body.column(0), body.column(1)
    nodes = {label: node for node, label in enumerate(dict.fromkeys(sources + targets))}
    ends = positions_of(sources, nodes), positions_of(targets, nodes)
    columns = tuple(table_columns(header, body, len(header)))
    return Ties(list(nodes), *ends, weights, mutual=direction_of(header, body)[1], columns=columns)


def own_table_notes(table: Table) -> list[str]:
    """Two of the tables that Largesse writes are not networks, though they could pass for one."""
    names = table.rows[0]
    if names[:1] == ("node",) and {"given", "received", "payoff"} <= set(names):
        advice = " Upload it as a node table to color by group." if "group" in names else ""
        raise ReadError(f"This is a table of nodes, not of ties.{advice}")
    if names[:3] != DONATIONS_HEADER[:3]:
        return []
    return [
        "This is a table of donations, so the network has only the ties that carry one. To use "
        "them on the whole network, upload the table under “Use your own donations”."
    ]
