"""Matrix Market, including the copies whose banner or size line has been tampered with."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compute.errors import ReadError
from compute.reading.content import Format, Source
from compute.reading.formats.text.blocks import (
    block_entries,
    entry_values,
    read_count,
    read_indices,
    triangle_coordinates,
)
from compute.reading.tables.text import text_lines
from compute.reading.ties import Ties, matrix_ties, numbered
from compute.reading.weights import on_lines
from compute.wording import quoted

_COMMENTED_SIZE = re.compile(r"[%\s]+(\d+)\s+\1\s+(\d+)\s*")


def _read(source: Source) -> Ties:
    text = source.text
    everything = text_lines(text)
    banner = text.lstrip()[:200].partition("\n")[0].lower().split() if "%" in text[:200] else []
    if "complex" in banner:
        raise ReadError("The matrix holds complex numbers, which cannot be weights.")
    lines = [
        number for number, row in enumerate(everything, 1) if row.lstrip()[:1] not in ("", "%", "#")
    ]
    if not lines:
        raise ReadError("The file is cut short: it has no matrix below its banner.")
    rows = [everything[number - 1] for number in lines]
    half = "symmetric" in banner or "skew-symmetric" in banner
    if "array" in banner:
        return _read_array(rows, lines, half)

    notes = []
    first = rows[0].split()
    above = everything[lines[0] - 2] if lines[0] > 1 else ""
    commented = _COMMENTED_SIZE.fullmatch(above)
    if commented and first != [commented[1], commented[1], commented[2]]:
        notes.append(f"Took the size of the matrix from the comment on line {lines[0] - 1:,}.")
        size, count = _read_size(above.replace("%", " ").split(), lines[0] - 1, 3)
    else:
        size, count = _read_size(first, lines[0], 3)
        rows, lines = rows[1:], lines[1:]
    if len(rows) < count:
        raise ReadError(f"The file is cut short: it has {len(rows):,} of its {count:,} entries.")
    if len(rows) > count:
        notes.append(f"The file announces {count:,} entries; read all {len(rows):,} that it has.")
    ties = _read_coordinates(rows, lines, numbered(size)).noting(*notes)
    return replace(ties, directed=False) if half else ties


def _read_size(words: Sequence[str], line: int, expected: int) -> tuple[int, int]:
    if len(words) != expected:
        raise ReadError(f"Line {line:,} should give the size of the matrix in {expected} numbers.")
    height, width, *rest = (read_count(word, line, "the size line") for word in words)
    if height != width:
        raise ReadError(f"An adjacency matrix must be square, not {height:,} by {width:,}.")
    return height, sum(rest)


def _read_coordinates(rows: Sequence[str], lines: Sequence[int], labels: list[str]) -> Ties:
    width = len(rows[0].split()) if rows else 2
    for line, row in zip(lines, rows, strict=True):
        if len(row.split()) != width or width not in (2, 3):
            raise ReadError(f"Line {line:,}: {quoted(row.strip())} is not a whole matrix entry.")
    words = " ".join(rows).split()
    sources, targets = words[::width], words[1::width]
    base, notes = 1, []
    if "0" in sources or "0" in targets:
        notes.append("Counted the nodes from 0, as the file does.")
        base, labels = 0, ["0", *labels[:-1]][: len(labels)]
    values = entry_values(words[2::3], lines) if width == 3 else np.ones(len(rows))
    return matrix_ties(
        labels,
        read_indices(sources, lines, len(labels), base),
        read_indices(targets, lines, len(labels), base),
        values,
        on_lines(lines),
    ).noting(*notes)


def _read_array(rows: Sequence[str], lines: Sequence[int], half: bool) -> Ties:
    size, _ = _read_size(rows[0].split(), lines[0], 2)
    labels = numbered(size)
    lengths = np.arange(size, 0, -1) if half else np.full(size, size)
    numbered_rows = zip(lines[1:], rows[1:], strict=True)
    positions, values, value_lines = block_entries(numbered_rows, int(lengths.sum()))
    columns, offsets = triangle_coordinates(positions, lengths)
    sources = offsets + columns if half else offsets
    return matrix_ties(labels, sources, columns, values, on_lines(value_lines))


def _recognizes(source: Source) -> bool:
    return re.match(r"(?i)%+\s*MatrixMarket", source.start) is not None


def _resembles(source: Source) -> bool:
    size_line = re.match(r"(\d+)[ \t]+\1[ \t]+\d+[ \t]*(\n|$)", source.body)
    return source.extension == ".mtx" and size_line is not None


FORMAT = Format("mtx", "Matrix Market", _read, _recognizes, _resembles)
