"""Compressed files, and zip and tar archives, unpacked within the limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from largesse.compute.reading.content import Member, Parts
from largesse.compute.reading.sizes import require_unpacked, unpacked_allowance
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

BUNDLED_WORKSPACE = "workspace.largesse.json"
_MOST_MEMBERS = 10_000
_TAR_MARKS = (b"ustar\x0000", b"ustar  \x00")
_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
_CLUTTER = re.compile(
    r"(^|/)(__macosx/|\.[^./]|~\$|read_?me|licen[cs]e|copying|citation|thumbs\.db|desktop\.ini)"
    r"|\.(md|pdf|docx?|rtf|html?|png|jpe?g|gif|svg|py|r|m|bib)$",
    re.IGNORECASE,
)
_NETWORK_NAME = re.compile(
    r"edge|link|\bties?\b|tij|adj|(^|/)out\.|\.(graphml|gexf|gml|net|paj|dl|mtx|mat|cyjs|sif)$",
    re.IGNORECASE,
)
_SIDE_TABLE_NAME = re.compile(r"node|vert|meta|attr|label|(^|/)ent\.", re.IGNORECASE)


def unpack(file: Member) -> Member | Parts | None:
    """What is inside one layer of wrapping, or `None` if there is none."""
    data = file.data
    opener = next((use for magic, use in _STREAMS.items() if re.match(magic, data)), None)
    with minding_damage():
        if opener:
            with opener(io.BytesIO(data)) as stream:
                name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", file.name)
                return Member(_read_within_limit(stream), name)
        if is_zip(data):
            return _zip_members(zipfile.ZipFile(io.BytesIO(data)))
        if data[257:265] in _TAR_MARKS:
            return _tar_members(data)
    return None


def zip_names(data: bytes) -> list[str]:
    """The members of a zip archive, by which formats that are one know their files."""
    if not is_zip(data):
        return []
    with minding_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.namelist()


@contextmanager
def minding_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ReadError("The archive is damaged or cut short.") from error


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _read_within_limit(stream: Any) -> bytes:
    # Counted while reading, because the size that an archive declares can be false.
    allowance = unpacked_allowance()
    content = io.BytesIO()
    while content.tell() <= allowance and (block := stream.read(1 << 20)):
        content.write(block)
    require_unpacked(content.tell())
    return content.getvalue()


def _zip_members(archive: zipfile.ZipFile) -> Parts:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise ReadError("This kind of office document is not read. Save it as .xlsx or CSV.")

    def extract(name: str) -> bytes:
        if archive.getinfo(name).flag_bits & 1:
            raise ReadError(f"{quoted(name)} is protected by a password. Unpack it first.")
        with archive.open(name) as stream:
            return _read_within_limit(stream)

    return _members({entry.filename: entry.file_size for entry in archive.filelist}, extract)


def _tar_members(data: bytes) -> Parts:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        files = {entry.name: entry for entry in islice(archive, _MOST_MEMBERS) if entry.isfile()}

    def extract(name: str) -> bytes:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            return _read_within_limit(archive.extractfile(files[name]))

    return _members({name: entry.size for name, entry in files.items()}, extract)


def _members(sizes: dict[str, int], extract: Callable[[str], bytes]) -> Parts:
    names = [name for name, size in sizes.items() if size and not _CLUTTER.search(name)]
    if not names:
        raise ReadError("The archive holds no network file.")

    def promise(name: str) -> tuple[bool, bool, int]:
        base = PurePosixPath(name).name
        network, side_table = _NETWORK_NAME.search(base), _SIDE_TABLE_NAME.search(base)
        return bool(network), not side_table, sizes[name]

    def open_member(name: str) -> Member:
        require_unpacked(sizes[name])
        with minding_damage():
            return Member(extract(name), name)

    # Of a result's own files, only this one holds the whole population.
    is_result = {BUNDLED_WORKSPACE, "methods.txt"} <= set(names)
    likeliest = BUNDLED_WORKSPACE if is_result else max(names, key=promise)
    return Parts("member", names, likeliest, open_member)
