"""Lists without a column of choosers: line i is node i, or each column is one node."""

from collections.abc import Iterator
from dataclasses import replace

from largesse.compute.reading.cells import is_value, present
from largesse.compute.reading.tables.applying import line_numbers, named_by_row
from largesse.compute.reading.tables.evidence import (
    Candidate,
    View,
)
from largesse.compute.reading.tables.reading import Fixed, Span, TableReading
from largesse.compute.reading.tables.table import Table


def propose(view: View) -> Iterator[Candidate]:
    reading = view.reading("lines", dict.fromkeys(range(view.width), "target"))
    insist = view.fixed.shape == "lines"
    cells = {cell for row in view.rows for cell in row} - {""}
    numbers = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    if not insist and (view.width < 3 or len(view.rows) < 5 or not numbers):
        return
    size = view.body.lines[-1] - view.span[0] - view.has_header + 1 if view.rows else 0
    if not insist and not 0.85 * size - 1 <= max(map(int, cells)) <= 1.1 * size + 1:
        return
    if any(row.count("0") > 1 for row in view.rows):
        reading = replace(reading, no_one=frozenset("0"))
    if insist:
        yield Candidate(reading)
        return
    named = [
        [n for n in ns if n not in reading.no_one] for ns in named_by_row(view.body.rows, reading)
    ]
    heads = line_numbers(view.body, reading, named)
    pairs = {(head, name) for head, names in zip(heads, named, strict=True) for name in names}
    if len(pairs) < sum(map(len, named)) or any(head == name for head, name in pairs):
        return
    returned = sum((name, head) in pairs for head, name in pairs) / len(pairs)
    first = view.columns[0]
    if returned > 0.9:
        yield Candidate(reading, {"each tie is listed at both its ends": 30.0})
    elif not (first.unique or first.rising) and len(view.rows) > 9:
        ragged = len(set(map(len, named))) > 1
        if ragged or not any(column.is_scale_beside(first) for column in view.columns):
            yield Candidate(reading, {"the ids are the lines' numbers": 22.0 if ragged else 13.0})


def propose_columns(table: Table, span: Span, fixed: Fixed) -> Iterator[Candidate]:
    top, below = table.rows[0], table.below(1)
    if fixed.header is False or (fixed.shape is None and len(top) < max(2 * len(below.rows), 6)):
        return
    names = present(top)
    labelled = names.isdisjoint(below.column(0))
    cells = [cell for row in below.rows for cell in row[labelled:] if cell]
    listing = sum(cell in names and not is_value(cell) for cell in cells) > 0.7 * len(cells)
    if fixed.shape or (
        listing and len(names) == len(top) - top.count("") and len(cells) >= len(top)
    ):
        roles = (("ignored",) if labelled else ()) + ("target",) * (len(top) - labelled)
        yield Candidate(
            TableReading("columns", span, True, roles), {"the top row has all names": 22.0}
        )
