"""Totals and remarks around a labeled matrix, which must not become nodes."""

import re
from dataclasses import replace

from compute.reading.attempt import Attempt, listed
from compute.reading.cells import is_value, present
from compute.reading.table import Table

_SUMMARY = re.compile(
    r"((grand|row|col|column) )?(totals?|sums?|all|mean|average|(in|out)?[- ]?degree)",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    return label.lower().rstrip(":") in ("total", "totals", "grand total")


def without_margins(table: Table, attempt: Attempt) -> Table:
    """The labeled matrix in a table, with its labels on the left; any other table unchanged."""
    header, body = table.rows[0], table.below(1)
    if len(header) < 4 or not 3 <= len(body.rows) <= 2 * len(header):
        return table
    names = present(header)
    candidates = (0, 1, table.width - 1)
    label_column = max(candidates, key=lambda index: len(names.intersection(body.column(index))))
    labels = body.column(label_column)
    nodes = {name for name in names.intersection(labels) if not _SUMMARY.fullmatch(name)}
    if len(nodes) < max(3, 0.6 * len(body.rows), 0.5 * len(header)):
        return table
    filled = present(cell for row in body.rows[:50] for cell in row[:200]) - nodes
    inner = [cell for row in body.rows[:50] for cell in row[2:200] if cell]
    # The rows of an adjacency list also name the nodes in its first row, but hold nothing else.
    if not any(map(is_value, filled)) or sum(cell in nodes for cell in inner) > 0.6 * len(inner):
        return table
    # R leaves the corner out, which shifts every heading one column to the left.
    if label_column == 0 and header[0] in nodes:
        header = ("", *header)

    def is_margin(label: str, cells: list[str]) -> bool:
        if label in nodes:
            return False
        return (
            not label or bool(_SUMMARY.fullmatch(label)) or not all(map(is_value, present(cells)))
        )

    headings = [*header, *[""] * (table.width - len(header))]
    columns = [
        index
        for index, heading in enumerate(headings)
        if index != label_column
        and (heading in nodes or not is_margin(heading, body.column(index)))
    ]
    rows = [i for i, label in enumerate(labels) if not is_margin(label, [])]
    if label_column == 0 and len(columns) == len(headings) - 1 and len(rows) == len(labels):
        return table
    skipped = (present(labels) | present(headings)) - {headings[label_column]}
    skipped -= {headings[index] for index in columns} | {labels[index] for index in rows}
    if skipped or len(rows) < len(labels) or len(columns) < len(headings) - 1:
        which = f": {listed(sorted(skipped))}" if skipped else ""
        attempt.note(f"Skipped rows or columns of the matrix that are not nodes{which}.")
    order = [label_column, *columns]
    kept = [header, *(body.rows[index] for index in rows)]
    return replace(
        table,
        rows=[tuple(row[index] if index < len(row) else "" for index in order) for row in kept],
        lines=[table.lines[0], *(body.lines[index] for index in rows)],
    )
