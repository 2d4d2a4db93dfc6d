"""Edge lists and contact lists: a row for each tie or meeting."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from compute.errors import ReadError
from compute.reading import headings
from compute.reading.attempt import PREVIEW_COLUMNS, Attempt, quoted
from compute.reading.cells import MISSING, is_number, is_value, present
from compute.reading.margins import is_total
from compute.reading.roles import guess_roles, konect_kind
from compute.reading.splitting import Row
from compute.reading.table import Table
from compute.reading.ties import Ties, checked_weights, named_ties, on_lines
from compute.wording import counted

_SAYS_DIRECTED = re.compile(r"[#%\s]*(directed|asym)\b", re.IGNORECASE)


def read_edges(header: Row, table: Table, attempt: Attempt) -> Ties:
    header, table = _with_cytoscape_ends(header, table, attempt)
    roles = attempt.options.columns or guess_roles(header, table, attempt)
    roles = (*roles, *["ignored"] * (max(table.width, len(header)) - len(roles)))
    shown = min(max(table.width, len(header)), PREVIEW_COLUMNS)
    attempt.show_rows(table.rows, header or [""] * shown)
    attempt.show(format="edges", roles=roles[:shown], has_weights="weight" in roles)
    for role in ("source", "target", "weight"):
        if role in roles and roles.index(role) >= max(table.width, len(header)):
            raise ReadError(
                f"The {role} should be in column {roles.index(role) + 1}, "
                f"but the table has {counted(table.width, 'column')}."
            )
    source, target = roles.index("source"), roles.index("target")
    if attempt.options.columns is None:
        _refuse_split_names(header, table, source)

    table = _complete_rows(header, table, source, target, attempt)
    sources, targets = table.column(source), table.column(target)
    _refuse_line_breaks(table, sources, targets)
    if konect_kind(table) == "bip":
        attempt.note("The file numbers two kinds of node separately; they are named A… and B….")
        sources, targets = ["A" + name for name in sources], ["B" + name for name in targets]
    elif attempt.options.columns is None:
        _refuse_node_table(header, sources, targets)

    values = None
    if "weight" in roles:
        cells = table.column(roles.index("weight"))
        values = checked_weights(cells, on_lines(table.lines), attempt)
        if (values == 0).any() and (unknown := int(np.isnan(values).sum())):
            # Where 0 marks the absent ties, a row alone is no evidence of one.
            attempt.note(f"Counted {counted(unknown, 'row')} without a value as 0.")
            values = np.where(np.isnan(values), 0.0, values)
    elif "time" in roles:
        attempt.show(has_weights=True)
        if attempt.options.weighted:
            attempt.note("Each tie weighs as much as its number of contacts.")
            values = np.ones(len(sources))
    return named_ties(sources, targets, values, directed=_is_directed(header, table))


def _with_cytoscape_ends(header: Row, table: Table, attempt: Attempt) -> tuple[Row, Table]:
    """Cytoscape's edge table has the ends only inside each edge's name: "a (pp) b"."""
    if "name" not in header or "interaction" not in header or headings.named_ends(header):
        return header, table
    names, kinds = (table.column(header.index(word)) for word in ("name", "interaction"))
    ends = [name.split(f" ({kind}) ") for name, kind in zip(names, kinds, strict=True)]
    if any(len(pair) != 2 for pair in ends):
        return header, table
    attempt.note('Took the source and the target from the column "name".')
    rows = [(*pair, *row) for pair, row in zip(ends, table.rows, strict=True)]
    return ("source", "target", *header), replace(table, rows=rows)


def _complete_rows(header: Row, table: Table, source: int, target: int, attempt: Attempt) -> Table:
    ends = zip(table.column(source), table.column(target), strict=True)
    keep = [one not in MISSING and other not in MISSING for one, other in ends]
    if gaps := keep.count(False):
        line = table.lines[keep.index(False)]
        if gaps == len(keep):
            raise ReadError(f"Line {line:,} lacks a source or a target, and so do all the others.")
        where = f"line {line:,}" if gaps == 1 else f"the first on line {line:,}"
        attempt.note(f"Skipped {counted(gaps, 'row')} without two names ({where}).")
    if header and header in table.rows:
        attempt.note("Skipped repeats of the header.")
        keep = [kept and row != header for kept, row in zip(keep, table.rows, strict=True)]
    last = table.rows[-1]
    if keep[-1] and is_total(last[source]) and sum(last[source] in row for row in table.rows) == 1:
        attempt.note(f"Skipped line {table.lines[-1]:,} as a total.")
        keep[-1] = False
    if all(keep):
        return table
    rows, lines = list(compress(table.rows, keep)), list(compress(table.lines, keep))
    return replace(table, rows=rows, lines=lines)


def _refuse_split_names(header: Row, table: Table, source: int) -> None:
    """A separator inside a name or number shifts the cells after it, making up nodes."""
    widths = Counter(map(len, table.rows))
    widths.pop(1, None)
    if len(widths) < 2 or table.separator is None:
        return
    spaced = table.separator == "space"
    usual = len(header) or (min(widths) if spaced else widths.most_common(1)[0][0])
    if spaced and all(is_number(row[source]) for row in table.rows[:-3] if len(row) > source):
        return
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) <= usual or (not header and all(map(is_value, row[2:]))):
            continue
        if spaced or header or usual == 2 or is_value(row[-1]):
            raise ReadError(
                f"Line {line:,} has {len(row)} cells where {usual} are expected. Put quotes around "
                f"cells that hold a {table.separator}, or set the Separator or Columns option."
            )


def _refuse_line_breaks(table: Table, sources: Sequence[str], targets: Sequence[str]) -> None:
    if table.separator is None:
        return
    for names in (sources, targets):
        if "\n" in "".join(names):
            row = next(row for row, name in enumerate(names) if "\n" in name)
            raise ReadError(
                f"Line {table.lines[row]:,}: the name {quoted(names[row])} runs over several "
                "lines. Look for a stray quote."
            )


def _refuse_node_table(header: Row, sources: Sequence[str], targets: Sequence[str]) -> None:
    """Ids beside their groups would otherwise pass for a handful of stars."""
    ids = set(sources)
    if len(sources) < 4 or len(ids) < len(sources) or headings.named_ends(header):
        return
    groups = present(targets)
    words = set(map(headings.plain, header))
    headed_so = "id" in words and bool(words & {"name", "label"}) and not groups <= ids
    if headed_so or (len(groups) > 1 and ids.isdisjoint(groups)):
        raise ReadError(
            "This looks like a table of nodes and their groups, not of ties. "
            "If it does list ties, mark the source and the target with the Columns option."
        )


def _is_directed(header: Row, table: Table) -> bool:
    if any(map(_SAYS_DIRECTED.match, table.comments)):
        return True
    words = [headings.plain(heading) for heading in header]
    if "type" not in words:
        return False
    return any(kind.lower() == "directed" for kind in set(table.column(words.index("type"))))
