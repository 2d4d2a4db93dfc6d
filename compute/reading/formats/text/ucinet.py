"""UCINET DL: matrices, edge lists and node lists, of one mode or two, one or several to a file."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.columns import with_weight_column
from largesse.compute.reading.content import Format, Parts, UnpackedFile, opens_with
from largesse.compute.reading.formats.declared import display_labels
from largesse.compute.reading.formats.text import endings
from largesse.compute.reading.formats.text.blocks import (
    block_entries,
    read_indices,
    triangle_coordinates,
)
from largesse.compute.reading.formats.text.ucinet_header import Header, read_header, words_of
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables.text import text_lines
from largesse.compute.reading.ties import (
    matrix_ties,
    named_ties,
    numbered,
    positions_of,
    two_mode_labels,
)
from largesse.compute.reading.weights import on_lines, optional_weights
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Ints
from largesse.compute.support.wording import quoted

_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
# Lists leave out nodes without ties, so a few unnamed ones say nothing.
_FEW_UNNAMED = 0.1

Rows = list[tuple[int, list[str]]]


def _read(source: UnpackedFile) -> Parts:
    text = source.text
    start = _DATA.search(text)
    if not start:
        raise ReadError('The DL file is cut short: it has no "data:" line.')
    header = read_header(text[: start.start()])
    first_line = text.count("\n", 0, start.end()) + 1
    numbered_lines = enumerate(text_lines(text[start.end() :]), first_line)
    rows = [(line, words) for line, row in numbered_lines if (words := words_of(row))]
    if not rows:
        raise ReadError('The DL file is cut short: it has nothing after "data:".')

    def open_matrix(name: str) -> Ties:
        chosen = header.matrices.index(name)
        if not header.shape.endswith("list"):
            return _read_matrix(header, rows, chosen)
        section = _section(rows, chosen)
        ties = with_weight_column(_read_lists(header, section))
        if not section or section[-1] is not rows[-1]:
            return ties
        return ties.noting(*_ending_notes(header, section, rows, ties, text))

    return Parts("matrix", header.matrices, header.matrices[0], open_matrix, are_relations=True)


def _labels(
    header: Header, rows: list[str], columns: list[str], two_mode: bool
) -> tuple[Sequence[str], list[str]]:
    def side(names: list[str], size: int) -> tuple[Sequence[str], list[str]]:
        return display_labels(numbered(len(names)), names) if names else (numbered(size), [])

    if not two_mode:
        return side(rows or columns, header.height)
    (left, left_notes), (top, top_notes) = side(rows, header.height), side(columns, header.width)
    labels, notes = two_mode_labels(left, top)
    return labels, [*left_notes, *top_notes, *notes]


def _section(rows: Rows, chosen: int) -> Rows:
    """A line with only ! separates one list from the next."""
    ends = [-1, *(i for i, (_, words) in enumerate(rows) if words == ["!"]), len(rows)]
    if chosen + 1 >= len(ends):
        raise ReadError(f"The DL file is cut short: it has no list number {chosen + 1}.")
    return rows[ends[chosen] + 1 : ends[chosen + 1]]


def _read_lists(header: Header, rows: Rows) -> Ties:
    pairs = header.shape == "edgelist"
    require_records(len(rows) if pairs else sum(len(words) for _, words in rows), "ties")
    sources, targets, lines = [], [], []
    for line, words in rows:
        if pairs and len(words) > 3:
            raise ReadError(f"Line {line:,} has more than two nodes and a weight.")
        for target in words[1:2] if pairs else words[1:]:
            sources.append(words[0])
            targets.append(target)
            lines.append(line)
    cells = [words[2] if len(words) > 2 else None for _, words in rows if len(words) > 1]
    weights = optional_weights(cells, on_lines(lines)) if pairs else None
    heads = [words[0] for _, words in rows]
    left, top = header.row_labels, header.column_labels
    if not header.two_mode and _lists_names(header, rows):
        return named_ties(sources, targets, weights, lone=heads)

    def side(
        words: list[str], known: list[str], size: int, embedded: bool
    ) -> tuple[list[str], Ints]:
        if not embedded and all(word.isdecimal() for word in words[:1]):
            return known, read_indices(words, lines, size)
        names = list(dict.fromkeys([*known, *words]))
        return names, positions_of(words, {name: node for node, name in enumerate(names)})

    left, first = side(sources, left, header.height, header.rows_embedded)
    top, second = side(targets, top, header.width, header.columns_embedded)
    labels, notes = _labels(header, left, top, bool(header.two_mode))
    offset = (len(left) or header.height) if header.two_mode else 0
    return Ties(
        labels, first, second + offset, weights, notes=tuple(notes), mutual=bool(header.two_mode)
    )


def _lists_names(header: Header, rows: Rows) -> bool:
    first = next((words[:2] for _, words in rows if len(words) > 1), [])
    return header.rows_embedded or header.columns_embedded or not all(map(str.isdecimal, first))


def _ending_notes(header: Header, rows: Rows, everything: Rows, ties: Ties, text: str) -> list[str]:
    """For the list that the file ends in."""
    if (lists := 1 + sum(words == ["!"] for _, words in everything)) < len(header.matrices):
        return endings.doubt(f"it has {lists:,} of its {len(header.matrices):,} lists")
    widths = [len(words) for _, words in rows] if header.shape == "edgelist" else []
    if notes := endings.last_line_notes(text, widths):
        return notes
    sizes = [header.height, header.width] if header.two_mode else [header.height]
    if _lists_names(header, rows):
        if len(ties.labels) >= (1 - _FEW_UNNAMED) * sum(sizes):
            return []
        return endings.doubt(f"it names only {len(ties.labels):,} of its {sum(sizes):,} nodes")
    # A node list that gives its last node a row of its own is whole, even if that row is empty.
    if header.shape == "nodelist" and rows[-1][1][0] == str(header.height):
        return []
    return endings.coverage_notes(ties.sources, ties.targets, sizes)


def _read_matrix(header: Header, rows: Rows, chosen: int) -> Ties:
    height, gap = header.height, int(not header.diagonal)
    if min(height, header.width) <= gap:
        raise ReadError("The DL matrix has no nodes to connect.")
    lengths = {
        "fullmatrix": np.full(height, header.width),
        "lowerhalf": np.arange(1, height + 1),
        "upperhalf": np.arange(height, 0, -1),
    }[header.shape] - gap
    rows = [row for row in rows if row[1] != ["!"]]
    left, top = header.row_labels, header.column_labels
    if header.rows_embedded or header.columns_embedded:
        left, top, rows = _without_embedded_labels(header, rows, lengths, chosen)
    each = int(lengths.sum())
    numbered_rows = ((line, " ".join(words)) for line, words in rows)
    positions, values, lines = block_entries(numbered_rows, each * len(header.matrices))
    mine = (positions >= chosen * each) & (positions < (chosen + 1) * each)
    sources, targets = triangle_coordinates(positions[mine] - chosen * each, lengths)
    if header.shape == "upperhalf":
        targets = targets + sources + gap
    elif header.shape == "fullmatrix":
        targets = targets + gap * (targets >= sources)
    two_mode = header.has_two_modes(left, top)
    labels, notes = _labels(header, left, top, two_mode)
    targets = targets + height * two_mode
    ties = matrix_ties(labels, sources, targets, values[mine], on_lines(lines[mine])).noting(*notes)
    return ties if header.shape == "fullmatrix" else replace(ties, directed=False, mutual=True)


def _without_embedded_labels(
    header: Header, rows: Rows, lengths: Ints, chosen: int
) -> tuple[list[str], list[str], Rows]:
    """The labels of rows and columns, and the values.

    Each matrix may start with its column labels, and each of its rows with its own.
    """
    words = [word for _, row in rows for word in row]
    lines = [line for line, row in rows for _ in row]
    on_left, on_top = _embedded_sides(header, len(words), int(lengths.sum()))
    left, top = header.row_labels, header.column_labels
    values: Rows = []
    at = 0
    for matrix in range(len(header.matrices)):
        above = words[at : at + header.width * on_top]
        at += len(above)
        starts = []
        for length in lengths.tolist():
            starts.append(at)
            at += on_left + length
            values.append((lines[min(starts[-1], len(lines) - 1)], words[at - length : at]))
        if matrix != chosen:
            continue
        left, top = [words[start] for start in starts] if on_left else left, above or top
        if on_left and on_top and not header.has_two_modes(left, top):
            for start, name in zip(starts, top, strict=True):
                if words[start].casefold() != name.casefold():
                    raise ReadError(
                        f"Line {lines[start]:,}: the row of {quoted(name)} should come here, "
                        f"not {quoted(words[start])}."
                    )
            left = top
    return left, top, values


def _embedded_sides(header: Header, words: int, values: int) -> tuple[bool, bool]:
    """Whether rows and columns have labels among the data. Programs misstate it, so count."""

    def needed(on_left: bool, on_top: bool) -> int:
        return (on_left * header.height + on_top * header.width + values) * len(header.matrices)

    stated = header.rows_embedded, header.columns_embedded
    for sides in (stated, (True, True), (not header.row_labels, not header.column_labels)):
        if needed(*sides) == words:
            return sides
    due = needed(*stated)
    fault = "cut short" if words < due else "too long"
    raise ReadError(f"The DL data is {fault}: it has {words:,} labels and values, not {due:,}.")


_OPENING = opens_with(
    r"dl[ \t]*(\n|$)|dl[\s,]+(n|nr|nc|nm|format)\s*(=|\s\s*\w+[\s\S]*?\bdata\s*:)"
)
FORMAT = Format("dl", "UCINET DL", _read, _OPENING)
