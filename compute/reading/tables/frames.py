"""Where in a file a table may lie: below titles, above or below another, with a header or none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, takewhile

from largesse.compute.reading.cells import MISSING, is_moment, is_number, is_value, present
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.headings import names_both_ends
from largesse.compute.reading.tables.names import Roster, is_crowded
from largesse.compute.reading.tables.reading import GRIDS, Span, TableReading
from largesse.compute.reading.tables.splitting import split_words
from largesse.compute.reading.tables.table import Row, Table, trimmed
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted, quoted

_MOST_TITLES = 10
_MOST_HEADINGS = 3
_SAMPLE_LINES = 300


def framed(table: Table, span: Span) -> Table:
    """The rows on those lines, without empty columns on their left."""
    table = table.between(*span)
    if not table.rows:
        raise ReadError(f"There are no filled cells from line {span[0]:,} on.")
    if not any(row[0] for row in table.rows):
        margin = min(next((i for i, c in enumerate(row) if c), 0) for row in table.rows)
        table = replace(table, rows=[row[margin:] for row in table.rows])
    return _with_cytoscape_ends(_without_alignment_tabs(_unfolded(table)))


def header_and_body(table: Table, reading: TableReading) -> tuple[Row, Table]:
    return split_header(framed(table, reading.span), reading.header, grid=reading.shape in GRIDS)


def split_header(table: Table, has_header: bool, *, grid: bool = False) -> tuple[Row, Table]:
    if not has_header:
        return () if grid else _commented_header(table), table
    first, body = table.rows[0], table.below(1)
    # R leaves out the heading of its column of row names.
    if first[0] and body.rows and all(len(row) == len(first) + 1 for row in body.sample()):
        names = body.column(0)
        if len(set(names)) == len(names) > 1 and (grid or all(map(is_number, names))):
            return ("", *first), body
    if grid and first[0] and len(first) == len(body.rows) and set(first) == set(body.column(0)):
        return ("", *first), body
    return first, body


def below_titles(table: Table) -> Span:
    return table.lines[0 if table.listed else _count_titles(table)], None


def skipped_notes(table: Table, span: Span) -> list[str]:
    above = table.between(1, span[0] - 1).rows
    if span[1] is not None or len(above) > _MOST_TITLES:
        last = span[1] or table.lines[-1]
        return [f"Read the table on lines {span[0]:,} to {last:,}, and took no ties from the rest."]
    if not above:
        return []
    if all(cell.isdecimal() for cell in above[-1]) and len(above[-1]) <= 3:
        return [f"Took line {table.lines[len(above) - 1]:,} as the size of the network."]
    more = f" and {counted(len(above) - 1, 'more line')}" if len(above) > 1 else ""
    return [f"Skipped {quoted(' '.join(filter(None, above[0])))}{more} above the table as a title."]


def starts_with_counts(table: Table) -> bool:
    """Textbook files and Matrix Market files without a banner open with their own size."""
    *sizes, ties = table.rows[0]
    if len(table.rows) < 6 or ties != str(len(table.rows) - 1) or len(set(sizes)) != 1:
        return False
    body = table.below(1)
    ids = {*body.column(0), *body.column(1)}
    if not all(cell.isdecimal() and len(cell) < 10 for cell in (sizes[0], *ids)):
        return False
    return max(len(ids), *map(int, ids)) <= int(sizes[0]) <= 2 * len(ids)


def starts_with_header(table: Table) -> bool:
    if table.listed:
        return False
    first, body = table.rows[0], table.below(1)
    if ends := headings.named_ends(first):
        # Nodes can be called i and j too, but then they come up again in other company.
        letters = {first[end] for end in ends if len(first[end]) == 1}
        return not any(row != first and not letters.isdisjoint(row) for row in body.rows[:5000])
    if not body.rows:
        return False
    sample = body.sample()
    words = [cell for cell in first if cell not in MISSING and not _is_datum(cell)]
    columns = [
        present(row[index] for row in sample if index < len(row) and row != first)
        for index in range(min(len(first), 20))
    ]
    if not words:
        # pandas heads unnamed columns 0, 1, 2.
        if not first[0]:
            return first[1:] == tuple(map(str, range(len(first) - 1)))
        counting = first == tuple(map(str, range(len(first))))
        return counting and bool(columns[0]) and not any(map(is_number, columns[0]))
    # Two ids and then a word is a tie with a mistyped weight, which must be reported as such.
    if len(first) > 2 and all(map(is_number, first[:2])) and first[:2] != ("0", "1"):
        return False
    if sum(cell in column for cell, column in zip(first, columns, strict=False)) > 1:
        return False
    for cell, column in zip(first, columns, strict=False):
        if cell in words and column and all(map(_is_datum, column)) and cell == words[0]:
            return True
    others = chain.from_iterable(row for row in body.rows if row != first)
    if not set(words).isdisjoint(others) or _shares_listed_names(first, sample):
        return False
    # As data, names that never come up again would only be dropped as a component of their own.
    above = zip(first, columns, strict=False)
    fitting = any(_is_datum(cell) and any(map(_is_datum, column)) for cell, column in above)
    return not fitting and (len(body.rows) > 2 or any(map(headings.is_familiar, words)))


def _shares_listed_names(first: Row, below: Sequence[Row]) -> bool:
    """Whether the row's names come up again within cells that list several."""
    cells = {cell for row in below[:500] for cell in row[:30]}
    if not any(map(is_crowded, [*first, *cells])):
        return False
    roster = Roster(cells)
    names = {name for cell in cells for name in roster.names_in(cell)}
    return any(name in names for cell in first[:30] for name in roster.names_in(cell))


def _is_datum(cell: str) -> bool:
    return is_moment(cell) or (is_value(cell) and cell.lower() != "x")


def _commented_header(table: Table) -> Row:
    """SNAP and NumPy put their header in the last comment."""
    for comment in reversed(table.comments):
        text = comment.lstrip("#%/ \t")
        for words in (split_words(text.replace(",", " ").replace(";", " ")), text.split("\t")):
            if len(words) == table.width and headings.named_ends(words):
                return tuple(words)
    return ()


def _without_alignment_tabs(table: Table) -> Table:
    """People line columns up by typing several tabs after short names."""
    if table.separator != "tab" or not any("" in row[1:] for row in table.rows[:_SAMPLE_LINES]):
        return table
    packed = [tuple(filter(None, row)) for row in table.rows]
    widths = set(map(len, packed))
    if len(widths) > 1 or max(widths) > 4 or len(set(map(len, table.rows))) == 1:
        return table
    return replace(table, rows=packed) if table.rows[0][0] else table


def _count_titles(table: Table) -> int:
    rows = table.rows[:2000]
    times = Counter(chain.from_iterable(row[:200] for row in rows))
    usual_width = Counter(map(len, rows[1:] or rows)).most_common(1)[0][0]
    regular = all(len(row) == usual_width for row in rows[len(rows) // 2 : -1])
    distinct_heads = len({row[0] for row in rows}) == len(rows)

    def is_prose(row: Row) -> bool:
        row = row[:200]
        words = [cell for cell in row if cell not in MISSING and not is_value(cell)]
        return bool(words) and sum(times[word] > row.count(word) for word in words) <= len(row) // 4

    def is_title(row: Row, following: Row) -> bool:
        if not is_prose(row) or names_both_ends(row):
            return False
        filled = len(row) - row.count("")
        if filled > 1 and (_numbers_choices(row) or _shares_listed_names(row, rows[_MOST_TITLES:])):
            return False
        if filled == 1:
            return table.width > 1
        if names_both_ends(following) and is_prose(following):
            return True
        if table.separator == "space":
            labels_only = len(row) == usual_width - 1 and len(rows) - 1 <= len(row)
            # R's write.table has no heading for its row numbers.
            labels_only |= (
                len(row) == usual_width - 1 > 1 and following[0] == "1" and distinct_heads
            )
            return regular and len(row) != usual_width and not labels_only
        if filled >= len(following) or any(map(is_value, following)):
            return False
        return is_prose(following) or not following[0]

    for count, row in enumerate(rows[:_MOST_TITLES]):
        if not is_prose(row):
            break
        if names_both_ends(row):
            return count
    count = 0
    while count < min(_MOST_TITLES, len(rows) - 2) and is_title(rows[count], rows[count + 1]):
        count += 1
    return count + _count_upper_headings(rows[count:])


def _numbers_choices(row: Row) -> bool:
    return sum(headings.is_ranked(cell) and headings.is_nomination(cell) for cell in row[:20]) > 1


def _count_upper_headings(rows: Sequence[Row]) -> int:
    """Survey tools put a row of codes above the row of questions."""
    below = rows[_MOST_HEADINGS:50]
    typed = [
        index
        for index in range(min(len(rows[0]), 20))
        if len(below) > 2 and all(index < len(row) and _is_datum(row[index]) for row in below)
    ]
    names = set(chain.from_iterable(below)) - MISSING

    def is_heading(row: Row) -> bool:
        worded = all(
            i < len(row) and row[i] not in MISSING and not _is_datum(row[i]) for i in typed
        )
        return bool(typed) and worded and names.isdisjoint(row)

    return max(len(list(takewhile(is_heading, rows[:_MOST_HEADINGS]))) - 1, 0)


def _unfolded(table: Table) -> Table:
    """A long list is often printed in blocks side by side, each under the same headings."""
    header = table.rows[0]
    if header[0] in MISSING or is_value(header[0]) or header[0] not in header[2:]:
        return table
    width = header.index(header[0], 2)
    first, starts = trimmed(header[:width]), range(0, len(header), width)
    if len(set(first)) < 2 or any(trimmed(header[at : at + width]) != first for at in starts):
        return table
    body = table.below(1)
    blocks = zip(body.lines, body.rows, strict=True)
    parts = [
        (n, part) for n, row in blocks for at in starts if (part := trimmed(row[at : at + width]))
    ]
    rows, lines = zip((first, table.lines[0]), *((part, n) for n, part in parts), strict=True)
    return replace(table, rows=rows, lines=lines)


def _with_cytoscape_ends(table: Table) -> Table:
    """Cytoscape's edge table has the ends only inside each edge's name: "a (pp) b"."""
    header = table.rows[0]
    if "name" not in header or "interaction" not in header or names_both_ends(header):
        return table
    body = table.below(1)
    names, kinds = (body.column(header.index(word)) for word in ("name", "interaction"))
    ends = [name.split(f" ({kind}) ") for name, kind in zip(names, kinds, strict=True)]
    if any(len(pair) != 2 for pair in ends):
        return table
    rows = [
        (*pair, *row) for pair, row in zip([["source", "target"], *ends], table.rows, strict=True)
    ]
    return replace(table, rows=rows)
