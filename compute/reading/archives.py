"""Compressed files and zip archives, unpacked within the limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from compute.errors import ReadError
from compute.reading.attempt import Attempt, quoted
from compute.reading.sizes import require_unpacked, unpacked_allowance

_DEEPEST = 3
_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (
    zipfile.BadZipFile,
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
                    member = _choose_member(archive, attempt)
                    with archive.open(member) as stream:
                        data, filename = _read_within_limit(stream), member.filename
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


def _choose_member(archive: zipfile.ZipFile, attempt: Attempt) -> zipfile.ZipInfo:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise ReadError("This kind of office document is not read. Save it as .xlsx or CSV.")
    members = {
        member.filename: member
        for member in archive.infolist()
        if member.file_size and not _CLUTTER.search(member.filename)
    }
    if not members:
        raise ReadError("The archive holds no network file.")

    def promise(name: str) -> tuple[bool, bool, int]:
        base = PurePosixPath(name).name
        network, side_table = _NETWORK_NAME.search(base), _SIDE_TABLE_NAME.search(base)
        return bool(network), not side_table, members[name].file_size

    member = members[attempt.choose_part(list(members), "member", max(members, key=promise))]
    if member.flag_bits & 1:
        raise ReadError(f"{quoted(member.filename)} is protected by a password. Unpack it first.")
    require_unpacked(member.file_size)
    return member
