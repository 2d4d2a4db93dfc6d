"""A program that turns a workbook's sheets into rows of text, within limits of time and memory.

calamine allocates the whole rectangle between a sheet's farthest cells, and aborts its process if
it cannot. So it gets a process of its own, which imports none of Largesse in order to start fast.

The workbook comes on stdin. Out go JSON lines: the sheets as [name, visible], and then for each
sheet from the first one asked for, its first rows and all its rows, as [row number, cells].
"""

import faulthandler
import io
import sys
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from xml.parsers import expat

import orjson
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# The top left and bottom right cells, as (row, column) from 0.
Merge = tuple[tuple[int, int], tuple[int, int]]

_FIRST_ROWS = 12


def _text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return str(value).upper() if isinstance(value, bool) else str(value)


def _rows(sheet: CalamineSheet, merges: Sequence[Merge]) -> Iterator[tuple[int, list[str]]]:
    top, left = sheet.start or (0, 0)
    grid = sheet.to_python()
    filled = [values.count("") < len(values) for values in grid]
    for (first, column), (last, _) in merges:
        if 0 <= first - top < len(grid) and 0 <= column - left < sheet.width:
            for values in grid[first - top + 1 : max(last - top + 1, 0)]:
                values[column - left] = grid[first - top][column - left]
    for index, values in enumerate(grid):
        if filled[index]:
            while values and values[-1] == "":
                values.pop()
            yield top + index + 1, [""] * left + list(map(_text, values))


def _opendocument_merges(data: bytes) -> dict[str, list[Merge]]:
    """calamine reports merged cells only for Excel's formats."""
    merges: dict[str, list[Merge]] = defaultdict(list)
    sheet, row, next_row, column = "", 0, 0, 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column

        def number(of: str) -> int:
            return int(attributes.get(f"table:number-{of}", 1))

        if tag == "table:table":
            sheet, next_row = attributes.get("table:name", ""), 0
        elif tag == "table:table-row":
            row, next_row, column = next_row, next_row + number("rows-repeated"), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if (height := number("rows-spanned")) > 1:
                merges[sheet].append(((row, column), (row + height - 1, column)))
            column += number("columns-repeated")

    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                content = archive.read("content.xml")
                parser = expat.ParserCreate()
                if b"rows-spanned" in content:
                    parser.StartElementHandler = enter
                # Parsed in any case, since calamine never finishes a sheet that is cut short.
                parser.Parse(content, True)
    return merges


def _confine(memory: int, seconds: int) -> None:
    faulthandler.dump_traceback_later(seconds, exit=True)
    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory)):
            with suppress(ValueError, OSError):  # A lower limit holds already.
                resource.setrlimit(kind, (most, most))


def _send(value: object) -> int:
    size = sys.stdout.buffer.write(orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE))
    sys.stdout.buffer.flush()
    return size


def main(first: int, memory: int, output: int, seconds: int) -> None:
    _confine(memory, seconds)
    data = sys.stdin.buffer.read()
    merges = _opendocument_merges(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    _send([(each.name, each.visible == SheetVisibleEnum.Visible) for each in sheets])
    for each in sheets[first:]:
        sheet = book.get_sheet_by_name(each.name)
        rows = list(_rows(sheet, sheet.merged_cell_ranges or merges[each.name]))
        if output < 0:
            raise MemoryError
        output -= _send(rows[:_FIRST_ROWS]) + _send(rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
