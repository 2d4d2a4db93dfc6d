"""Reading back, cell for cell, the CSV files that Largesse writes."""

import codecs
import csv
import io

from compute.reading.attempt import Attempt
from compute.reading.cells import without_guard
from compute.reading.records import ROLES, ReadOptions
from compute.reading.sizes import require_records
from compute.reading.table import Table
from compute.reading.ties import Ties, checked_weights, on_lines, positions_of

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


def read_own_ties(data: bytes, attempt: Attempt) -> Ties | None:
    if attempt.options != ReadOptions(weighted=attempt.options.weighted):
        return None
    if (table := own_table(data, TIES_HEADER, WEIGHTED_TIES_HEADER)) is None:
        return None
    header, body = table.rows[0], table.below(1)
    if header not in (TIES_HEADER, WEIGHTED_TIES_HEADER):
        return None
    roles = tuple(word if word in ROLES else "ignored" for word in header)
    attempt.show(format="edges", encoding="utf-8", separator="comma", header=True, roles=roles)
    attempt.show_rows(body.rows, header)
    weights = None
    if "weight" in header:
        weights = checked_weights(body.column(2), on_lines(body.lines), attempt)
    sources, targets = body.column(0), body.column(1)
    nodes = {label: node for node, label in enumerate(dict.fromkeys(sources + targets))}
    return Ties(list(nodes), positions_of(sources, nodes), positions_of(targets, nodes), weights)
