"""Texts that hold a plain table of ties inside something else: other sections, or brackets."""

import re

from compute.reading.attempt import Attempt

_LONGEST_LITERAL = 1_000_000
_GROUP = re.compile(r"[\[(]([^\[\]()]*+)[\])]")
_ITEM = re.compile(r"""'([^'\n]*+)'|"([^"\n]*+)"|([^\s,]++)""")
_JSON_ROWS = re.compile(
    r"""\[\s*+\[(?:\s*+(?:"[^"\n]*+"|[\w.+-]++)\s*+(?:,|(?=\])))*+\]\s*+[,\]]"""
)
_TGF_BREAK = re.compile(r"\n#[ \t]*\n")
_TGF_NODE = re.compile(r"\s*(\S+)(?:\s.*)?")


def tie_section(text: str, attempt: Attempt) -> str:
    """The ties of a GDF, VNA, DIMACS or TGF file, on their own lines; other text unchanged."""
    for kind, cut in (("GDF", _gdf), ("VNA", _vna), ("DIMACS", _dimacs), ("TGF", _tgf)):
        if (section := cut(text)) is not None:
            attempt.note(f"Read only the ties of this {kind} file, so nodes go by their ids.")
            return section
    return text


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


def without_brackets(text: str) -> str:
    """Rows pasted from Python, R or MATLAB, such as [(1, 2), (2, 3)] or [0 1; 1 0]."""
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
