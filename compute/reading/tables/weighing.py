"""All plausible readings of a table, ranked by their evidence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from compute.errors import ReadError
from compute.reading.cells import MISSING, is_number, is_value, present
from compute.reading.coverage import MUCH
from compute.reading.tables import frames
from compute.reading.tables.evidence import Candidate, View
from compute.reading.tables.proposals import grids, lists, ties
from compute.reading.tables.proposals.gaps import with_gaps_explained
from compute.reading.tables.reading import GRIDS, Fixed, Span, TableReading
from compute.reading.tables.splitting import SEPARATORS
from compute.reading.tables.table import Row, Table
from compute.wording import counted, quoted

# A reading this many points behind the best is no rival to it.
MARGIN = 2.0

_MOST_CAPTIONS = 3
_WITHIN_REACH = 12.0


def ranked(table: Table, fixed: Fixed) -> list[Candidate]:
    """The best first. There is at least one."""
    if table.width < 2 and fixed.shape != "lines":
        raise ReadError(
            f"Line {table.lines[0]:,} has only {quoted(table.rows[0][0])}, and no line has two "
            "columns. A tie needs two names with a comma, semicolon, tab or space between them."
        )
    fixed = _settled(fixed)
    found = sorted(_proposals(table, fixed), key=lambda candidate: -candidate.score)
    if not found:
        raise ReadError(
            _why_none(frames.framed(table, fixed.span or frames.below_titles(table)), fixed)
        )
    found = [each for each in found if each.score > found[0].score - _WITHIN_REACH]
    found = [variant for each in found for variant in with_gaps_explained(table, each, fixed)]
    if fixed.roles or fixed.shape or fixed.projects:
        found = [replace(each, doubt=None) for each in found]
    best: dict[TableReading, Candidate] = {}
    for candidate in sorted(found, key=lambda candidate: -candidate.score):
        best.setdefault(candidate.reading, candidate)
    return list(best.values())


def contenders(candidates: Sequence[Candidate]) -> list[Candidate]:
    return [each for each in candidates if each.score > candidates[0].score - MARGIN]


def _settled(fixed: Fixed) -> Fixed:
    """With the shape that the roles imply. One source and one target are an edge list's roles."""
    if fixed.roles is None:
        return fixed
    several = fixed.roles.count("target") > 1 or "list" in fixed.roles
    if fixed.shape in (None, "edges", "pairs"):
        return replace(fixed, shape="adjacency" if several else fixed.shape or "edges")
    return fixed if several else replace(fixed, roles=None)


def _proposals(table: Table, fixed: Fixed) -> Iterator[Candidate]:
    if fixed.span:
        yield from _within(table, fixed.span, fixed)
        return
    usual = frames.below_titles(table)
    yield from _within(table, usual, fixed)
    body = table.between(*usual)
    if len(body.rows) > 2 and fixed.header is None and _starts_with_size(body):
        for candidate in _within(table, (body.lines[0] + 1, None), fixed):
            yield candidate.plus({"its first line gives its size": 6.0})
    # What a caption or a title is, only the fit of a matrix below it can tell.
    if fixed.shape in (None, "matrix") and len(table.rows) <= 4 * table.width + 20:
        for line in {table.lines[0], *body.lines[1 : _MOST_CAPTIONS + 1]} - {usual[0]}:
            above = table.between(usual[0], line - 1).rows
            if all(map(_is_caption, above)):
                for candidate in _within(table, (line, None), fixed, True):
                    yield candidate.plus({"it starts at the top": -3.0})
    spans = [] if table.listed else frames.blocks(table)
    for span in spans:
        others = [table.between(*other) for other in spans if other != span]
        for candidate in _within(table, span, fixed):
            yield _beside(others, table, candidate)


def _starts_with_size(table: Table) -> bool:
    first = table.rows[0]
    lines = table.lines[-1] - table.lines[0]
    nodes = len(first) <= 2 < table.width and first[0] == str(lines) and first[-1].isdecimal()
    wider = sum(len(row) > 2 for row in table.rows[:100]) > min(len(table.rows), 100) / 4
    distinct_heads = len(set(table.column(0))) == len(table.rows) if nodes else False
    return frames.starts_with_counts(table) or (nodes and wider and not distinct_heads)


def _is_caption(row: Row) -> bool:
    """Whether it holds words, or the numbers of the columns, and is no row of a matrix."""
    values = [cell for cell in row[:200] if is_value(cell)]
    numbering = len(set(values)) == len(values) > 2 and all(map(str.isdecimal, values))
    return numbering or not any(map(is_value, row[len(row) > 1 : 200]))


def _within(
    table: Table, span: Span, fixed: Fixed, only_matrix: bool = False
) -> Iterator[Candidate]:
    table = frames.framed(table, span)
    if table.width < 2 and fixed.shape != "lines":
        return
    if fixed.shape in GRIDS or (fixed.shape is None and not table.listed):
        found = [
            c
            for c in grids.propose(table, span, fixed)
            if not only_matrix or c.reading.shape == "matrix"
        ]
        if fixed.roles is None:
            yield from found
            if fixed.shape or only_matrix:
                return
        elif found or only_matrix:
            yield from (each.plus({}, roles=_padded(fixed.roles, table)) for each in found)
            return
    if only_matrix:
        return
    has_header = frames.starts_with_header(table) if fixed.header is None else fixed.header
    view = View(table, span, has_header, fixed)
    if fixed.roles:
        yield Candidate(view.reading(str(fixed.shape), dict(enumerate(fixed.roles))))
        return
    if fixed.shape in ("edges", "pairs") or (fixed.shape is None and not table.listed):
        yield from ties.propose(view)
    if fixed.shape in (None, "adjacency") and view.rows:
        yield from lists.propose(view)
    if fixed.shape == "lines" or (fixed.shape is None and not table.listed):
        yield from lists.propose_lines(view)


def _padded(roles: tuple[str, ...], table: Table) -> tuple[str, ...]:
    return (*roles, *["ignored"] * (table.width - len(roles)))


def _beside(others: Sequence[Table], table: Table, candidate: Candidate) -> Candidate:
    """The evidence for reading one of several tables: the others describe its nodes."""
    reading = candidate.reading
    _, body = frames.header_and_body(table, reading)
    ends = (
        reading.columns("source") if reading.shape in GRIDS else reading.columns("source", "target")
    )
    nodes = present(row[i] for row in body.sample() for i in ends if i < len(row))
    described = sum(len(other.rows) for other in others if _lists_nodes(other, nodes))
    foreign = len(table.rows) - len(body.rows) - reading.header - described
    # Each table may have a title, and so may the file.
    if described and foreign <= len(others) + 3:
        return candidate.plus({"the rest is a table of its nodes": 8.0})
    total = len(table.rows)
    left_out = (f"{foreign:,} of its {total:,} rows",) * (foreign >= MUCH * total)
    candidate = replace(candidate, left_out=(*candidate.left_out, *left_out))
    return candidate.plus({"it takes in all the rows": -6.0 if reading.shape in GRIDS else -12.0})


def _lists_nodes(table: Table, nodes: set[str]) -> bool:
    """Whether one column has each node once, and no other column is made of nodes."""
    columns = [
        [c for c in table.column(i)[1:] if c not in MISSING] for i in range(min(table.width, 20))
    ]
    first = [present(table.rows[0][i : i + 1]) for i in range(len(columns))]
    keys = [
        index
        for index, cells in enumerate(columns)
        if len(set(cells)) == len(cells)
        and len(nodes & {*cells, *first[index]}) >= 0.8 * len(nodes)
    ]
    if not keys or not nodes or (keys[0] and len(set(columns[0])) < len(columns[0])):
        return False
    known = nodes.union(columns[keys[0]])
    rest = [cells for cells in columns if cells and cells != columns[keys[0]]]
    return len(nodes) >= 0.5 * len(known) and not any(
        sum(cell in known for cell in cells) > 0.6 * len(cells)
        and (len(set(cells)) > 0.4 * len(cells) or not is_number(cells[0]))
        for cells in rest
    )


def _why_none(table: Table, fixed: Fixed) -> str:
    size = f"{counted(len(table.rows), 'row')} and {counted(table.width, 'column')}"
    if fixed.shape == "matrix":
        return f"An adjacency matrix must be square and hold values, but this table has {size}."
    if fixed.shape == "two-mode":
        return "A table of people by events needs at least two columns of marks or numbers."
    if fixed.shape == "pairs":
        return "No column says which of the pairs are tied."
    return "The table has a header but no rows below it."


def flaw_of(table: Table, candidate: Candidate, fixed: Fixed) -> str | None:
    """Damage that the reading would turn into made-up or missing ties."""
    reading = candidate.reading
    header, body = frames.header_and_body(table, reading)
    if reading.shape in GRIDS:
        return None if fixed.roles else _uneven_row(body, reading)
    if reading.shape not in ("edges", "pairs") or body.separator is None:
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
        if len(row) <= usual or (not header and all(map(is_value, row[2:]))):
            continue
        if spaced or header or usual == 2 or is_value(row[-1]):
            return (
                f"Line {line:,} has {len(row)} cells where {usual} are expected. "
                f"If a cell holds a {body.separator}, put quotes around it."
            )
    return None
