"""Compressed files, and zip and tar archives, unpacked within the limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from compute.errors import ReadError
from compute.reading.attempt import Attempt, quoted
from compute.reading.sizes import require_unpacked, unpacked_allowance

_DEEPEST = 3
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


def unpack(data: bytes, filename: str, attempt: Attempt) -> tuple[bytes, str]:
    """The content and name of the file inside any wrapping. A workbook stays as it is."""
    for _ in range(_DEEPEST + 1):
        opener = next((use for magic, use in _STREAMS.items() if re.match(magic, data)), None)
        try:
            if opener:
                with opener(io.BytesIO(data)) as stream:
                    data = _read_within_limit(stream)
                filename = re.sub(r"(?i)\.(gz|bz2|xz)$", "", filename)
            elif is_zip(data):
                with zipfile.ZipFile(io.BytesIO(data)) as archive:
                    if "xl/workbook.xml" in archive.namelist():
                        return data, filename
                    data, filename = _read_zip(archive, attempt)
            elif data[257:265] in _TAR_MARKS:
                data, filename = _read_tar(data, attempt)
            else:
                return data, filename
        except _DAMAGE as error:
            raise ReadError("The archive is damaged or cut short.") from error
    raise ReadError(f"The file is packed more than {_DEEPEST} archives deep. Unpack it first.")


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


def _read_zip(archive: zipfile.ZipFile, attempt: Attempt) -> tuple[bytes, str]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise ReadError("This kind of office document is not read. Save it as .xlsx or CSV.")
    name = _choose_member({entry.filename: entry.file_size for entry in archive.filelist}, attempt)
    if archive.getinfo(name).flag_bits & 1:
        raise ReadError(f"{quoted(name)} is protected by a password. Unpack it first.")
    with archive.open(name) as stream:
        return _read_within_limit(stream), name


def _read_tar(data: bytes, attempt: Attempt) -> tuple[bytes, str]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        files = {entry.name: entry for entry in islice(archive, _MOST_MEMBERS) if entry.isfile()}
        name = _choose_member({name: entry.size for name, entry in files.items()}, attempt)
        return _read_within_limit(archive.extractfile(files[name])), name


def _choose_member(sizes: dict[str, int], attempt: Attempt) -> str:
    names = [name for name, size in sizes.items() if size and not _CLUTTER.search(name)]
    if not names:
        raise ReadError("The archive holds no network file.")

    def promise(name: str) -> tuple[bool, bool, int]:
        base = PurePosixPath(name).name
        network, side_table = _NETWORK_NAME.search(base), _SIDE_TABLE_NAME.search(base)
        return bool(network), not side_table, sizes[name]

    chosen = attempt.choose_part(names, "member", max(names, key=promise))
    require_unpacked(sizes[chosen])
    return chosen
