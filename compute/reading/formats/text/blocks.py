"""Counts, node numbers and runs of matrix values, as Pajek, DL and Matrix Market write them."""

from collections.abc import Iterable, Sequence

import numpy as np

from largesse.compute.reading.cells import MISSING, to_numbers
from largesse.compute.reading.sizes import record_allowance, require_records
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Floats, Ints
from largesse.compute.support.wording import quoted

_MOST_DIGITS = 18


def _whole(word: str) -> int:
    """The number in `word`, or -1."""
    return int(word) if word.isdecimal() and len(word) <= _MOST_DIGITS else -1


def read_count(word: str, line: int, subject: str) -> int:
    if (count := _whole(word)) < 0:
        raise ReadError(f"Line {line:,}: {subject} needs a count, not {quoted(word)}.")
    return count


def read_indices(words: Sequence[str], lines: Sequence[int], size: int, base: int = 1) -> Ints:
    """Node numbers that start at `base`, as positions that start at 0."""
    indices = np.fromiter(map(_whole, words), np.int64, len(words)) - base
    bad = np.flatnonzero((indices < 0) | (indices >= size))
    if len(bad):
        raise ReadError(
            f"Line {lines[bad[0]]:,}: {quoted(words[bad[0]])} is not a node number "
            f"from {base} to {size - 1 + base:,}."
        )
    return indices


def block_entries(
    numbered_rows: Iterable[tuple[int, str]], expected: int
) -> tuple[Ints, Floats, Ints]:
    """The position, value and line of each entry but 0 in a run of exactly `expected` numbers."""
    positions: list[int] = []
    cells: list[str] = []
    lines: list[int] = []
    count = line = 0
    allowance = record_allowance()
    for line, row in numbered_rows:
        words = row.split()
        filled = [index for index, word in enumerate(words) if word.strip("0.e+") or word == "."]
        positions += [count + index for index in filled]
        cells += [words[index] for index in filled]
        lines += [line] * len(filled)
        count += len(words)
        if count > expected:
            raise ReadError(f"Line {line:,}: the matrix has more than its {expected:,} values.")
        if len(cells) > allowance:
            require_records(len(cells), "matrix entries")
    if count < expected:
        raise ReadError(f"The matrix is cut short: it has {count:,} of its {expected:,} values.")
    values = entry_values(cells, lines)
    return np.array(positions, dtype=np.int64), values, np.array(lines, dtype=np.int64)


def entry_values(cells: Sequence[str], lines: Sequence[int]) -> Floats:
    """Matrix entries as numbers, with NaN for those that say they are missing."""
    values, _ = to_numbers(cells)
    for entry in np.flatnonzero(np.isnan(values)).tolist():
        if cells[entry] not in MISSING:
            raise ReadError(
                f"Line {lines[entry]:,}: the matrix entry {quoted(cells[entry])} is not a number."
            )
    return values


def triangle_coordinates(positions: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """The row of each position, and its place in that row, for rows of the given lengths."""
    starts = np.cumsum(lengths) - lengths
    rows = np.searchsorted(starts, positions, side="right") - 1
    return rows, positions - starts[rows]
