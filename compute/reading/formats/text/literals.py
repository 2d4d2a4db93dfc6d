"""Rows pasted from Python, R or MATLAB, such as [(1, 2), (2, 3)] or [0 1; 1 0]."""

import re

from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.tables.text import split_table

_LONGEST_LITERAL = 1_000_000
_GROUP = re.compile(r"[\[(]([^\[\]()]*+)[\])]")
_ITEM = re.compile(r"""'([^'\n]*+)'|"([^"\n]*+)"|([^\s,]++)""")
_JSON_ROWS = re.compile(
    r"""\[\s*+\[(?:\s*+(?:"[^"\n]*+"|[\w.+-]++)\s*+(?:,|(?=\])))*+\]\s*+[,\]]"""
)


def without_brackets(text: str) -> str:
    literal = text.strip() if len(text) <= _LONGEST_LITERAL else ""
    if literal.startswith("[,1]"):  # R prints the numbers of rows and columns.
        return re.sub(r"\[(\d+,|,\d+)\]", "", text) if literal.count("[1,]") == 1 else text
    literal = re.sub(r"^\w+ ?= ?(?=\[)", "", literal)
    if not literal.startswith(("[", "(")) or "{" in literal or _JSON_ROWS.match(literal):
        return text
    if literal[0] == "(" and re.search(r"\)[ \t,;]*\(", literal):
        return text  # Two tuples on a line are two nodes of a lattice.
    if _GROUP.sub("", literal).strip("[],; \t\n"):
        return text
    rows = _GROUP.findall(literal)
    if len(rows) == 1:
        rows = re.split(r"[;\n]", rows[0])
    if len(rows) < 2:
        return text
    return "\n".join("\t".join(map("".join, _ITEM.findall(row))) for row in rows)


def _read(source: UnpackedFile) -> Table:
    return split_table(without_brackets(source.text), source.separator, source.progress)


def _recognizes(source: UnpackedFile) -> bool:
    return without_brackets(source.text) != source.text


FORMAT = Format("literal", "Python, R or MATLAB rows", _read, _recognizes, tabular=True)
