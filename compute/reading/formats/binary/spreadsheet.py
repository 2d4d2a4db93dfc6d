"""A sheet of an Excel or OpenDocument workbook as a table."""

import io
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import orjson

from largesse.compute.reading.archives import minding_damage, zip_names
from largesse.compute.reading.cells import without_invisibles
from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.sizes import require_unpacked, unpacked_allowance
from largesse.compute.reading.tables.frames import below_titles, framed
from largesse.compute.reading.tables.headings import names_both_ends
from largesse.compute.reading.tables.table import Row, Table, collect_rows, trimmed
from largesse.compute.reading.tables.text import unstacked
from largesse.compute.support.errors import ReadError
from largesse.compute.support.limits import MEGABYTE
from largesse.compute.support.wording import quoted

_PROGRAM = Path(__file__).with_name("sheet_process.py")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED, *_WORKBOOK_STREAMS = (
    f"{name}\0".encode("utf-16-le") for name in ("EncryptedPackage", "Workbook", "WORKBOOK", "Book")
)
# The record that opens an .xls workbook, followed by the one that holds its encryption keys.
_XLS_PASSWORD = re.compile(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0", re.DOTALL)
_TIES_SHEET = re.compile(r"edge|\bties?\b|link|matri|adjacen|network", re.IGNORECASE)
_NODES_SHEET = re.compile(r"(?i)nodes?( ?list)?|vertices|(node )?attributes|actors|elements|people")
_MOST_FAULTY_SHEETS = 3
_PASSWORD = "The workbook is protected by a password. Save a copy without one."


@dataclass(frozen=True)
class _Sheet:
    """`start` and `rows` stay JSON until they are needed. A sheet with a `fault` has neither."""

    name: str
    visible: bool
    start: bytes = b"[]"
    rows: bytes = b"[]"
    fault: str | None = None


def _read(source: UnpackedFile) -> Parts:
    size = _checked_size(source.data)
    source.progress("Reading the workbook", 0.05)
    sheets = {each.name: each for each in _sheets(source.data, size)}
    filled = [name for name, each in sheets.items() if each.fault or any(_rows(each.start))]
    if not filled:
        raise ReadError("The workbook has no filled cells.")

    def open_sheet(name: str) -> Table:
        if fault := sheets[name].fault:
            raise ReadError(fault)
        table = unstacked(collect_rows(_rows(sheets[name].rows), source.progress), source.separator)
        others = (sheets[other] for other in filled if other != name)
        nodes = next((x for x in others if _NODES_SHEET.fullmatch(x.name) and not x.fault), None)
        return (
            replace(table, annex=replace(table.annex, nodes=_node_table(nodes))) if nodes else table
        )

    return Parts("sheet", filled, max(filled, key=lambda name: _promise(sheets[name])), open_sheet)


def _node_table(sheet: _Sheet) -> Table | None:
    with suppress(ReadError):
        table = collect_rows(_rows(sheet.rows))
        table = framed(table, below_titles(table))
        return table if table.rows else None
    return None


def _promise(sheet: _Sheet) -> tuple[bool, ...]:
    start = [row for _, row in _rows(sheet.start)]
    return (
        sheet.visible,
        any(map(names_both_ends, start)),
        # A sheet that could not be read may well be the one, so a lesser one must not win.
        bool(sheet.fault) or sum(len(row) > 1 for row in start) > 1,
        bool(_TIES_SHEET.search(sheet.name)),
    )


def _rows(encoded: bytes) -> Iterator[tuple[int, Row]]:
    return (
        (line, row)
        for line, cells in orjson.loads(encoded)
        if (row := trimmed(map(without_invisibles, cells)))
    )


def _checked_size(data: bytes) -> int:
    """The unpacked size of a workbook that is safe to open."""
    if data.startswith(_COMPOUND_FILE):
        if _ENCRYPTED in data or _XLS_PASSWORD.search(data):
            raise ReadError(_PASSWORD)
        return len(data)
    with minding_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_unpacked(size := sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as stream:
                start = stream.read(4096)
            if member.filename.endswith("manifest.xml"):  # Older ones name a harmless DTD.
                if b"encryption-data" in start:
                    raise ReadError(_PASSWORD)
            elif member.filename.endswith(".xml") and b"<!DOCTYPE" in start:
                raise ReadError("The workbook declares XML entities, which are not read.")
    return size


def _sheets(data: bytes, size: int) -> list[_Sheet]:
    """A sheet that ends the process gets a fault, and a new process goes on after it."""
    sheets: list[_Sheet] = []
    memory = 500 * MEGABYTE + min(30 * size, 10 * unpacked_allowance())
    for _ in range(_MOST_FAULTY_SHEETS):
        bounds = len(sheets), memory, unpacked_allowance(), 30 + 2 * size // MEGABYTE
        command = [sys.executable, "-P", str(_PROGRAM), *map(str, bounds)]
        ended = subprocess.run(command, input=data, capture_output=True, check=False)
        lines = ended.stdout.split(b"\n")[:-1]
        if not lines:
            raise ReadError(_fault("The workbook", ended.stderr))
        listed = orjson.loads(lines[0])
        for start, rows in zip(lines[1::2], lines[2::2], strict=False):
            name, visible = listed[len(sheets)]
            sheets.append(_Sheet(name, visible, start, rows))
        if len(sheets) < len(listed):
            name, visible = listed[len(sheets)]
            fault = _fault(f"The sheet {quoted(name)}", ended.stderr)
            sheets.append(_Sheet(name, visible, fault=fault))
        if len(sheets) == len(listed):
            return sheets
    raise ReadError(fault)


def _fault(subject: str, complaint: bytes) -> str:
    if re.search(rb"memory allocation|MemoryError|Cell limit", complaint):
        return f"{subject} spans too many cells. Copy the table to a new workbook."
    if complaint.startswith(b"Timeout"):
        return f"{subject} takes too long to read. Save the table as CSV."
    return f"{subject} is damaged or cut short."


def _recognizes(source: UnpackedFile) -> bool:
    data = source.data
    if data.startswith(_COMPOUND_FILE):
        return any(name in data for name in (_ENCRYPTED, *_WORKBOOK_STREAMS))
    names = set(zip_names(data))
    if "mimetype" in names:
        with minding_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return b"opendocument.spreadsheet" in archive.open("mimetype").read(100)
    return bool(names & {"xl/workbook.xml", "xl/workbook.bin"})


FORMAT = Format("spreadsheet", "Spreadsheet", _read, _recognizes, binary=True, tabular=True)
