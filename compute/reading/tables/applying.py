"""A reading applied to a table. Nothing is guessed here."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from largesse.compute.population.remarks import MUCH
from largesse.compute.population.ties import Ties, Weights
from largesse.compute.reading.cells import MISSING, as_id, is_zero
from largesse.compute.reading.columns import mutual_rows
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.applying_grids import grid_ties
from largesse.compute.reading.tables.frames import header_and_body
from largesse.compute.reading.tables.members import member_ties
from largesse.compute.reading.tables.names import Roster
from largesse.compute.reading.tables.reading import GRIDS, TableReading
from largesse.compute.reading.tables.table import Row, Table, trimmed
from largesse.compute.reading.tables.tie_columns import (
    direction_of,
    nomination_columns,
    row_columns,
    with_sections,
)
from largesse.compute.reading.ties import named_ties, numbered
from largesse.compute.reading.weights import on_lines, weights_in
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted, listed

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")


def apply_reading(table: Table, reading: TableReading) -> Ties:
    header, body = header_and_body(table, reading)
    if not body.rows:
        raise ReadError("The table has a header but no rows below it.")
    if reading.shape in GRIDS:
        return grid_ties(header, body, reading)
    for role in ("source", "target", "weight", "tie", "members", "prefix"):
        if (column := reading.column(role) or 0) >= max(body.width, len(header)):
            raise ReadError(
                f"The {role} should be in column {column + 1}, "
                f"but the table has {counted(body.width, 'column')}."
            )
    if "members" in reading.roles:
        return member_ties(header, body, reading)
    if reading.shape == "lines":
        return _line_ties(body, reading)
    if reading.shape == "columns":
        return _column_ties(header, body, reading)
    if reading.shape == "adjacency":
        return _list_ties(header, body, reading)
    above = table.between(1, reading.span[0] - 1).rows
    return _row_ties(header, with_sections(header, body, above), reading)


def konect_kind(table: Table) -> str | None:
    """KONECT's first line says "sym", "asym" (directed) or "bip" (two kinds of node)."""
    found = _KONECT.match(table.comments[0]) if table.comments else None
    return found[1] if found else None


def _sources(body: Table, reading: TableReading) -> list[str]:
    names = body.column(reading.roles.index("source"))
    if reading.fill_down:
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
    return names


def _only(body: Table, keep: Sequence[bool]) -> Table:
    return replace(
        body, rows=list(compress(body.rows, keep)), lines=list(compress(body.lines, keep))
    )


def _prefixed(prefixes: Sequence[str], names: Sequence[str]) -> list[str]:
    pairs = zip(prefixes, names, strict=True)
    return [f"{prefix}-{as_id(name)}" for prefix, name in pairs]


def _much_of(count: int, body: Table, which: str) -> tuple[str, ...]:
    total = len(body.rows)
    return (f"{count:,} of its {total:,} rows, {which}",) if count >= MUCH * total else ()


def _row_ties(header: Row, body: Table, reading: TableReading) -> Ties:
    """A row for each tie, or for each pair."""
    sources, targets = _sources(body, reading), body.column(reading.roles.index("target"))
    blanks = MISSING | reading.no_one if reading.shape == "edges" else MISSING
    keep = [a not in blanks and b not in blanks for a, b in zip(sources, targets, strict=True)]
    # A row that names no one, or only opens a block, loses nothing.
    lost = 0 if reading.no_one or reading.fill_down else keep.count(False)
    notes, left_out = [], _much_of(lost, body, "which lack two names")
    if gaps := keep.count(False):
        line = body.lines[keep.index(False)]
        if gaps == len(keep):
            raise ReadError(f"Line {line:,} lacks a source or a target, and so do all the others.")
        where = f"line {line:,}" if gaps == 1 else f"the first on line {line:,}"
        notes.append(f"Skipped {counted(gaps, 'row')} without two names ({where}).")
    if header and header in body.rows:
        notes.append("Skipped repeats of the header.")
        keep = [kept and row != header for kept, row in zip(keep, body.rows, strict=True)]
    if keep[-1] and headings.is_total(sources[-1]) and (sources + targets).count(sources[-1]) == 1:
        notes.append(f"Skipped line {body.lines[-1]:,} as a total.")
        keep[-1] = False
    if prefixes := reading.columns("prefix"):
        sources = _prefixed(body.column(prefixes[0]), sources)
        targets = _prefixed(body.column(prefixes[-1]), targets)
    lone: list[str] = []
    answers = reading.columns("tie") or (
        reading.columns("weight") if reading.shape == "pairs" else []
    )
    if answers:
        lone = [*compress(sources, keep), *compress(targets, keep)]
        tied = _says_tie(body, answers, reading.no_one) & keep
        if refused := sum(keep) - int(tied.sum()):
            notes.append(f"Took {counted(refused, 'row')} as saying that there is no tie.")
        keep = tied.tolist()
    width = body.width
    if not all(keep):
        sources, targets = list(compress(sources, keep)), list(compress(targets, keep))
        body = _only(body, keep)
    columns = tuple(row_columns(header, body, width, reading, sources))
    if konect_kind(body) == "bip":
        notes.append("The file numbers two kinds of node separately; they are named A… and B….")
        sources, targets = ["A" + name for name in sources], ["B" + name for name in targets]
    weights = _weights(body, reading, notes)
    if weights and reading.shape == "edges":
        left_out += _much_of(int((weights.values == 0).sum()), body, "whose weight is 0")
    directed, mutual = direction_of(header, body)
    ties = named_ties(sources, targets, weights, lone=lone, directed=directed)
    return replace(ties, notes=tuple(notes), left_out=left_out, mutual=mutual, columns=columns)


def _says_tie(body: Table, columns: Sequence[int], no_tie: frozenset[str]) -> np.ndarray:
    tied = np.zeros(len(body.rows), bool)
    for cells in map(body.column, columns):
        yes = {cell for cell in set(cells) - MISSING - no_tie if not is_zero(cell)}
        tied |= np.fromiter(map(yes.__contains__, cells), bool, len(cells))
    return tied


def _weights(body: Table, reading: TableReading, notes: list[str]) -> Weights | None:
    if (column := reading.column("weight")) is None:
        contacts = ("Each tie weighs as much as its number of contacts.",)
        return Weights(np.ones(len(body.rows)), contacts) if "time" in reading.roles else None
    semicolons = body.separator == "semicolon"
    weights = weights_in(body.column(column), on_lines(body.lines), semicolons=semicolons)
    values = weights.values
    if (values == 0).any() and (unknown := int(np.isnan(values).sum())):
        # Where 0 marks the absent ties, a row alone is no evidence of one.
        notes.append(f"Counted {counted(unknown, 'row')} without a value as 0.")
        return replace(weights, values=np.where(np.isnan(values), 0.0, values))
    return weights


def named_by_row(
    rows: Sequence[Row], reading: TableReading, roster: Roster | None = None
) -> list[list[str]]:
    """The names in each row's targets and lists, with those that mean no one."""
    roles, width = reading.roles, len(reading.roles)
    named = []
    for row in rows:
        names = [c for c, role in zip(row, roles, strict=False) if role == "target" and c]
        if roster:
            lists = (row[i] for i in range(min(len(row), width)) if roles[i] == "list")
            names += [n for cell in lists if cell not in MISSING for n in roster.names_in(cell)]
        named.append([name for name in names if name not in MISSING])
    return named


def _list_ties(header: Row, body: Table, reading: TableReading) -> Ties:
    """A row for each node, followed by those it names."""
    heads = _sources(body, reading)
    blanks = MISSING | reading.no_one
    keep = [h not in blanks and row != header for h, row in zip(heads, body.rows, strict=True)]
    notes, left_out = [], _much_of(keep.count(False), body, "which do not say whose they are")
    if nameless := keep.count(False):
        notes.append(f"Skipped {counted(nameless, 'row')} without a source.")
        heads, body = list(compress(heads, keep)), _only(body, keep)
    require_records(sum(map(len, body.rows)), "names")
    roster = Roster(heads)
    named = named_by_row(body.rows, reading, roster if "list" in reading.roles else None)
    if reading.no_one:
        named = [[name for name in names if name not in blanks] for names in named]
    sources = [head for head, names in zip(heads, named, strict=True) for _ in names]
    targets = list(chain.from_iterable(named))
    require_records(len(targets), "names")
    # Only names typed into a survey are matched loosely. A program writes each one way.
    strangers = set(targets) - roster.names if header else set()
    if found := {name: known for name in sorted(strangers) if (known := roster.resolve(name))}:
        targets = [found.get(name, name) for name in targets]
        if typed := [name for name in found if name.removesuffix(".0") != found[name]]:
            notes.append(
                f"Matched {counted(len(typed), 'name')} to a row spelled a little differently, "
                f"such as {listed(typed[:1])} to {listed([found[typed[0]]])}."
            )
    # A survey's code for "refused" or "someone outside" would otherwise become a quiet hub.
    if outsiders := sorted(strangers.difference(found)):
        count = counted(len(outsiders), "name")
        notes.append(f"Kept {count} without a row of their own: {listed(outsiders)}.")
    columns = nomination_columns(header, body, reading, heads, roster, list(map(len, named)))
    if (prefix := reading.column("prefix")) is not None:
        units = body.column(prefix)
        repeated = [unit for unit, names in zip(units, named, strict=True) for _ in names]
        sources, targets = _prefixed(repeated, sources), _prefixed(repeated, targets)
        heads = _prefixed(units, heads)
    ties = named_ties(sources, targets, lone=heads)
    return replace(ties, notes=tuple(notes), left_out=left_out, columns=columns)


def _column_ties(header: Row, body: Table, reading: TableReading) -> Ties:
    """A column for each node, with those it names below it."""
    columns = [index for index in reading.columns("target") if index < len(header)]
    if not columns:
        raise ReadError("The table has no header to say whose column is whose.")
    rows = [trimmed([header[index], *body.column(index)]) or ("",) for index in columns]
    roles = ("source", *["target"] * len(body.rows))
    turned = replace(reading, shape="adjacency", roles=roles, fill_down=False)
    # The columns of the turned table are not the file's.
    return replace(_list_ties(("",), Table(rows, range(len(rows))), turned), columns=())


def line_numbers(body: Table, reading: TableReading, named: Sequence[Sequence[str]]) -> list[str]:
    """The node of each row, where an empty line is a node that names no one."""
    from_zero = "0" not in reading.no_one and any("0" in names for names in named)
    first = reading.span[0] + reading.header
    numbers = numbered(body.lines[-1] - first + 1, 0 if from_zero else 1)
    return [numbers[line - first] for line in body.lines]


def _line_ties(body: Table, reading: TableReading) -> Ties:
    require_records(sum(map(len, body.rows)), "names")
    named = named_by_row(body.rows, reading)
    heads = line_numbers(body, reading, named)
    pairs = [
        (head, name)
        for head, names in zip(heads, named, strict=True)
        for name in names
        if name not in reading.no_one
    ]
    both_ways = set(pairs)
    # A tie that both ends list is one tie, not one of double weight.
    pairs = [(a, b) for a, b in pairs if a <= b or (b, a) not in both_ways]
    ties = named_ties([a for a, _ in pairs], [b for _, b in pairs], lone=heads)
    return replace(ties, mutual=mutual_rows([(b, a) in both_ways for a, b in pairs]))
