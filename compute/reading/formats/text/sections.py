"""GDF, VNA, DIMACS and TGF: each holds a plain table of ties among other sections."""

import re
from collections.abc import Callable
from dataclasses import replace

from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.formats.text import endings
from largesse.compute.reading.tables.splitting import SEPARATORS
from largesse.compute.reading.tables.table import Annex, Table, trimmed
from largesse.compute.reading.tables.text import split_table
from largesse.compute.support.errors import LargesseError, ReadError

_DIMACS = re.compile(r"(?:c\b.*\n|\n)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+(\d{1,18})[ \t]*\n")
_TGF_BREAK = re.compile(r"\n#[ \t]*\n")
_TGF_NODE = re.compile(r"\s*(\S+)(?:\s.*)?")
_GDF_DEFAULT = re.compile(r"(?i)\sdefault\s(.*)")
_GDF_DRAWING = frozenset(
    {"color", "strokecolor", "labelcolor", "labelvisible", "labelsize", "visible", "fixed"}
    | {"style", "image"}
)
_ROWS_COMPARED = 1000


def _in_place(text: str, start: int, section: str) -> str:
    return "\n" * text.count("\n", 0, start) + section


def _gdf(text: str) -> str | None:
    if not re.match(r"\s*(node|edge)def>", text):
        return None
    if not (found := re.search(r"(?m)^edgedef>(.*)", text)):
        return ""
    names = [word for column in found[1].split(",") for word in column.split()[:1]]
    rows = _with_double_quotes(text[found.end() :])
    return _in_place(text, found.start(), ",".join(["source", "target", *names[2:]]) + rows)


def _with_double_quotes(rows: str) -> str:
    """GDF quotes cells with either mark."""
    return re.sub(r"(?m)(^|,)'([^'\"\n]*+)'(?=,|$)", r'\1"\2"', rows)


def _gdf_defaults(declarations: str) -> dict[str, str]:
    """From "weight DOUBLE DEFAULT 1"."""
    found = ((each, _GDF_DEFAULT.search(each)) for each in declarations.split(","))
    return {each.split()[0]: default[1].strip(" \t'\"") for each, default in found if default}


def _gdf_annex(text: str) -> Annex:
    above, below = re.split(r"(?m)^edgedef>", text, maxsplit=1)
    declarations, _, rows = above.partition(">")[2].partition("\n")
    names = ["".join(column.split()[:1]) for column in declarations.split(",")]
    # Gephi writes a width and a height beside each color.
    drawn = _GDF_DRAWING | {"width", "height"} if "color" in names else _GDF_DRAWING
    header = ",".join("" if name.lower() in drawn else name for name in names)
    nodes = _node_table(f"{header}\n{_with_double_quotes(rows)}", "comma")
    nodes = nodes and replace(nodes, annex=Annex(defaults=_gdf_defaults(declarations)))
    return Annex(nodes, _gdf_defaults(below.partition("\n")[0]))


def _node_table(text: str, separator: str | None = None) -> Table | None:
    """The ties do not depend on it, so a fault in it is no reason to refuse them."""
    try:
        return split_table(text, separator)
    except LargesseError:
        return None


def _vna_annex(text: str) -> Annex:
    found = re.search(r"(?im)^[ \t]*+\*node data.*", text)
    return Annex(_node_table(text[found.end() :].partition("\n*")[0]) if found else None)


def _dimacs_annex(text: str) -> Annex:
    """Edges start with e, and arcs with a."""
    return Annex(mutual="\ne " in text and "\na " not in text)


def _tgf_annex(text: str) -> Annex:
    above, below = _TGF_BREAK.split(text, maxsplit=1)
    rows = [("id", "label"), *(trimmed(line.split(maxsplit=1)) for line in above.split("\n"))]
    lines = enumerate(below.split("\n"), above.count("\n") + 3)
    labels = {at: words[2].strip() for at, line in lines if len(words := line.split(None, 2)) > 2}
    return Annex(Table(rows, range(len(rows))), by_line={"label": labels.copy} if labels else {})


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


def _format(kind: str, cut: Callable[[str], str | None], annex: Callable[[str], Annex]) -> Format:
    """`cut` gives the ties on their own lines, or `None` for a text in another format."""

    def read(source: UnpackedFile) -> Table:
        if (section := cut(source.text)) is None:
            raise ReadError(f"The file has no section of ties, so it is not {kind}.")
        if not section.strip():
            raise ReadError(f"The {kind} file is cut short, or has only nodes: it lists no ties.")
        table = split_table(section, source.separator, source.progress)
        note = f"The nodes of this {kind} file go by their ids."
        doubts = _ending_notes(source.text, section, table)
        return replace(table, notes=(note, *table.notes, *doubts), annex=annex(source.text))

    return Format(kind.lower(), kind, read, lambda s: cut(s.text) is not None, tabular=True)


FORMATS = (
    _format("GDF", _gdf, _gdf_annex),
    _format("VNA", _vna, _vna_annex),
    _format("DIMACS", _dimacs, _dimacs_annex),
    _format("TGF", _tgf, _tgf_annex),
)
