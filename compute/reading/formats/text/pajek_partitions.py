"""The partitions and vectors that a Pajek project lists below its first network."""

import re
from collections.abc import Sequence

from largesse.compute.reading.named_values import NamedValues

_SECTION = re.compile(r"(?m)^[ \t]*+\*(\w*+)(.*)")
_COMMENT = re.compile(r"(?m)^[ \t]*+[%#].*")


def partitions(text: str, first_line: int | None, ids: Sequence[str]) -> NamedValues:
    """Those from `first_line` on that have a value for each node."""
    values = NamedValues("nodes")
    if first_line is None:
        return values
    pieces = _SECTION.split(_COMMENT.sub("", text.split("\n", first_line - 1)[-1]))
    name, taken = "", set()
    for word, title, body in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        kind = word.lower()
        if kind in ("partition", "vector"):
            name = re.sub(r"(?i)\.(clu|vec)$", "", title.strip(' \t"')) or kind
        elif kind == "vertices" and name:
            if len(cells := body.split()) == len(ids) and name not in taken:
                taken.add(name)
                for node, cell in zip(ids, cells, strict=True):
                    values.add(node, name, cell)
            name = ""
        elif kind in ("network", "arcs", "edges", "arcslist", "edgeslist", "matrix"):
            break  # What follows describes another network.
        else:
            name = ""
    return values
