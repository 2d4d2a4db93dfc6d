"""A table's cells as columns of its ties, and what it says about their direction."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from largesse.compute.population.contents import names_relations
from largesse.compute.population.ties import Column, Role
from largesse.compute.reading.cells import MISSING, is_zero
from largesse.compute.reading.columns import columns_at, mutual_rows
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.names import Roster
from largesse.compute.reading.tables.reading import TableReading
from largesse.compute.reading.tables.table import Row, Table
from largesse.compute.support.types import Mask

# As many as a spreadsheet has. One line of commas could otherwise ask for millions.
_MOST_COLUMNS = 16_384
_MOST_CODES = 12
_ROLES: dict[str, Role] = {
    "source": "end",
    "target": "end",
    "members": "end",
    "weight": "weight",
    "time": "time",
    "relation": "relation",
}
_OUTSIDE_ROLES: dict[str, Role] = {"section": "relation", "weight": "weight"}
_SAYS_DIRECTED = re.compile(r"[#%\s]*(directed|asym)\b", re.IGNORECASE)
_SAYS_MUTUAL = re.compile(r"[#%\s]*undirected\b|%\s*(sym|bip)\b", re.IGNORECASE)


def table_columns(header: Row, body: Table, width: int) -> list[Column]:
    """Each column of the table, with a value for each of its rows."""
    names = [*header, *[""] * (width - len(header))][:_MOST_COLUMNS]
    return [
        Column(name, partial(_cells, body, index, body.annex.defaults.get(name)), index + 1)
        for index, name in enumerate(names)
    ]


def _cells(body: Table, index: int, default: str | None) -> list[str]:
    cells = body.column(index)
    return [cell or default for cell in cells] if default else cells


def row_columns(
    header: Row, body: Table, width: int, reading: TableReading, sources: Sequence[str]
) -> list[Column]:
    """With the sources as they were filled down, and what the format keeps outside the cells."""
    columns = table_columns(header, body, width)
    roles = dict(_ROLES)
    if reading.roles.count("tie") > 1:
        roles["tie"] = "answer"
    for index, role in enumerate(reading.roles[: len(columns)]):
        if role in roles and not _holds_relations(columns[index], role):
            columns[index] = replace(columns[index], role=roles[role])
    if reading.fill_down and sources and (source := reading.roles.index("source")) < len(columns):
        columns[source] = replace(columns[source], load=partial(list, sources))
    return columns + [
        Column(name, partial(_by_line, load, body.lines), role=_OUTSIDE_ROLES.get(name))
        for name, load in body.annex.by_line.items()
    ]


def with_sections(header: Row, body: Table, above: Sequence[Row]) -> Table:
    """Lists under titles of their own, one below another, get those as the column "section"."""
    if not above or len(above[-1]) > 1 or min(map(len, body.rows)) > 1:
        return body
    titles, title = {}, above[-1][0]
    for line, row, following in zip(body.lines, body.rows, [*body.rows[1:], ()], strict=True):
        is_set_off = following == header if header else line - 1 not in titles
        if len(row) == 1 and is_set_off:
            title = row[0]
        titles[line] = title
    if len(set(titles.values())) < 2:
        return body
    by_line = {**body.annex.by_line, "section": titles.copy}
    return replace(body, annex=replace(body.annex, by_line=by_line))


def _holds_relations(column: Column, role: str) -> bool:
    """Years pass for times, and the codes of relations for weights. The heading knows better."""
    if role not in ("time", "weight") or not names_relations(column.name):
        return False
    return role == "time" or len(set(column.load())) <= _MOST_CODES


def _by_line(load: Callable[[], Mapping[int, str]], lines: Sequence[int]) -> list[str | None]:
    return list(map(load().get, lines))


def nomination_columns(
    header: Row,
    body: Table,
    reading: TableReading,
    heads: Sequence[str],
    roster: Roster,
    counts: Sequence[int],
) -> tuple[Column, ...]:
    """The chooser's own cells for each of the `counts` of names in a row, and who asked what."""
    naming = {index + 1 for index in reading.columns("target", "list")}
    columns = row_columns(header, body, body.width, reading, heads)
    rows = np.repeat(np.arange(len(counts)), np.array(counts, np.int64))
    own = columns_at((each for each in columns if each.number not in naming), rows)
    if not any(header):
        return own
    titles = [header[number - 1] for number in naming if number <= len(header)]
    role: Role = "rank" if _are_one_question(titles) else "relation"
    load = partial(_questions, header, body, reading, roster)
    return (*own, Column("question", load, role=role))


def _are_one_question(titles: Sequence[str]) -> bool:
    """As "Friend 1" and "Friend 2" are, or "Friends" and the empty headings after it."""
    stems = {headings.stem(title) for title in titles if title}
    return len(stems) < 2 or all(re.fullmatch(r"(v|x|c|col(umn)?|unnamed)?\d+", x) for x in stems)


def _questions(header: Row, body: Table, reading: TableReading, roster: Roster) -> list[str]:
    blanks = MISSING | reading.no_one
    return [
        header[index] if index < len(header) else ""
        for row in body.rows
        for index, name in _names_with_columns(row, reading.roles, roster)
        if name not in blanks
    ]


def _names_with_columns(
    row: Row, roles: Sequence[str], roster: Roster
) -> Iterator[tuple[int, str]]:
    """In the order of `named_by_row`, which is spared the columns for the sake of speed."""
    cells = list(enumerate(zip(row, roles, strict=False)))
    yield from ((index, cell) for index, (cell, role) in cells if role == "target")
    for index, (cell, role) in cells:
        if role == "list" and cell not in MISSING:
            yield from ((index, name) for name in roster.names_in(cell))


def direction_of(header: Row, body: Table) -> tuple[bool, Mask | bool]:
    """Whether the table says that it is directed, and the rows that it says hold both ways."""
    directed = any(map(_SAYS_DIRECTED.match, body.comments))
    mutual = not directed and (body.annex.mutual or any(map(_SAYS_MUTUAL.match, body.comments)))
    words = [headings.plain(heading) for heading in header]
    if "type" in words:  # Gephi's column.
        cells = body.column(words.index("type"))
        kinds = {cell: cell.lower() for cell in set(cells)}
        directed |= "directed" in kinds.values()
        if undirected := {cell for cell in kinds if kinds[cell] == "undirected"}:
            marks = len(undirected) == len(kinds) or mutual_rows([c in undirected for c in cells])
            return directed, marks
    if "directed" in words:  # GDF's column.
        index = words.index("directed")
        cells = _cells(body, index, body.annex.defaults.get(header[index]))
        denials = set(filter(is_zero, set(cells)))
        return directed, mutual_rows([cell in denials for cell in cells])
    return directed, mutual
