"""A sheet of an .xlsx workbook as a table."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from compute.errors import LargesseError, ReadError
from compute.reading.archives import zip_names
from compute.reading.content import Format, Parts, Source
from compute.reading.sizes import require_unpacked, unpacked_allowance
from compute.reading.tables.headings import names_both_ends
from compute.reading.tables.table import Row, Table, collect_rows, trimmed
from compute.reading.tables.text import unstacked

_MOST_ROWS = 1_048_576  # Excel's own limit.
_TIES_SHEET = re.compile(r"edge|\bties?\b|link|matri|adjacen|network", re.IGNORECASE)


@contextmanager
def _minding_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except LargesseError:
        raise
    except Exception as error:
        raise ReadError("The workbook is damaged or cut short.") from error


@_minding_damage()
def _read(source: Source) -> Parts:
    data = source.data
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

    @_minding_damage()
    def open_sheet(name: str) -> Table:
        return unstacked(collect_rows(_rows(sheets[name]), source.progress))

    return Parts("sheet", filled, max(filled, key=promise), open_sheet)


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


def _recognizes(source: Source) -> bool:
    return "xl/workbook.xml" in zip_names(source.data)


FORMAT = Format("spreadsheet", "Spreadsheet", _read, _recognizes, binary=True, tabular=True)
