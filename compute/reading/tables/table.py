"""Rows of trimmed cells, each with its line in the file."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import Self

from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Progress, no_progress

Row = tuple[str, ...]


@dataclass(frozen=True)
class Annex:
    """What a format says outside the cells of its table.

    `nodes` has ids in its first column. `defaults` fill empty cells, by heading.
    `by_line` has further columns, each of which loads its values by their lines in the file.
    """

    nodes: "Table | None" = None
    defaults: Mapping[str, str] = field(default_factory=dict)
    by_line: Mapping[str, Callable[[], Mapping[int, str]]] = field(default_factory=dict)
    mutual: bool = False


@dataclass(frozen=True)
class Table:
    """Rows of trimmed cells, the header included. A row ends at its last filled cell.

    `lines` holds each row's line in the file, and `comments` the comment lines above the first
    row. A sheet has no `separator`. `listed` says that the file is written as lists of neighbors.
    """

    rows: Sequence[Row]
    lines: Sequence[int]
    separator: str | None = None
    comments: tuple[str, ...] = ()
    listed: bool = False
    notes: tuple[str, ...] = ()
    annex: Annex = field(default_factory=Annex)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def column(self, index: int) -> list[str]:
        try:
            return list(map(itemgetter(index), self.rows))
        except IndexError:
            return [row[index] if index < len(row) else "" for row in self.rows]

    def below(self, count: int) -> Self:
        """The table without its first `count` rows."""
        return replace(self, rows=self.rows[count:], lines=self.lines[count:]) if count else self

    def between(self, first: int, last: int | None) -> Self:
        """The rows on those lines of the file."""
        start = bisect_left(self.lines, first)
        stop = len(self.lines) if last is None else bisect_right(self.lines, last)
        if (start, stop) == (0, len(self.lines)):
            return self
        return replace(self, rows=self.rows[start:stop], lines=self.lines[start:stop])

    def sample(self, count: int = 5000) -> Sequence[Row]:
        """Rows from all over the table, in order."""
        return self.rows[:: len(self.rows) // count + 1]


def trimmed(cells: Iterable[str]) -> Row:
    """The cells without padding, and without empty ones at the end."""
    row = tuple(map(str.strip, cells))
    if row and not row[-1]:
        row = row[: max((place for place, cell in enumerate(row, 1) if cell), default=0)]
    return row


def collect_rows(
    numbered_rows: Iterable[tuple[int, Row]], progress: Progress = no_progress
) -> Table:
    """A table of rows that are not empty, each given with its line."""
    rows: list[Row] = []
    lines = array("q")
    for line, row in numbered_rows:
        # The rule under the header of a Markdown or SQL table.
        if "--" in row[-1] and not "".join(row).strip("-:+"):
            continue
        # Qualtrics repeats its headings for its own use.
        if line < 5 and row[0].startswith('{"ImportId":'):
            continue
        rows.append(row)
        lines.append(line)
        if not len(rows) % 20_000:
            progress(f"Reading row {len(rows):,}", 0.1 + 0.5 * line / (line + 500_000))
    if not rows:
        raise ReadError("The file has no filled cells.")
    return Table(rows, lines)
