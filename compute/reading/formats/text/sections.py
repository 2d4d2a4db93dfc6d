"""GDF, VNA, DIMACS and TGF: each holds a plain table of ties among other sections."""

import re
from collections.abc import Callable
from dataclasses import replace

from compute.errors import ReadError
from compute.reading.content import Format, Source
from compute.reading.tables.table import Table
from compute.reading.tables.text import split_table

_TGF_BREAK = re.compile(r"\n#[ \t]*\n")
_TGF_NODE = re.compile(r"\s*(\S+)(?:\s.*)?")


def _in_place(text: str, start: int, section: str) -> str:
    return "\n" * text.count("\n", 0, start) + section


def _gdf(text: str) -> str | None:
    if not re.match(r"\s*(node|edge)def>", text):
        return None
    if not (found := re.search(r"(?m)^edgedef>(.*)", text)):
        return None
    names = [word for column in found[1].split(",") for word in column.split()[:1]]
    # GDF quotes cells with either mark.
    rows = re.sub(r"(?m)(^|,)'([^'\"\n]*+)'(?=,|$)", r'\1"\2"', text[found.end() :])
    return _in_place(text, found.start(), ",".join(["source", "target", *names[2:]]) + rows)


def _vna(text: str) -> str | None:
    if not re.match(r"(?i)\s*\*(node|tie) (data|properties)", text):
        return None
    if not (found := re.search(r"(?im)^\*tie data.*", text)):
        return None
    return _in_place(text, found.end(), text[found.end() :].partition("\n*")[0])


def _dimacs(text: str) -> str | None:
    if not re.match(r"(c\b.*\n|\n)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+[ \t]*\n", text):
        return None
    return re.sub(r"(?m)^([cpn]\b.*|[ea][ \t])", "", text)


def _tgf(text: str) -> str | None:
    if not (found := _TGF_BREAK.search(text)):
        return None
    nodes = [_TGF_NODE.fullmatch(line) for line in text[: found.start()].strip().split("\n")]
    ids = {node[1] for node in nodes if node}
    if len(ids) < len(nodes):
        return None
    ends = [line.split()[:2] for line in text[found.end() :].split("\n")]
    # An edge list can have an empty comment too, but its second column is made of nodes.
    seconds = {word for node in nodes if node for word in node[0].split()[1:2]}
    if not any(ends) or seconds & ids or not all(map(ids.issuperset, ends)):
        return None
    return _in_place(text, found.end(), "\n".join(map(" ".join, ends)))


def _format(kind: str, cut: Callable[[str], str | None]) -> Format:
    def read(source: Source) -> Table:
        if (section := cut(source.text)) is None:
            raise ReadError(f"The file has no section of ties, so it is not {kind}.")
        table = split_table(section, source.separator, source.progress)
        note = f"Read only the ties of this {kind} file, so nodes go by their ids."
        return replace(table, notes=(note, *table.notes))

    return Format(kind.lower(), kind, read, lambda s: cut(s.text) is not None, tabular=True)


FORMATS = tuple(map(_format, ("GDF", "VNA", "DIMACS", "TGF"), (_gdf, _vna, _dimacs, _tgf)))
