"""Which format a text is in. Content decides; the extension settles only what content cannot."""

import re

from compute.errors import ReadError
from compute.reading.attempt import quoted

_START = 100_000
_COMMENT_LINE = re.compile(r"^[ \t]*([#%]|//).*\n?", re.MULTILINE)
_SIGNATURES = {
    "pajek": r"\*(network|vertices|edges|arcs)\b",
    "dl": r"dl[ \t]*(\n|$)|dl[\s,]+(n|nr|nc|nm|format)\s*[=\s]\s*\w+[\s\S]*?\bdata\s*:",
    "gml": r"(.*\n){0,20}?(\w+ \"[^\"]*\" )?[ \t]*graph\s*\[",
    "json": r"\{\s*(\"[^\"]*\"\s*:|\}|\"[^\"]*$|$|'|\w+\s*:|//|/\*)|\[\s*([\[{\]]|$)",
}
_XML_ROOT = re.compile(r"<(?:\w+:)?(graphml|gexf)[\s>]")
_XML_START = re.compile(r"<(\?xml|!--|!doctype|html|(\w+:)?(graphml|gexf|graph)\b)", re.IGNORECASE)
_DOT = re.compile(r"(strict\s+)?(di)?graph(\s+[^\s{]+|\s+\"[^\"]*\")?\s*\{")
_SIF_RELATIONS = frozenset({"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"})


def detect_format(text: str, extension: str) -> str | None:
    """The key of a structured format, or `None` for a table."""
    start = text[:_START].lstrip()
    if re.match(r"%+\s*MatrixMarket", start, re.IGNORECASE):
        return "mtx"
    if _XML_START.match(start):
        if root := _XML_ROOT.search(start):
            return root[1]
        if re.search(r"<html|<!doctype html", start, re.IGNORECASE):
            raise ReadError("The file is a web page. Download the raw data file that it shows.")
        # The XML reader says whether the file is broken, declares entities or is something else.
        return "graphml"
    if start.startswith("version https://git-lfs"):
        raise ReadError("The file is a Git LFS pointer. Download the file that it points to.")
    body = _COMMENT_LINE.sub("", start).lstrip()
    for name, signature in _SIGNATURES.items():
        if re.match(signature, body, re.IGNORECASE):
            return name
    if dot := _DOT.match(body):
        raise ReadError(
            f"{quoted(dot[0])} starts a Graphviz file, which is not read. Export it as GraphML."
        )
    if extension in (".net", ".paj") and re.search(r"(?im)^[ \t]*\*vertices\b", body):
        return "pajek"
    if extension == ".gml" and re.search(r"\bgraph\s*\[", body):
        return "gml"
    if extension in (".json", ".cyjs") and body.startswith(("{", "[")):
        return "json"
    rows = [line.split("\t" if "\t" in line else None) for line in body.split("\n", 50)[:50]]
    relations = {row[1].strip() for row in rows if len(row) > 2}
    if relations and (extension == ".sif" or relations <= _SIF_RELATIONS):
        return "sif"
    return "mtx" if extension == ".mtx" and _starts_with_size_line(rows) else None


def _starts_with_size_line(rows: list[list[str]]) -> bool:
    first = " ".join(rows[0]).split()
    return len(first) == 3 and first[0] == first[1] and all(map(str.isdigit, first))
