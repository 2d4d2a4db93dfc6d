"""Whether a table has a header, and whether it is an edge list, a matrix or lists of neighbors."""

from itertools import chain

from compute.errors import ReadError
from compute.reading import headings
from compute.reading.adjacency import looks_like_lists, read_lists
from compute.reading.attempt import Attempt, listed, quoted
from compute.reading.cells import MISSING, is_moment, is_number, is_value, present
from compute.reading.edge_list import read_edges
from compute.reading.margins import without_margins
from compute.reading.matrix import find_layout, read_matrix, refuse_oblong
from compute.reading.roles import konect_kind
from compute.reading.splitting import Row, split_words
from compute.reading.table import Table
from compute.reading.ties import Ties

SHAPES = ("edges", "matrix", "adjacency")


def read_shaped(table: Table, extension: str, attempt: Attempt) -> Ties:
    options = attempt.options
    shape = options.format or ("edges" if options.columns or konect_kind(table) else None)
    attempt.show(format=shape or "edges")
    attempt.show_rows(table.rows)
    if table.width < 2:
        raise ReadError(
            f"Line {table.lines[0]:,} has only {quoted(table.rows[0][0])}, and no line has two "
            "columns. A tie needs two names with a comma, semicolon, tab or space between them."
        )
    if shape is None and (table.listed or extension in (".adjlist", ".adjacency")):
        shape = "adjacency"
    if shape in (None, "matrix"):
        square = table if options.header is False else without_margins(table, attempt)
        if layout := find_layout(square, options.header, insist=shape == "matrix"):
            return read_matrix(square, layout, attempt)
        if shape or not headings.nomination_columns(table.rows[0]):
            refuse_oblong(square, attempt, insist=shape == "matrix" or square is not table)

    if options.header is None and _starts_with_counts(table):
        attempt.note(
            f"Took line {table.lines[0]:,} as the numbers of nodes and ties. "
            "If it is a tie, turn the Header option off."
        )
        table = table.below(1)
    header, body = _split_header(table, attempt)
    attempt.show_rows(body.rows, header)
    if not body.rows:
        raise ReadError("The table has a header but no rows below it.")
    if shape == "adjacency" or (shape is None and looks_like_lists(header, body)):
        return read_lists(header, body, attempt)
    return read_edges(header, body, attempt)


def _starts_with_counts(table: Table) -> bool:
    """Textbook files and Matrix Market files without a banner open with their own size."""
    *sizes, ties = table.rows[0]
    if len(table.rows) < 6 or ties != str(len(table.rows) - 1) or len(set(sizes)) != 1:
        return False
    body = table.below(1)
    ids = {*body.column(0), *body.column(1)}
    if not all(cell.isdecimal() and len(cell) < 10 for cell in (sizes[0], *ids)):
        return False
    return max(len(ids), *map(int, ids)) <= int(sizes[0]) <= 2 * len(ids)


def _split_header(table: Table, attempt: Attempt) -> tuple[Row, Table]:
    first = table.rows[0]
    has_header = attempt.options.header
    if has_header is None:
        has_header = not table.listed and _starts_with_header(table)
        if has_header and not (headings.named_ends(first) or headings.nomination_columns(first)):
            attempt.note(f"Took line {table.lines[0]:,} as a header: {listed(first)}.")
    attempt.show(header=has_header)
    if not has_header:
        return _commented_header(table), table
    body = table.below(1)
    # R leaves out the heading of its column of row names.
    if all(len(row) == len(first) + 1 for row in body.sample()):
        names = body.column(0)
        if len(set(names)) == len(names) > 1 and all(map(is_number, names)):
            first = ("", *first)
    return first, body


def _starts_with_header(table: Table) -> bool:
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
    if not set(words).isdisjoint(others):
        return False
    # As data, names that never come up again would only be dropped as a component of their own.
    return len(words) == len(present(first)) and (
        len(body.rows) > 2 or any(map(headings.is_familiar, words))
    )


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
