"""A sheet of an .xlsx workbook as a table."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from compute.errors import LargesseError, ReadError
from compute.reading.attempt import Attempt
from compute.reading.headings import names_both_ends
from compute.reading.sizes import require_unpacked, unpacked_allowance
from compute.reading.splitting import Row, guess_separator, trimmed
from compute.reading.table import Table, collect_rows, split_table, without_titles

_MOST_ROWS = 1_048_576  # Excel's own limit.
_TIES_SHEET = re.compile(r"edge|\bties?\b|link|matri|adjacen|network", re.IGNORECASE)


def read_sheet(data: bytes, attempt: Attempt) -> Table:
    with warnings.catch_warnings():
        # openpyxl warns about styles and extensions, none of which bear on the cells.
        warnings.simplefilter("ignore")
        table = collect_rows(_guarded_rows(data, attempt), attempt)
    if table.width == 1 and guess_separator(table.column(0)[:300]) != "space":
        # A CSV opened under another locale's separator lands whole in the first column.
        lines = [""] * table.lines[-1]
        for line, row in zip(table.lines, table.rows, strict=True):
            lines[line - 1] = row[0].replace("\n", " ")
        return split_table("\n".join(lines), attempt)
    return without_titles(table, attempt)


def _guarded_rows(data: bytes, attempt: Attempt) -> Iterator[tuple[int, Row]]:
    try:
        yield from _rows(_chosen_sheet(data, attempt))
    except LargesseError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers happen to raise.
        raise ReadError("The workbook is damaged or cut short.") from error


def _chosen_sheet(data: bytes, attempt: Attempt) -> Any:
    import openpyxl

    _require_harmless(data)
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    starts = {name: [row for _, row in islice(_rows(sheet), 12)] for name, sheet in sheets.items()}
    filled = [name for name in sheets if starts[name]]
    if not filled:
        raise ReadError("The workbook has no filled cells.")

    def promise(name: str) -> tuple[bool, ...]:
        return (
            sheets[name].sheet_state == "visible",
            any(map(names_both_ends, starts[name])),
            sum(len(row) > 1 for row in starts[name]) > 1,
            bool(_TIES_SHEET.search(name)),
        )

    return sheets[attempt.choose_part(filled, "sheet", max(filled, key=promise))]


def _require_harmless(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never yields more than a member declares, so the declared sizes are a bound.
        require_unpacked(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as stream:
                if b"<!DOCTYPE" in stream.read(4096) and member.filename.endswith(".xml"):
                    raise ReadError("The workbook declares XML entities, which are not read.")


def _rows(sheet: Any) -> Iterator[tuple[int, Row]]:
    # The size that a sheet declares is often wrong, and openpyxl would pad every row to it.
    sheet.reset_dimensions()
    cells_left = unpacked_allowance() // 4
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells_left -= len(values)
        if line > _MOST_ROWS or cells_left < 0:
            raise ReadError("The sheet spans too many cells. Copy the table to a new workbook.")
        if values.count(None) < len(values) and (row := trimmed(list(map(_text, values)))):
            yield line, row


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return unicodedata.normalize("NFC", str(value))
