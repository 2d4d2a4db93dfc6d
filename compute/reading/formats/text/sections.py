"""GDF, VNA, DIMACS and TGF: each holds a plain table of ties among other sections."""

import re
from collections.abc import Callable
from dataclasses import replace

from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.text import endings
from largesse.compute.reading.tables.splitting import SEPARATORS
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.tables.text import split_table
from largesse.compute.support.errors import ReadError

_DIMACS = re.compile(r"(?:c\b.*\n|\n)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+(\d{1,18})[ \t]*\n")
_TGF_BREAK = re.compile(r"\n#[ \t]*\n")
_TGF_NODE = re.compile(r"\s*(\S+)(?:\s.*)?")
_ROWS_COMPARED = 1000


def _in_place(text: str, start: int, section: str) -> str:
    return "\n" * text.count("\n", 0, start) + section


def _gdf(text: str) -> str | None:
    if not re.match(r"\s*(node|edge)def>", text):
        return None
    if not (found := re.search(r"(?m)^edgedef>(.*)", text)):
        return ""
    names = [word for column in found[1].split(",") for word in column.split()[:1]]
    # GDF quotes cells with either mark.
    rows = re.sub(r"(?m)(^|,)'([^'\"\n]*+)'(?=,|$)", r'\1"\2"', text[found.end() :])
    return _in_place(text, found.start(), ",".join(["source", "target", *names[2:]]) + rows)


def _vna(text: str) -> str | None:
    if not re.match(r"(?i)\s*\*(node|tie) (data|properties)", text):
        return None
    if not (found := re.search(r"(?im)^\*tie data.*", text)):
        return ""
    return _in_place(text, found.end(), text[found.end() :].partition("\n*")[0])


def _dimacs(text: str) -> str | None:
    if not _DIMACS.match(text):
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


def _ending_notes(text: str, section: str, table: Table) -> list[str]:
    if announced := _DIMACS.match(text):
        count, found = int(announced[1]), len(table.rows)
        # Some programs count each tie from both of its ends.
        if found < count != 2 * found:
            return endings.doubt(f"it has {found:,} of the {count:,} ties that it announces")
    # A row also ends early where its last cells are empty, so count the separators instead.
    rows = section.rsplit("\n", _ROWS_COMPARED)[1:]
    mark = SEPARATORS[table.separator or "space"]
    widths = [len(row.split(mark.strip() or None)) for row in rows if row.strip()]
    return endings.last_line_notes(text, widths) if text.endswith(section[-80:]) else []


def _format(kind: str, cut: Callable[[str], str | None]) -> Format:
    """`cut` gives the ties on their own lines, or `None` for a text in another format."""

    def read(source: UnpackedFile) -> Table:
        if (section := cut(source.text)) is None:
            raise ReadError(f"The file has no section of ties, so it is not {kind}.")
        if not section.strip():
            raise ReadError(f"The {kind} file is cut short, or has only nodes: it lists no ties.")
        table = split_table(section, source.separator, source.progress)
        note = f"Read only the ties of this {kind} file, so nodes go by their ids."
        doubts = _ending_notes(source.text, section, table)
        return replace(table, notes=(note, *table.notes, *doubts))

    return Format(kind.lower(), kind, read, lambda s: cut(s.text) is not None, tabular=True)


FORMATS = tuple(map(_format, ("GDF", "VNA", "DIMACS", "TGF"), (_gdf, _vna, _dimacs, _tgf)))
