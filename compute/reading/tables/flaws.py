"""Signs that a table is damaged, so that even the best reading would be wrong."""

from collections import Counter

from largesse.compute.reading.cells import is_number, is_value
from largesse.compute.reading.tables import frames
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.reading import GRIDS, Fixed, TableReading
from largesse.compute.reading.tables.splitting import SEPARATORS
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.support.wording import quoted


def flaw_of(table: Table, candidate: Candidate, fixed: Fixed) -> str | None:
    """Damage that the reading would turn into made-up or missing ties."""
    reading = candidate.reading
    header, body = frames.header_and_body(table, reading)
    if reading.shape in GRIDS:
        return _uneven_row(body, reading)
    if reading.shape not in ("edges", "pairs") or not body.separator or "members" in reading.roles:
        return None
    return _stray_quote(body, reading) or (
        None if fixed.roles else _split_name(header, body, reading)
    )


def _uneven_row(body: Table, reading: TableReading) -> str | None:
    """Where absent ties are written out as 0, a row of another length has lost or won cells."""
    widths = Counter(map(len, body.rows))
    usual, times = widths.most_common(1)[0]
    if len(body.rows) - times != 1 or times < 2 or any("" in row[1:] for row in body.rows):
        return None
    line, row = next(
        (n, row) for n, row in zip(body.lines, body.rows, strict=True) if len(row) != usual
    )
    beyond = len(row) > usual and not reading.header and is_number(row[-1])
    if "0" in row and (beyond or len(row) <= max(reading.columns("target"))):
        return f"Line {line:,} of the matrix has {len(row)} cells, not {usual}."
    return None


def _stray_quote(body: Table, reading: TableReading) -> str | None:
    """A name may run over lines, but not one that has swallowed whole rows."""
    if (
        body.lines
        and body.lines[-1] - body.lines[0] < len(body.rows)
        and "\n" not in "".join(body.rows[-1])
    ):
        return None
    mark = SEPARATORS[str(body.separator)]
    for names in map(body.column, reading.columns("source", "target")):
        for line, name in zip(body.lines, names, strict=True):
            if "\n" in name and mark in name.replace(", ", ""):
                return (
                    f"Line {line:,}: the name {quoted(name)} runs over several lines. "
                    "Look for a stray quote."
                )
    return None


def _split_name(header: Row, body: Table, reading: TableReading) -> str | None:
    """A separator inside a name or number shifts the cells after it, making up nodes."""
    widths = Counter(map(len, body.rows))
    widths.pop(1, None)
    if len(widths) < 2:
        return None
    source, spaced = reading.roles.index("source"), body.separator == "space"
    usual = len(header) or (min(widths) if spaced else widths.most_common(1)[0][0])
    if spaced and all(is_number(row[source]) for row in body.rows[:-3] if len(row) > source):
        return None
    for line, row in zip(body.lines, body.rows, strict=True):
        if len(row) <= usual or (not header and all(map(is_value, filter(None, row[2:])))):
            continue
        if spaced or header or usual == 2 or is_value(row[-1]):
            return (
                f"Line {line:,} has {len(row)} cells where {usual} are expected. "
                f"If a cell holds a {body.separator}, put quotes around it."
            )
    return None
