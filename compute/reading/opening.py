"""From a file's bytes to its ties or its table: unpack, decode, find the format, pick the part."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Any, cast

from largesse.compute.population.ties import Ties
from largesse.compute.reading.archives import unpack
from largesse.compute.reading.content import Content, Format, Member, Parts, UnpackedFile
from largesse.compute.reading.decoding import decode
from largesse.compute.reading.formats import FILE_FORMATS
from largesse.compute.reading.formats.own_tables import own_ties
from largesse.compute.reading.formats.refused import refuse_bytes, refuse_text
from largesse.compute.reading.formats.workspace_file import is_workspace, workspace_ties
from largesse.compute.reading.options import GUESS_EVERYTHING, ReadOptions
from largesse.compute.reading.packed_ties import workspace_rows
from largesse.compute.reading.results import Preview
from largesse.compute.reading.sizes import require_upload
from largesse.compute.reading.tables.early_count import require_few_ties
from largesse.compute.reading.tables.frames import below_titles, framed, skipped_notes
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.tables.text import split_table
from largesse.compute.reading.ties import stacked_ties
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import listed, quoted

_DEEPEST = 3
_MOST_PARTS = 200
# Opening each one goes through the whole file again.
_MOST_RELATIONS = 40
_LISTS_EXTENSIONS = (".adjlist", ".adjacency")


@dataclass(frozen=True)
class Opened:
    """How far a file has been opened. `file` is the innermost one reached."""

    content: Content
    file: Member
    preview: Preview = field(default_factory=Preview)
    notes: tuple[str, ...] = ()
    layers: int = 0

    def showing(self, **fields: Any) -> "Opened":
        return replace(self, preview=replace(self.preview, **fields))


def stages(
    data: bytes, filename: str, options: ReadOptions, progress: Progress = no_progress
) -> Iterator[Opened]:
    """The file after each step, so that a refused one still shows how far it was understood.

    The last one's content is `Ties` or a `Table`.
    """
    require_upload(len(data))
    file = Member(data, filename)
    opened = Opened(file, file)
    part_found = options.part is None
    while not isinstance(content := opened.content, Ties | Table):
        if isinstance(content, Parts) and _selects_among(content, options):
            parts = {name: cast(Ties, content.open(name)) for name in content.names}
            opened = replace(opened, content=stacked_ties(parts, content.kind))
        elif isinstance(content, Parts):
            part_found |= options.part in content.names
            chosen = options.part if options.part in content.names else content.likeliest
            yield (opened := _with_part(opened, content, str(chosen), options))
            opened = replace(opened, content=content.open(str(chosen)))
        else:
            yield (opened := replace(opened, file=content))
            opened = yield from _open_file(opened, options, progress)
    yield opened
    if not part_found:
        choices = f" Choose from {listed(opened.preview.parts)}." if opened.preview.parts else ""
        raise ReadError(f"The file has no part named {quoted(options.part)}.{choices}")


def open_file(data: bytes, filename: str = "", options: ReadOptions = GUESS_EVERYTHING) -> Opened:
    *_, opened = stages(data, filename, options)
    return opened


def open_table(data: bytes, filename: str = "", options: ReadOptions = GUESS_EVERYTHING) -> Table:
    """Any text table or sheet as trimmed rows with their line numbers, header included."""
    opened = open_file(data, filename, replace(options, format="edges"))
    if not isinstance(table := opened.content, Table):
        raise ReadError("The file is not a table. Save it as CSV.")
    span = options.span or below_titles(table)
    notes = (*opened.notes, *table.notes, *skipped_notes(table, span))
    return replace(framed(table, span), notes=notes)


def format_of(data: bytes) -> str | None:
    """The name of an unpacked file's format, or `None` for a table."""
    found = _binary_format(UnpackedFile(data))
    if found is None:
        refuse_bytes(UnpackedFile(data))
        found = _text_format(UnpackedFile(data, text=decode(data).text), only_tables=False)
    return None if found is None or found.tabular else found.name


def unpacked(data: bytes, filename: str = "", part: str | None = None) -> bytes:
    """The bytes inside any compression or archive."""
    require_upload(len(data))
    file = Member(data, filename)
    for _ in range(_DEEPEST):
        inner = None if _binary_format(UnpackedFile(file.data)) else unpack(file)
        if isinstance(inner, Parts):
            member = inner.open(part if part and part in inner.names else inner.likeliest)
            inner = member if isinstance(member, Member) else None
        if inner is None:
            break
        file = inner
    return file.data


def _selects_among(parts: Parts, options: ReadOptions) -> bool:
    is_open = parts.are_relations and options.part not in parts.names
    is_named = parts.kind in map(str.casefold, options.selecting_columns)
    return is_open and is_named and len(parts.names) <= _MOST_RELATIONS


def _with_part(opened: Opened, parts: Parts, chosen: str, options: ReadOptions) -> Opened:
    if len(parts.names) == 1:
        return opened
    if chosen != options.part:
        others = listed([name for name in parts.names if name != chosen])
        note = f"Read the {parts.kind} {quoted(chosen)}. The file's other parts are {others}."
        opened = replace(opened, notes=(*opened.notes, note))
    # Parts can nest, as a workbook's sheets do in an archive: offer every level's choices.
    return opened.showing(parts=(*opened.preview.parts, *parts.names)[:_MOST_PARTS], part=chosen)


def _binary_format(source: UnpackedFile) -> Format | None:
    return next((f for f in FILE_FORMATS.values() if f.binary and f.recognizes(source)), None)


def _open_file(
    opened: Opened, options: ReadOptions, progress: Progress
) -> Generator[Opened, None, Opened]:
    data, extension = opened.file.data, PureWindowsPath(opened.file.name).suffix.lower()
    if not data:
        raise ReadError("The file is empty.")
    source = UnpackedFile(data, extension, "", options.separator, progress)
    asked = FILE_FORMATS.get(options.format or "")
    found = _binary_format(source)
    if found and asked and asked != found:
        raise ReadError(f"The file's format is {found.title}, not {asked.title}.")
    if found is None:
        if (inner := unpack(opened.file)) is not None:
            if opened.layers == _DEEPEST:
                raise ReadError(
                    f"The file is packed more than {_DEEPEST} archives deep. Unpack it first."
                )
            return replace(opened, content=inner, layers=opened.layers + 1)
        refuse_bytes(source)
        if asked and asked.binary:
            raise ReadError(f"The file's format is not {asked.title}.")
        if options.format in (None, "json") and is_workspace(data):
            yield (opened := opened.showing(format="json"))
            return replace(opened, content=workspace_rows(data, options) or workspace_ties(data))
        if options == ReadOptions(options.weighted) and (own := own_ties(data)):
            roles = ("source", "target", "weight")[: 3 if own.weights else 2]
            opened = opened.showing(format="edges", encoding="utf-8", separator="comma")
            return replace(opened.showing(header=True, roles=roles), content=own)
        text, encoding, notes = decode(data, options.encoding)
        opened = replace(opened.showing(encoding=encoding), notes=(*opened.notes, *notes))
        source = replace(source, text=text)
        yield opened
        found = asked or _text_format(source, only_tables=options.format is not None)
    if found is None:
        # Options may leave ties out.
        if options == ReadOptions(options.weighted):
            require_few_ties(source.text)
        table = split_table(source.text, options.separator, progress)
        listing = replace(table, listed=True) if extension in _LISTS_EXTENSIONS else table
        return replace(opened, content=listing)
    yield (opened := opened if found.tabular else opened.showing(format=found.name))
    return replace(opened, content=found.read(source))


def _text_format(source: UnpackedFile, *, only_tables: bool) -> Format | None:
    """`None` is a plain table."""
    formats = [f for f in FILE_FORMATS.values() if not f.binary and (f.tabular or not only_tables)]
    if not only_tables:
        refuse_text(source)
    found = next((each for each in formats if each.recognizes(source)), None)
    return found or next((each for each in formats if each.resembles(source)), None)
