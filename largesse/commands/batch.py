"""`largesse batch`: many networks at one start, with a row for each."""

import json
import os
import re
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import click
from tqdm import tqdm

from largesse.commands.batch_rows import COLUMNS, Row, row_for
from largesse.commands.batch_workers import rows_as_finished
from largesse.commands.output import check_output, without_infinity
from largesse.commands.reading_flags import options_in, reading_flags
from largesse.commands.solving_flags import solving_flags, take_request
from largesse.compute.exports.tables import csv_line
from largesse.compute.support.errors import LargesseError
from largesse.compute.support.wording import counted


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=Path)
@click.option("-o", "--output", type=Path, help="Write the table to this file, not to stdout.")
@click.option("--json", "as_json", is_flag=True, help="Write each row as one line of JSON.")
@click.option("--jobs", type=click.IntRange(1), help="Processes to use.  [default: one per core]")
@solving_flags
@reading_flags
def batch(
    paths: Sequence[Path],
    output: Path | None,
    as_json: bool,
    jobs: int | None,
    update: str,
    **options: Any,
) -> None:
    """Solve each FILE, or every file in a folder, and write a CSV table with a row for each."""
    request = take_request(options)
    reading, nodes = options_in(options)
    work = partial(row_for, reading=reading, nodes=nodes, request=request, update=update)
    files = [file for path in paths for file in _files_in(path, output)]
    if not files:
        raise LargesseError("There are no files in the folders given.")
    if output:
        check_output(output, *files, *filter(None, [options["nodes"]]))
    # A request to end should keep the finished rows, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _destination(output, as_json) as stream:
        table = _Table(stream, as_json)
        bar = tqdm(total=len(files), unit=" files", leave=False, disable=None)
        try:
            with bar, closing(rows_as_finished(work, files, jobs)) as rows:
                for place, row in rows:
                    with bar.external_write_mode():
                        table.add(place, row)
                    bar.update()
        finally:
            table.flush_rest()
            click.echo(table.summary(len(files)), err=True)
    if table.failed == len(files):
        sys.exit(2)


def _files_in(path: Path, output: Path | None) -> list[Path]:
    """A folder's files at any depth, with net2 before net10. Hidden ones are no networks."""
    if not path.is_dir():
        return [path]

    def order(file: Path) -> list[str]:
        return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), part) for part in file.parts]

    found = []
    for folder, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(folder, name) for name in names if not name.startswith(".")]
    return sorted((file for file in found if not _is_earlier_table(file, output)), key=order)


def _is_earlier_table(file: Path, output: Path | None) -> bool:
    if output is None or file.resolve() != output.resolve():
        return False
    with file.open("rb") as content:
        start = content.read(40).removeprefix(b"\xef\xbb\xbf")
    return start.startswith((",".join(COLUMNS[:4]).encode(), b'{"file":'))


@contextmanager
def _destination(output: Path | None, as_json: bool) -> Iterator[TextIO]:
    if output is None:
        yield sys.stdout
        return
    # Excel reads UTF-8 only behind a byte-order mark.
    encoding = "utf-8" if as_json else "utf-8-sig"
    with output.open("w", encoding=encoding, errors="replace", newline="") as stream:
        yield stream


class _Table:
    """Writes each row as soon as all before it are written, so that even a kill keeps most."""

    def __init__(self, stream: TextIO, as_json: bool) -> None:
        self._stream, self._as_json = stream, as_json
        self._waiting: dict[int, Row] = {}
        self.written = self.failed = 0
        if not as_json:
            self._line(csv_line(COLUMNS))

    def add(self, place: int, row: Row) -> None:
        self._waiting[place] = row
        while self.written in self._waiting:
            self._write(self._waiting.pop(self.written))

    def flush_rest(self) -> None:
        for place in sorted(self._waiting):
            self._write(self._waiting.pop(place))

    def summary(self, total: int) -> str:
        words = f"Solved {self.written - self.failed:,} of {counted(total, 'file')}."
        if self.failed:
            words += f" The column `error` says what is wrong with {self.failed:,}."
        if self.written < total:
            words += f" Stopped before the other {total - self.written:,}."
        return words

    def _write(self, row: Row) -> None:
        cells = {name: row.get(name) for name in COLUMNS}
        if self._as_json:
            self._line(json.dumps(without_infinity(cells), allow_nan=False) + "\n")
        else:
            self._line(csv_line(cells.values()))
        self.written += 1
        self.failed += bool(cells["error"])

    def _line(self, text: str) -> None:
        # The console adds its own carriage returns.
        self._stream.write(text.replace("\r\n", "\n") if self._stream is sys.stdout else text)
        self._stream.flush()
