"""Adjacency and nomination lists: a row for each node, followed by those it names."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from compute.reading import headings
from compute.reading.attempt import Attempt, listed
from compute.reading.cells import MISSING, is_moment, is_number, is_whole, present
from compute.reading.sizes import require_records
from compute.reading.splitting import Row
from compute.reading.table import Table
from compute.reading.ties import Ties, named_ties
from compute.wording import counted

_MOST_COLUMNS = 30
_INNER_SEPARATOR = re.compile(r"[,;|\n]")


def looks_like_lists(header: Row, table: Table) -> bool:
    if _lists_in_cells(table):
        return True
    if headings.named_ends(header):
        return False
    if columns := headings.nomination_columns(header):
        return len(columns) > 2 or _has_column_of_choosers(header, table, columns)
    if table.width == 2 or (header and not header[0]):
        return False
    if any(map(headings.is_familiar, header)) or (0, 1) in headings.paired_headings(header):
        return False
    heads = table.column(0)
    rows = table.sample()
    if all(is_moment(row[0]) for row in rows):
        return False
    later = [cell for row in rows for cell in row[2:] if cell not in MISSING and cell != "0"]
    numeric = all(is_number(row[0]) for row in rows)
    if not later or (numeric and not all(map(is_whole, later))):
        return False
    distinct_heads = set(heads)
    widths = {len(row) for row in rows}
    if len(distinct_heads) < (0.9 if len(widths) < 4 else 0.5) * len(heads):
        return False
    known = distinct_heads.union(row[1] for row in rows if len(row) > 1)
    share_known = sum(cell in known for cell in later) / len(later)
    if not numeric:
        return share_known >= 0.5 or (len(widths) > 2 and not any(map(is_number, later)))
    if len(widths) > 1:
        return share_known >= 0.5 or len(widths) > 2
    # Three full columns of numbers are far more often `i j w` or `t i j` than two choices each.
    repeats = any(len(set(row)) < len(row) for row in rows if "0" not in row)
    in_heads = sum(cell in distinct_heads for cell in later) / len(later)
    return table.width > 3 and in_heads >= 0.9 and not repeats


def _has_column_of_choosers(header: Row, table: Table, columns: list[int]) -> bool:
    """Tells "name, friend 1, friend 2" from "partner 1, partner 2, place"."""
    named = present(table.column(columns[0]) + table.column(columns[1]))
    others = [index for index in range(min(len(header), _MOST_COLUMNS)) if index not in columns]
    return any(
        len(named.intersection(heads)) > len(named) / 2 and len(set(heads)) > 0.9 * len(heads)
        for heads in map(table.column, others)
    )


def _lists_in_cells(table: Table) -> tuple[int, int] | None:
    """Survey tools put all of a person's choices in one cell: the columns of both, if so."""
    rows = table.sample(1000)
    indices = range(min(table.width, _MOST_COLUMNS))
    names_of = cache(lambda index: set(table.column(index)))
    for lists in indices:
        cells = present(row[lists] for row in rows if lists < len(row))
        # Beside two columns of nodes, 1,5 is a weight.
        if table.width > 2 and all(map(is_number, cells)):
            continue
        crowded = [cell for cell in cells if _INNER_SEPARATOR.search(cell)]
        names = [name for cell in crowded for name in _names_in(cell)]
        # The lists of an edge list's third column say something about the tie.
        if not names or _follows_two_ends(rows, lists):
            continue
        for head in indices:
            heads = names_of(head)
            if heads.isdisjoint(crowded) and sum(name in heads for name in names) > len(names) / 2:
                return head, lists
    return None


def _follows_two_ends(rows: Sequence[Row], column: int) -> bool:
    before = [present(row[index] for row in rows if index < len(row)) for index in range(column)]
    return any(one & other for one, other in pairwise(before))


def _names_in(cell: str) -> list[str]:
    return [name.strip() for name in _INNER_SEPARATOR.split(cell)]


def read_lists(header: Row, table: Table, attempt: Attempt) -> Ties:
    attempt.show(format="adjacency")
    if attempt.options.format is None:
        attempt.note("Read each row as a node followed by its neighbors.")
    if packed := _lists_in_cells(table):
        _note_ignored(header, packed, attempt)
        cells = zip(*map(table.column, packed), strict=True)
        table = replace(table, rows=[(head, *_names_in(names)) for head, names in cells])
    elif columns := headings.nomination_columns(header) or _columns_of_nodes(header, table):
        table = _only_nominations(header, table, columns, attempt)

    rows = [row for row in table.rows if row[0] not in MISSING and row != header]
    if nameless := len(table.rows) - len(rows):
        attempt.note(f"Skipped {counted(nameless, 'row')} without a node in the first column.")
    require_records(sum(map(len, rows)), "names")
    heads = [row[0] for row in rows]
    blanks = MISSING
    if not table.listed and "0" not in heads and any("0" in row for row in rows):
        attempt.note("Took 0 as no one.")
        blanks |= {"0"}
    sources = [row[0] for row in rows for cell in row[1:] if cell not in blanks]
    targets = [cell for row in rows for cell in row[1:] if cell not in blanks]
    ties = named_ties(sources, targets, lone=heads)
    if header:
        _note_outsiders(ties.labels, heads, attempt)
    return ties


def _columns_of_nodes(header: Row, table: Table) -> list[int]:
    """The columns that name nodes, if others beside them hold traits such as age or sex."""
    if not table.width <= len(header) <= _MOST_COLUMNS:
        return []
    heads = set(table.column(0))
    named = {index: present(table.column(index)) - {"0"} for index in range(1, len(header))}
    columns = [index for index, names in named.items() if not names or names & heads]
    return columns if len(columns) < len(named) else []


def _note_ignored(header: Row, used: Collection[int], attempt: Attempt) -> None:
    if ignored := [word for index, word in enumerate(header) if word and index not in used]:
        attempt.note(f"Ignored {counted(len(ignored), 'other column')}: {listed(ignored)}.")


def _only_nominations(header: Row, table: Table, columns: list[int], attempt: Attempt) -> Table:
    named = present(cell for row in table.sample() for cell in row[columns[0] : columns[-1] + 1])
    others = sorted(set(range(len(header))).difference(columns))
    head = max(
        others[:_MOST_COLUMNS], key=lambda index: len(named.intersection(table.column(index)))
    )
    chosen = set(columns)
    _note_ignored(header, {head, *chosen}, attempt)
    rows = [
        (name, *(cell for index, cell in enumerate(row) if index in chosen))
        for name, row in zip(table.column(head), table.rows, strict=True)
    ]
    return replace(table, rows=rows)


def _note_outsiders(labels: Sequence[str], heads: Sequence[str], attempt: Attempt) -> None:
    """A survey's code for "refused" or "someone outside" would otherwise become a quiet hub."""
    if outsiders := sorted(set(labels) - set(heads)):
        attempt.note(
            f"Kept {counted(len(outsiders), 'name')} without a row of their own: "
            f"{listed(outsiders)}."
        )
