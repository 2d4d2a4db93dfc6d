"""Refuses a matrix or neighbor lists with too many ties, before each cell becomes a string."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from largesse.compute.reading.tables.splitting import SEPARATORS, guess_separator
from largesse.compute.support.limits import limits
from largesse.compute.support.types import Ints

_SAMPLE_LINES = 200
# Rows of one length that are narrower may be a list of ties with many columns.
_WIDE = 200
# Smaller files are read as fast as they are counted, and reading finds the exact number.
_FEWEST_CELLS = 1_000_000


def cell_count(data: bytes) -> int:
    """Roughly, for any separator."""
    return max(data.count(mark.encode()) for mark in SEPARATORS.values())


def require_few_ties(text: str) -> None:
    """What it cannot be sure of is left to the reader."""
    most = max(limits().max_edges, _FEWEST_CELLS)
    if len(text) < 2 * most:
        return
    sample = list(islice(_lines(text), _SAMPLE_LINES))
    if len(sample) < 2:
        return
    mark = SEPARATORS[guess_separator(sample)]
    if text.count(mark) + text.count("\n") < most:
        return
    separator = None if mark == " " else mark
    rows = [line.split(separator) for line in sample[1:]]
    widths = set(map(len, rows))
    if len(widths) == 1 and abs(len(rows[0]) - sum(1 for _ in _lines(text))) <= 1:
        ties = _in_matrix(list(_lines(text)), separator, len(rows[0]))
    elif (len(widths) > len(rows) / 20 + 2 or min(widths) > _WIDE) and _are_lists(rows):
        ties = _in_lists(_lines(text), separator)
    else:
        return
    limits().require("max_edges", ties, f"The file has at least {ties:,} ties")


def _lines(text: str) -> Iterator[str]:
    return (line for found in re.finditer(r"(?m)^[^#%\n].*", text) if (line := found[0].rstrip()))


def _in_matrix(lines: list[str], separator: str | None, width: int) -> int:
    # The last rows and columns are numbers, whether or not there are names before them.
    size = min(len(lines), width) - 1
    try:
        cells = np.loadtxt(lines[-size:], "f4", None, separator, usecols=range(width - size, width))
    except ValueError:
        return 0
    tied = cells > 0
    return int(np.count_nonzero(tied | tied.T) - np.count_nonzero(tied.diagonal())) // 2


def _are_lists(rows: list[list[str]]) -> bool:
    """Each has its own first name, and hardly a name twice."""
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and sum(len(set(x)) for x in rows) > 0.9 * sum(map(len, rows))


def _in_lists(lines: Iterator[str], separator: str | None) -> int:
    numbers: dict[str, int] = defaultdict(count().__next__)
    pairs: list[Ints] = []
    blank = numbers[""]
    for line in lines:
        cells = line.split(separator)
        cells[0] = cells[0].rstrip(":")
        row = np.fromiter(map(numbers.__getitem__, map(str.strip, cells)), np.int64, len(cells))
        own, others = row[0], row[(row != row[0]) & (row != blank)]
        pairs.append(np.minimum(own, others) << 32 | np.maximum(own, others))
        if len(numbers) > limits().max_nodes:
            return 0
    joined = np.concatenate(pairs)
    joined.sort()
    return int(np.count_nonzero(joined[1:] != joined[:-1]))
