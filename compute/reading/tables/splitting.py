"""Finding a text table's separator and cutting its lines into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from largesse.compute.reading.cells import is_number
from largesse.compute.reading.tables.headings import names_both_ends
from largesse.compute.reading.tables.table import Row, trimmed
from largesse.compute.support.errors import ReadError

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}

# Rarer in names first: a file with semicolons on every line may well have commas too.
_DELIMITERS = ("tab", "semicolon", "pipe", "comma")
_HEADER_WITHIN = 5
_QUOTED = re.compile(r'"[^"]*"|\([^()]*\)')
_QUOTED_OVER_LINES = re.compile(r'(?<![^\n,;\t|])"(?:[^"]|""){0,2000}+"(?![^\n,;\t|])')
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\([^()]*\)(?!\S)|\S+)')
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?")


def guess_separator(sample: Sequence[str]) -> str:
    text = _QUOTED_OVER_LINES.sub("q", "\n".join(line[:5000] for line in sample))
    lines = [_QUOTED.sub("q", line).strip(" ") for line in text.split("\n")]
    counts = {name: sum(SEPARATORS[name] in line for line in lines) for name in _DELIMITERS}
    counts["tab"] = sum("\t" in line.strip() for line in lines)
    for line in sample[:_HEADER_WITHIN]:
        for name in _DELIMITERS:
            if 2 * counts[name] > len(lines) and names_both_ends(line.split(SEPARATORS[name])):
                return name
    # A title may hold another delimiter, so nearly the most lines is as good as the most.
    most = max(counts.values())
    best = next(name for name in _DELIMITERS if counts[name] >= max(most - 2, 0.6 * most))
    others = [line for line in lines if SEPARATORS[best] not in line]
    if not most or sum(len(line.split()) > 1 for line in others) > most:
        return "space"
    # A delimiter that is on every line beats one that skips lines, unless those are titles.
    skips = any(
        mark and not after for mark, after in pairwise(SEPARATORS[best] in x for x in lines)
    )
    uneven = best != "tab" and len({line.count(SEPARATORS[best]) for line in lines}) > 1
    for name in _DELIMITERS:
        steady = counts[name] == len(lines) and len({x.count(SEPARATORS[name]) for x in lines}) == 1
        if steady and (skips or (uneven and _stands_between_cells(SEPARATORS[name], lines))):
            return name
    if best == "tab" and _mixes_tabs_and_spaces(lines):
        return "space"
    if best == "comma" and all(_has_only_decimal_commas(line) for line in lines if "," in line):
        return "space"
    return best


def _stands_between_cells(mark: str, lines: Sequence[str]) -> bool:
    """Whether the mark is more than a decimal comma, or that of "Alder, Ada"."""
    between = re.compile(
        rf"(?<!\d){re.escape(mark)}(?! )|{re.escape(mark)}(?![\d ])|^\d+{re.escape(mark)}"
    )
    return sum(between.search(line) is not None for line in lines) > len(lines) / 2


def _mixes_tabs_and_spaces(lines: Sequence[str]) -> bool:
    body = lines[1:] or lines
    if not any(" " in cell.strip() for line in body for cell in line.split("\t")):
        return False
    if len({len(line.split()) for line in body}) > 1:
        return False
    return any("\t" not in line.strip() for line in body[1:-1]) or all(
        is_number(word) for line in body for word in line.split()
    )


def _has_only_decimal_commas(line: str) -> bool:
    words = line.split()
    return len(words) > 2 and all(_DECIMAL_COMMA.fullmatch(w) for w in words if "," in w)


def split_words(line: str) -> Row:
    """Words between spaces. Quotes, or the parentheses of a tuple, keep several together."""
    if '"' not in line and "(" not in line:
        return tuple(line.split())
    return tuple(bare or inner.replace('""', '"').strip() for inner, bare in _WORD.findall(line))


def split_lines(lines: Sequence[str], separator: str) -> Iterator[tuple[int, Row]]:
    """Each row that is not empty, with the number of its first line."""
    if separator == "space":
        for number, line in enumerate(lines, 1):
            if "#" in line:
                line = re.split(r"\s#(?:\s|$)", line, maxsplit=1)[0] if '"' not in line else line
            if row := split_words(line):
                yield number, row
        return
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=SEPARATORS[separator], skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            if cells and "\n" in cells[-1]:
                spanned = lines[number - 1 : reader.line_num]
                if sum(line.count('"') for line in spanned) % 2:
                    raise ReadError(f"Line {number:,} opens a quote that is never closed.")
            if row := trimmed(cells):
                yield number, row
            number = reader.line_num + 1
    except csv.Error as error:
        raise ReadError(
            f"Line {number:,} has an overlong cell, or opens a quote that is never closed."
        ) from error
