"""Matrix Market, including the copies whose banner or size line has been tampered with."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.text.blocks import (
    block_entries,
    entry_values,
    read_count,
    read_indices,
    triangle_coordinates,
)
from largesse.compute.reading.sizes import require_nodes
from largesse.compute.reading.tables.text import text_lines
from largesse.compute.reading.ties import matrix_ties, numbered, two_mode_labels
from largesse.compute.reading.weights import on_lines
from largesse.compute.support.errors import ReadError
from largesse.compute.support.limits import MIN_NODES
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import quoted

_COMMENTED_SIZE = re.compile(r"[%\s]+(\d+)\s+\1\s+(\d+)\s*")

Shape = tuple[int, int]


def _read(source: UnpackedFile) -> Ties:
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
        return _read_array(rows, lines, half, "skew-symmetric" in banner)

    notes = []
    first = rows[0].split()
    above = everything[lines[0] - 2] if lines[0] > 1 else ""
    commented = _COMMENTED_SIZE.fullmatch(above)
    if commented and first != [commented[1], commented[1], commented[2]]:
        notes.append(f"Took the size of the matrix from the comment on line {lines[0] - 1:,}.")
        shape, count = _read_size(above.replace("%", " ").split(), lines[0] - 1, 3, half)
    else:
        shape, count = _read_size(first, lines[0], 3, half)
        rows, lines = rows[1:], lines[1:]
    if len(rows) < count:
        raise ReadError(f"The file is cut short: it has {len(rows):,} of its {count:,} entries.")
    if len(rows) > count:
        notes.append(f"The file announces {count:,} entries; read all {len(rows):,} that it has.")
    ties = _read_coordinates(rows, lines, shape).noting(*notes)
    return replace(ties, directed=False, mutual=True) if half else ties


def _read_size(words: Sequence[str], line: int, expected: int, half: bool) -> tuple[Shape, int]:
    if len(words) != expected:
        raise ReadError(f"Line {line:,} should give the size of the matrix in {expected} numbers.")
    height, width, *rest = (read_count(word, line, "the size line") for word in words)
    size = f"{height:,} by {width:,}"
    if height != width and half:
        raise ReadError(f"A symmetric matrix must be square, not {size}.")
    if height != width and min(height, width) < MIN_NODES:
        raise ReadError(f"The matrix is {size}: neither square nor a table of two kinds of node.")
    return (height, width), sum(rest)


def _read_coordinates(rows: Sequence[str], lines: Sequence[int], shape: Shape) -> Ties:
    width = len(rows[0].split()) if rows else 2
    for line, row in zip(lines, rows, strict=True):
        if len(row.split()) != width or width not in (2, 3):
            raise ReadError(f"Line {line:,}: {quoted(row.strip())} is not a whole matrix entry.")
    words = " ".join(rows).split()
    base = 0 if "0" in words[::width] or "0" in words[1::width] else 1
    sources = read_indices(words[::width], lines, shape[0], base)
    targets = read_indices(words[1::width], lines, shape[1], base)
    values = entry_values(words[2::3], lines) if width == 3 else np.ones(len(rows))
    ties = _ties(shape, sources, targets, values, lines, base)
    return ties if base else ties.noting("Counted the nodes from 0, as the file does.")


def _read_array(rows: Sequence[str], lines: Sequence[int], half: bool, skew: bool) -> Ties:
    (height, width), _ = _read_size(rows[0].split(), lines[0], 2, half)
    require_nodes(max(height, width))
    # A skew-symmetric array leaves out its diagonal.
    lengths = np.arange(height, 0, -1) - skew if half else np.full(width, height)
    numbered_rows = zip(lines[1:], rows[1:], strict=True)
    positions, values, value_lines = block_entries(numbered_rows, int(lengths.sum()))
    if height != width and len(values) == height * width:
        raise ReadError(
            f"The matrix is {height:,} by {width:,} and has no zeros, so it holds measurements "
            "and not ties."
        )
    columns, offsets = triangle_coordinates(positions, lengths)
    sources = offsets + columns + skew if half else offsets
    return _ties((height, width), sources, columns, values, value_lines)


def _ties(
    shape: Shape,
    rows: Ints,
    columns: Ints,
    values: Floats,
    lines: Sequence[int] | Ints,
    base: int = 1,
) -> Ties:
    """A matrix that is not square ties one kind of node, its rows, to another."""
    height, width = shape
    if height == width:
        return matrix_ties(numbered(height, base), rows, columns, values, on_lines(lines))
    labels, _ = two_mode_labels(numbered(height, base), numbered(width, base))
    return matrix_ties(labels, rows, columns + height, values, on_lines(lines)).noting(
        f"The matrix is {height:,} by {width:,}, so its rows (A…) and its columns (B…) were taken "
        "as different nodes."
    )


def _recognizes(source: UnpackedFile) -> bool:
    return re.match(r"(?i)%+\s*MatrixMarket", source.start) is not None


def _resembles(source: UnpackedFile) -> bool:
    size_line = re.match(r"(\d+)[ \t]+\1[ \t]+\d+[ \t]*(\n|$)", source.body)
    return source.extension == ".mtx" and size_line is not None


FORMAT = Format("mtx", "Matrix Market", _read, _recognizes, _resembles)
