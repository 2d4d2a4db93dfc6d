"""Text cut into a table, without its comments and empty lines."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import chain, islice

from largesse.compute.reading.cells import MISSING, is_number, without_invisibles
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.tables import dialects
from largesse.compute.reading.tables.headings import names_both_ends
from largesse.compute.reading.tables.splitting import SEPARATORS, guess_separator, split_lines
from largesse.compute.reading.tables.table import Annex, Row, Table, collect_rows
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import counted

_SAMPLE_LINES = 300
_LONGEST_LINE = 10_000_000
_MARKERS = ("#", "%", "//")
_SURE_COMMENT = re.compile(r"\s*(//|[#%](?:[\s#%!=*-]|$))")


def text_lines(text: str) -> list[str]:
    require_records(text.count("\n"), "lines")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > _LONGEST_LINE:
        raise ReadError(
            f"Line {lines.index(longest) + 1:,} is over {_LONGEST_LINE:,} characters long."
        )
    return lines


def split_table(text: str, asked: str | None = None, progress: Progress = no_progress) -> Table:
    """`asked` names the separator, if the user has chosen one."""
    return _with_quoted_lines_split(unstacked(_split(text, asked, progress), asked))


def unstacked(table: Table, separator: str | None = None) -> Table:
    """The table that was pasted into one column, or quoted line by line; any other unchanged."""
    if any(len(row) - row.count("") > 1 for row in table.rows):
        return table
    cells = [row[-1].replace("\n", " ") for row in table.rows]
    if not any(re.search(r"[\s,;|:>→↔–-]", cell) for cell in cells[:_SAMPLE_LINES]):
        return table
    lines = [""] * table.lines[-1]
    for line, cell in zip(table.lines, cells, strict=True):
        lines[line - 1] = cell
    inner = _split("\n".join(lines), separator, no_progress)
    return replace(inner, notes=(*table.notes, *inner.notes))


def _with_quoted_lines_split(table: Table) -> Table:
    """Saving a one-column sheet quotes only the lines that have quotes of their own."""
    mark = SEPARATORS.get(table.separator or "space")
    rows = table.rows
    if mark == " " or not any(len(r) == 1 and '"' in r[0] for r in rows[:_SAMPLE_LINES]):
        return table
    usual = Counter(map(len, rows)).most_common(1)[0][0]

    def split(row: Row) -> Row:
        if len(row) > 1 or row[0].count('"') % 2 or '"' not in row[0]:
            return row
        _, cells = next(split_lines(row, str(table.separator)), (0, row))
        return cells if len(cells) == usual else row

    return replace(table, rows=list(map(split, rows)))


def _split(text: str, asked: str | None, progress: Progress) -> Table:
    # macOS and Windows spell accents differently, and a table can be typed on both.
    if not text.isascii():
        text = without_invisibles(unicodedata.normalize("NFC", text))
    lines = text_lines(text)
    separator = asked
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
    # NetworkX stamps its adjacency lists with the command line and the time.
    listed = marked.get(1, "").startswith("# GMT ")
    notes = [] if listed else _restore_marked_rows(lines, marked, separator)
    first = next((index for index, line in enumerate(lines) if line.strip()), len(lines))
    comments = tuple(line for index, line in marked.items() if index < first)

    split_by, annex = "tab", Annex()
    if dialects.has_attribute_dicts(sample):
        lines, listed = dialects.without_attribute_dicts(lines, sample), False
        annex = Annex(by_line=dialects.attribute_columns(text))
    elif asked is None and dialects.has_heads(sample):
        lines, listed = dialects.without_heads(lines, sample), True
    elif asked is None and dialects.has_arrows(sample):
        lines = dialects.without_arrows(lines)
    else:
        split_by = separator
    table = collect_rows(split_lines(lines, split_by), progress)
    return replace(
        table, separator=split_by, comments=comments, listed=listed, notes=tuple(notes), annex=annex
    )


def _restore_marked_rows(lines: list[str], marked: dict[int, str], separator: str) -> list[str]:
    """Put back the lines whose # or % starts a name, such as a hashtag, and not a comment."""
    unsure = {index: line for index, line in marked.items() if not _SURE_COMMENT.match(line)}
    if not unsure:
        return []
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
    notes = []
    if restored:
        notes.append(f"Read {counted(restored, 'line')} starting with # or % as data.")
    if skipped:
        notes.append(f"Skipped {counted(skipped, 'row')} starting with # or % as commented out.")
    return notes
