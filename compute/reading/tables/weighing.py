"""All plausible readings of a table, ranked by their evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from largesse.compute.reading.cells import MISSING, is_value, is_year
from largesse.compute.reading.tables import frames
from largesse.compute.reading.tables.evidence import Candidate, View
from largesse.compute.reading.tables.proposals import (
    grids,
    groups,
    layers,
    lines,
    lists,
    stacked,
    ties,
)
from largesse.compute.reading.tables.proposals.gaps import with_gaps_explained
from largesse.compute.reading.tables.reading import GRIDS, Fixed, Span, TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted, quoted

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
    if fixed.shape is None and not (fixed.projects or table.listed):
        found = sorted([*found, *_groups(table, found[0], fixed)], key=lambda each: -each.score)
    found = [each for each in found if each.score > found[0].score - _WITHIN_REACH]
    found = [variant for each in found for variant in with_gaps_explained(table, each, fixed)]
    found = [_minding_unused_names(table, each) for each in found]
    if fixed.roles or fixed.shape or fixed.projects:
        found = [replace(each, doubt=None) for each in found]
    best: dict[TableReading, Candidate] = {}
    for candidate in sorted(found, key=lambda candidate: -candidate.score):
        best.setdefault(candidate.reading, candidate)
    return list(best.values())


def contenders(candidates: Sequence[Candidate]) -> list[Candidate]:
    return [each for each in candidates if each.score > candidates[0].score - MARGIN]


def _groups(table: Table, best: Candidate, fixed: Fixed) -> Iterator[Candidate]:
    if best.reading.shape in ("edges", "adjacency") and groups.may_replace(best):
        span = best.reading.span
        view = View(frames.framed(table, span), span, best.reading.header, fixed)
        above = table.between(1, span[0] - 1).rows
        yield from groups.propose(view, best, above[-1][0] if above else "")


def _minding_unused_names(table: Table, candidate: Candidate) -> Candidate:
    """A reading that passes over column after column of its own nodes has missed the layout."""
    reading = candidate.reading
    if (
        candidate.doubt
        or reading.shape not in ("edges", "adjacency")
        or candidate.chosen_by_headings
    ):
        return candidate
    rows = frames.header_and_body(table, reading)[1].sample(300)
    used = reading.columns("source", "target")
    nodes = {
        row[i] for row in rows for i in used if i < len(row) and not is_value(row[i])
    } - MISSING
    unused = 0
    for index in reading.columns("ignored")[:100]:
        cells = [row[index] for row in rows if index < len(row) and row[index] not in MISSING]
        unused += len(cells) > 2 and sum(cell in nodes for cell in cells) > 0.4 * len(cells)
    doubt = f"The likeliest reading passes over {unused:,} columns that also name nodes."
    return replace(candidate, doubt=doubt) if unused > 1 else candidate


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
            yield candidate.plus(
                {"its first line gives its size": 6.0 if len(body.rows[0]) > 1 else 1.0}
            )
    # What a caption or a title is, only the fit of a matrix below it can tell.
    squarish = len(table.rows) <= 4 * table.width + 20
    if fixed.shape in (None, "matrix") and squarish and not grids.holds_lists(table):
        for line in {table.lines[0], *body.lines[1 : _MOST_CAPTIONS + 1]} - {usual[0]}:
            above = table.between(usual[0], line - 1).rows
            if all(map(_is_caption, above)):
                for candidate in _within(table, (line, None), fixed, only_matrix=True):
                    if not (above and _heads_columns(above[-1], candidate.reading)):
                        yield candidate.plus({"it starts at the top": -3.0})
    spans = [] if table.listed else stacked.blocks(table)
    for span in spans:
        others = [table.between(*other) for other in spans if other != span]
        for candidate in _within(table, span, fixed):
            yield stacked.beside(others, table, candidate)


def _starts_with_size(table: Table) -> bool:
    first = table.rows[0]
    lines = table.lines[-1] - table.lines[0]
    nodes = len(first) <= 2 < table.width and first[0] == str(lines) and first[-1].isdecimal()
    wider = sum(len(row) > 2 for row in table.rows[:100]) > min(len(table.rows), 100) / 4
    distinct_heads = len(set(table.column(0))) == len(table.rows) if nodes else False
    return frames.starts_with_counts(table) or (nodes and wider and not distinct_heads)


def _heads_columns(row: Row, reading: TableReading) -> bool:
    """Whether a row above a matrix without a header has a word or a year for each column."""
    cells = (row[i] for i in reading.columns("target") if i < len(row))
    tops = {cell for cell in cells if is_year(cell) or not is_value(cell)}
    return not reading.header and len(tops - {""}) == reading.roles.count("target")


def _is_caption(row: Row) -> bool:
    """Whether it holds words, or the numbers of the columns, and is no row of a matrix."""
    values = [cell for cell in row[:200] if is_value(cell)]
    numbering = len(set(values)) == len(values) > 2 and all(map(str.isdecimal, values))
    return numbering or not any(map(is_value, row[len(row) > 1 : 200]))


def _within(
    table: Table, span: Span, fixed: Fixed, *, only_matrix: bool = False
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
        yield from layers.with_restarting_ids(ties.propose(view), view)
    if fixed.shape in (None, "adjacency") and view.rows:
        yield from layers.with_restarting_ids(lists.propose(view), view)
    if fixed.shape in (None, "columns"):
        yield from lines.propose_columns(table, span, fixed)
    if fixed.shape == "lines" or (fixed.shape is None and not table.listed):
        yield from lines.propose(view)


def _padded(roles: tuple[str, ...], table: Table) -> tuple[str, ...]:
    return (*roles, *["ignored"] * (table.width - len(roles)))


def _why_none(table: Table, fixed: Fixed) -> str:
    size = f"{counted(len(table.rows), 'row')} and {counted(table.width, 'column')}"
    if fixed.shape == "matrix":
        return f"An adjacency matrix must be square and hold values, but this table has {size}."
    if fixed.shape == "two-mode":
        return "A table of people by events needs at least two columns of marks or numbers."
    if fixed.shape == "pairs":
        return "No column says which of the pairs are tied."
    if fixed.shape == "columns":
        return "The table has no header to say whose column is whose."
    return "The table has a header but no rows below it."
