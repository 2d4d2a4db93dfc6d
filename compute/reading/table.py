"""The table layer: text cut into trimmed rows, without comments, titles or empty lines."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Self

from compute.errors import ReadError
from compute.reading import dialects
from compute.reading.attempt import Attempt, quoted
from compute.reading.cells import MISSING, is_number, is_value
from compute.reading.headings import names_both_ends
from compute.reading.records import SEPARATORS
from compute.reading.sizes import require_records
from compute.reading.splitting import Row, guess_separator, split_lines
from compute.wording import counted

_SAMPLE_LINES = 300
_LONGEST_LINE = 10_000_000
_MOST_TITLES = 10
_MARKERS = ("#", "%", "//")
_RULE = re.compile(r"[-:+]*")  # The line under the header of a Markdown or SQL table.
_SURE_COMMENT = re.compile(r"\s*(//|[#%](?:[\s#%!=*-]|$))")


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

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def below(self, count: int) -> Self:
        """The table without its first `count` rows."""
        return replace(self, rows=self.rows[count:], lines=self.lines[count:])

    def sample(self, count: int = 5000) -> Sequence[Row]:
        """Rows from all over the table, in order."""
        return self.rows[:: len(self.rows) // count + 1]


def text_lines(text: str) -> list[str]:
    require_records(text.count("\n"), "lines")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > _LONGEST_LINE:
        raise ReadError(
            f"Line {lines.index(longest) + 1:,} is over {_LONGEST_LINE:,} characters long."
        )
    return lines


def split_table(text: str, attempt: Attempt) -> Table:
    # macOS and Windows spell accents differently, and a table can be typed on both.
    lines = text_lines(text if text.isascii() else unicodedata.normalize("NFC", text))
    separator = attempt.options.separator
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        by_mark = {mark: name for name, mark in SEPARATORS.items()}
        separator, lines[0] = separator or by_mark.get(declared[1]), ""

    marked = {
        index: line for index, line in enumerate(lines) if line.lstrip(" ").startswith(_MARKERS)
    }
    for index in marked:
        lines[index] = ""
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    sample = sample or [line for line in marked.values() if not _SURE_COMMENT.match(line)]
    if not sample:
        raise ReadError("The file has nothing but comments.")
    separator = separator or guess_separator(sample[:_SAMPLE_LINES])
    attempt.show(separator=separator)
    # NetworkX stamps its adjacency lists with the command line and the time.
    listed = marked.get(1, "").startswith("# GMT ")
    if not listed:
        _restore_marked_rows(lines, marked, separator, attempt)
    first = next((index for index, line in enumerate(lines) if line.strip()), len(lines))
    comments = tuple(line for index, line in marked.items() if index < first)

    split_by = "tab"
    if dialects.has_attribute_dicts(sample):
        lines, listed = dialects.without_attribute_dicts(lines, sample), False
        attempt.show(separator=None)
    elif attempt.options.separator is None and dialects.has_heads(sample):
        lines, listed = dialects.without_heads(lines, sample), True
        attempt.show(separator=None)
    elif attempt.options.separator is None and dialects.has_arrows(sample):
        lines = dialects.without_arrows(lines)
        attempt.show(separator=None)
    else:
        split_by = separator
    table = collect_rows(split_lines(lines, split_by), attempt)
    return without_titles(
        replace(table, separator=split_by, comments=comments, listed=listed), attempt
    )


def _restore_marked_rows(
    lines: list[str], marked: dict[int, str], separator: str, attempt: Attempt
) -> None:
    """Put back the lines whose # or % starts a name, such as a hashtag, and not a comment."""
    unsure = {index: line for index, line in marked.items() if not _SURE_COMMENT.match(line)}
    if not unsure:
        return
    plain = list(islice(filter(str.strip, lines), 5000))
    rows = [row for _, row in split_lines([line.replace('"', "") for line in plain], separator)]
    names = set(chain.from_iterable(rows))
    widths = {len(row) for row in rows}
    numeric = bool(rows) and all(is_number(row[0]) for row in rows[1:] or rows)
    first_plain = next((index for index, line in enumerate(lines) if line.strip()), 0)
    restored = skipped = 0
    for index, line in unsure.items():
        _, row = next(split_lines([line.replace('"', "")], separator), (0, ("#",)))
        # The heading of a column of row numbers, or a missing name.
        if row[0] == "#" or row[0] in MISSING:
            lines[index] = line
        elif not widths or len(row) in widths:
            bare = (row[0].lstrip("#%"), *row[1:])
            prose = separator == "space" or index < first_plain
            related = not rows or any(cell in names or cell[:1] == "#" for cell in row[1:])
            if row[0] in names or (
                not (numeric or bare[0] in names or names_both_ends(bare))
                and (related or not prose)
            ):
                lines[index] = line
                restored += 1
            elif index > first_plain:
                skipped += 1
    if restored:
        attempt.note(f"Read {counted(restored, 'line')} starting with # or % as data.")
    if skipped:
        attempt.note(f"Skipped {counted(skipped, 'row')} starting with # or % as commented out.")


def collect_rows(numbered_rows: Iterable[tuple[int, Row]], attempt: Attempt) -> Table:
    rows: list[Row] = []
    lines = array("q")
    for line, row in numbered_rows:
        if "--" in row[-1] and all(map(_RULE.fullmatch, row)):
            continue
        rows.append(row)
        lines.append(line)
        if not len(rows) % 20_000:
            attempt.progress(f"Reading row {len(rows):,}", 0.1 + 0.5 * line / (line + 500_000))
    if not rows:
        raise ReadError("The file has no filled cells.")
    return Table(rows, lines)


def without_titles(table: Table, attempt: Attempt) -> Table:
    """The table from its header or first data row on, without empty columns on its left."""
    if titles := 0 if table.listed else _count_titles(table):
        title = quoted(" ".join(filter(None, table.rows[0])))
        more = f" and {counted(titles - 1, 'more line')}" if titles > 1 else ""
        attempt.note(f"Skipped {title}{more} above the table as a title.")
        table = table.below(titles)
    if not any(row[0] for row in table.rows):
        margin = min(next((i for i, c in enumerate(row) if c), 0) for row in table.rows)
        table = replace(table, rows=[row[margin:] for row in table.rows])
    return _without_alignment_tabs(table)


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
    return count
