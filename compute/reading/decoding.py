"""From bytes to text with plain line ends."""

import codecs
import re
from typing import NamedTuple

from largesse.compute.support.errors import ParameterError, ReadError
from largesse.compute.support.wording import quoted

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ADVICE = "Save the network as CSV or GraphML."
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_WESTERN = re.compile(r"[À-ÿŠšŽžŒœ‘’“”–—…€°ºª«»´\xa0]")
_NOT_CHARACTER_SETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"]
_CODE_PAGES += ["cp932", "cp949", "gb18030", "big5", "koi8_r", "mac_roman", "cp850"]
_SAMPLE_BYTES = 200_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    notes: tuple[str, ...]


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    notes: tuple[str, ...] = ()
    encoding = _evident_encoding(data) if encoding is None else encoding
    if encoding is None:
        encoding = _code_page(data)
        notes = (
            f"The text is not UTF-8, so it was read as {encoding}. "
            "If names look wrong, set the Encoding option.",
        )
    elif not _is_character_set(encoding):
        raise ParameterError(f"The encoding {quoted(encoding)} is unknown. Names look like utf-8.")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ReadError(
            f"Line {line:,} is not valid {encoding}. Retype its accented letters, "
            "and save the file as UTF-8."
        ) from error
    # Joining files leaves byte-order marks in the middle, and DOS programs end with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise ReadError(f"The file is not text: line {line:,} holds binary data. {_ADVICE}")
    if text.lstrip().startswith("```"):  # Pasted from a chat or a README.
        text = re.sub(r"(?m)^[ \t]*```.*", "", text)
    if not text or text.isspace():
        raise ReadError("The file is empty.")
    return Decoded(text, encoding, notes)


def _is_character_set(name: str) -> bool:
    try:
        b"test".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in _NOT_CHARACTER_SETS


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 20, 10 * min(even, odd)):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        if _decodes(data, encoding):
            return encoding
    # Editors convert a file to UTF-8 without touching its declaration, so UTF-8 goes first.
    if _decodes(data, "utf-8"):
        return "utf-8"
    if declared := _DECLARED.match(start):
        encoding = declared[1].decode()
        if _is_character_set(encoding) and "utf" not in encoding.lower():
            return encoding
    if _CONTROL.search(start.rstrip(b"\x00\x1a").decode("latin-1")):
        raise ReadError(f"The file is not text: it holds binary data. {_ADVICE}")
    lenient = data[:_SAMPLE_BYTES].decode("utf-8", "replace")
    broken = lenient.count("\ufffd")
    if len(_NOT_ASCII.findall(lenient)) > 3 * broken:
        # Mostly UTF-8: any code page would garble the rest, so let decoding name the line.
        return "utf-8"
    return None


def _code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    words = re.split(rb'[\s,;"<>]+', data[begin : begin + _SAMPLE_BYTES])
    sample = b" ".join(dict.fromkeys(word for word in words if not word.isascii()))
    # Western text has lone accents among plain letters: too few for statistics to work on.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    high = sum(map(len, runs))
    western = len(_WESTERN.findall(sample.decode("cp1252", "replace")))
    if high <= 1.5 * len(runs) and western >= 0.9 * high and _decodes(data, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    return next(page for page in (*likely, "cp1252", "latin-1") if _decodes(data, page))
