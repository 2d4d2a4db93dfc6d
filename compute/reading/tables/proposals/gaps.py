"""What a reading's gaps mean: which values are no one, and whether a source carries down."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from largesse.compute.reading.cells import MISSING, is_zero
from largesse.compute.reading.tables.applying import named_by_row
from largesse.compute.reading.tables.evidence import SAMPLE_ROWS, Candidate
from largesse.compute.reading.tables.frames import header_and_body
from largesse.compute.reading.tables.headings import is_summary
from largesse.compute.reading.tables.members import groups_in
from largesse.compute.reading.tables.names import Roster
from largesse.compute.reading.tables.proposals.codes import (
    Choices,
    no_one_choices,
    no_tie_choices,
    unknowns,
)
from largesse.compute.reading.tables.reading import GRIDS, Fixed, TableReading
from largesse.compute.reading.tables.table import Row, Table

_CORNER = 300


def with_gaps_explained(table: Table, candidate: Candidate, fixed: Fixed) -> Iterator[Candidate]:
    """The candidate once for each plausible meaning. Equally plausible ones contend."""
    reading = candidate.reading
    header, body = header_and_body(table, reading)
    if fixed.no_one is not None:
        codes = [fixed.no_one]
    elif reading.shape in GRIDS:
        codes = _no_tie(header, body, reading, fixed)
    elif "members" in reading.roles:
        codes = _with_unknowns([frozenset()], groups_in(body, reading))
    elif reading.shape in ("edges", "adjacency") and not table.listed:
        ends = list(map(body.column, reading.columns("source", "target")[:_CORNER]))
        codes = _with_unknowns(_no_one(header, body, reading), ends)
    else:
        codes = [reading.no_one]
    filling = _fills_down(body, reading) if fixed.fill_down is None else [fixed.fill_down]
    for rank, no_one in enumerate(codes):
        for fill_down in filling:
            points = {"its codes are the likeliest": -0.01 * rank}
            yield candidate.plus(points, no_one=no_one, fill_down=fill_down)


def _with_unknowns(choices: Choices, named: Sequence[Sequence[str]]) -> Choices:
    return list(dict.fromkeys([choices[0] | unknowns(named), *choices]))


def _no_one(header: Row, body: Table, reading: TableReading) -> Choices:
    source = reading.roles.index("source")
    start = replace(body, rows=[row for row in body.rows[:SAMPLE_ROWS] if row != header])
    heads = start.column(source)
    named = named_by_row(start.rows, reading, Roster(heads) if "list" in reading.roles else None)
    choices = no_one_choices(heads, named, lists=reading.shape == "adjacency")
    if any(choices) and len(body.rows) > SAMPLE_ROWS:
        # Whoever has a row further down is someone.
        people = set(body.column(source))
        return list(dict.fromkeys(codes - people for codes in choices))
    return choices


def _no_tie(header: Row, body: Table, reading: TableReading, fixed: Fixed) -> Choices:
    columns = reading.columns("target")[:_CORNER]
    source = reading.column("source")
    rows = body.rows[:_CORNER]
    if source is not None:
        rows = [
            row for row in rows if len(row) > source and row[source] and not is_summary(row[source])
        ]
    cells = [[row[column] if column < len(row) else "" for column in columns] for row in rows]
    said = Counter(cell for row in cells for cell in row)
    if reading.shape == "matrix":
        said -= Counter(_diagonal(header, rows, cells, reading))
    choices = no_tie_choices(said, fixed.weighted)
    absent = _whole_rows(cells, said) if reading.shape == "matrix" else frozenset()
    if absent and not absent <= choices[0]:
        return [choices[0] | absent, *choices]
    return choices


def _diagonal(
    header: Row, rows: Sequence[Row], cells: list[list[str]], reading: TableReading
) -> list[str]:
    source, columns = reading.column("source"), reading.columns("target")[:_CORNER]
    if header and source is not None:
        roster = Roster(row[source] for row in rows)
        found = (roster.in_heading(header[c]) if c < len(header) else None for c in columns)
        if place := {each[1]: index for index, each in enumerate(found) if each}:
            named = zip(rows, cells, strict=True)
            return [own[place[row[source]]] for row, own in named if row[source] in place]
    return [row[index] for index, row in enumerate(cells) if index < len(row)]


def _whole_rows(cells: list[list[str]], said: Counter[str]) -> frozenset[str]:
    """A value that fills someone's row, and is rare elsewhere, marks them as absent."""
    if len(cells) < 6:
        return frozenset()
    filling: Counter[str] = Counter()
    for row in cells:
        value, times = Counter(row).most_common(1)[0]
        if times >= len(row) - 1 > 4 and value not in MISSING and not is_zero(value):
            filling[value] += 1
    ties = {cell for cell in said if cell not in MISSING and not is_zero(cell)}
    return frozenset(
        value
        for value, rows in filling.items()
        if value not in ("1", "1.0") and len(ties) > 1 and rows < len(cells) / 2
    )


def _fills_down(body: Table, reading: TableReading) -> list[bool]:
    """A source that stands once beside its several rows is what merged cells leave behind."""
    if reading.shape in (*GRIDS, "lines", "columns") or "members" in reading.roles or not body.rows:
        return [False]
    source, rows = reading.roles.index("source"), body.rows[:SAMPLE_ROWS]
    heads = [row[source] if source < len(row) else "" for row in rows]
    blank = [row for row, head in zip(rows, heads, strict=True) if not head]
    if not heads[0] or len(blank) < max(0.1 * len(rows), 2):
        return [False]
    named = list(filter(None, heads))
    once = len(set(named)) >= 0.95 * len(named)
    if reading.shape == "adjacency":
        # An answer without a name still has its timestamp.
        stamped = any(any(row[:source]) for row in blank)
        return [False] if stamped else [True, False]
    if once:
        return [True] if len(blank) > 0.2 * len(rows) else [True, False]
    return [True, False] if len(blank) > 0.3 * len(rows) else [False]
