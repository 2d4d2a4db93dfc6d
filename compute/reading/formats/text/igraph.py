"""What igraph prints for a graph, in R or Python. It is read only if the ties match its count."""

import re
from collections import Counter
from dataclasses import replace

from largesse.compute.population.ties import Ties
from largesse.compute.reading.content import Format, UnpackedFile
from largesse.compute.reading.sizes import require_records
from largesse.compute.reading.ties import named_ties
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import counted

# R Markdown and reprex start each line of output with a mark.
_MARGIN = re.compile(r"^[ \t]*+#[#>] ?", re.MULTILINE)
_HEADER = re.compile(
    r"^[ \t]*+(?:#[#>] ?)?(?:IGRAPH (?:\w++ )?[DU][N-](?P<weighted>[W-])[BT-] \d++ (?P<m>\d{1,12})"
    r"|\+ (?P<shown>\d{1,12})/\d++ edges?(?: from \w++)?(?: \([\w ]++\))*+:)",
    re.MULTILINE,
)
_EDGES = re.compile(r"^[ \t]*+\+ (?:\d++/\d++ )?edges?\b.*:[ \t]*+\n", re.MULTILINE)
_AFTER_EDGES = re.compile(r"^(?:[ \t]*+\+ |>|[ \t]*+$)", re.MULTILINE)
_ARROW = re.compile("--|->")
_INDEX = re.compile(r"^[ \t]*+\[\d++\]", re.MULTILINE)
_FIRST_CHARACTERS = 2000
_EXPORT = (
    'In R: write_graph(g, "network.graphml", "graphml"). '
    'In Python: g.write_graphml("network.graphml")'
)

Pairs = list[tuple[str, str]]


def _read(source: UnpackedFile) -> Ties:
    header = _HEADER.search(source.text)
    if header is None:
        raise ReadError("The file is not an igraph printout: no line starts with IGRAPH.")
    count = int(header["m"] or header["shown"])
    require_records(count, "ties")
    text = _MARGIN.sub("", source.text[header.start() :])
    title = _EDGES.search(text)
    body = _AFTER_EDGES.split(text[title.end() :], maxsplit=1)[0] if title else ""
    require_records(body.count(" ") // 10, "ties")
    named, directed = bool(title and "names" in title[0]), "->" in body
    pairs = _listed_pairs(body)
    if len(pairs) != count:
        pairs = _neighbor_pairs(body, named, directed)
    if len(pairs) != count:
        omits = not body or "omitted" in text
        fault = "omits some of" if omits else "is cut short, or runs together the names in"
        raise ReadError(f"The igraph printout {fault} its {counted(count, 'tie')}. {_EXPORT}")
    ties = named_ties([one for one, _ in pairs], [other for _, other in pairs], directed=directed)
    ties = replace(ties, mutual=not directed)
    if header["weighted"] == "W":
        return ties.noting("The graph has weights, but igraph does not print them.")
    return ties


def _listed_pairs(body: str) -> Pairs:
    """From "[1] A--B B--C" in R, and "0--1 1--2" or "A--B, B--C" in Python."""
    if "," in body and not _INDEX.match(body):
        ties = [_ARROW.split(tie) for tie in " ".join(body.split()).split(", ")]
        whole = all(len(ends) == 2 and all(ends) for ends in ties)
        return [(one.strip(), other.strip()) for one, other in ties] if whole else []
    words = _ARROW.sub(" -- ", _INDEX.sub("", body)).split()
    if len(words) % 3 or set(words[1::3]) != {"--"}:
        return []
    return list(zip(words[::3], words[2::3], strict=True))


def _neighbor_pairs(body: str, named: bool, directed: bool) -> Pairs:
    """From "A -- B, C", or "0 -- 1 2" in one or more columns. Long lists go on below."""
    pieces = re.split(r" (?:--|->)(?=\s|$)", body)
    heads, lists = [pieces[0].strip()], []
    for piece in pieces[1:-1]:
        *others, head = re.split(r"\n|  " if named else r"\s", piece.rstrip())
        lists.append(" ".join(others))
        heads.append(head.strip())
    lists += pieces[1:][-1:]
    pairs = [
        (head, other)
        for head, others in zip(heads, lists, strict=False)
        for other in " ".join(others.split()).split(", " if named else " ")
        if other
    ]
    if not {other for _, other in pairs} <= set(heads):
        return []
    if directed:
        return pairs
    if Counter(pairs) != Counter((other, one) for one, other in pairs):
        return []
    loops = [(one, other) for one, other in pairs if one == other]
    return [(one, other) for one, other in pairs if one < other] + sorted(loops)[::2]


def _recognizes(source: UnpackedFile) -> bool:
    return _HEADER.search(source.start[:_FIRST_CHARACTERS]) is not None


FORMAT = Format("igraph", "igraph printout", _read, _recognizes)
