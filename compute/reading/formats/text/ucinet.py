"""UCINET DL: full and half matrices, edge lists and node lists, one or several to a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from compute.errors import ReadError
from compute.reading.content import Format, Parts, Source, opens_with
from compute.reading.formats.declared import display_labels
from compute.reading.formats.text.blocks import (
    block_entries,
    read_count,
    read_indices,
    triangle_coordinates,
)
from compute.reading.sizes import require_nodes, require_records
from compute.reading.tables.text import text_lines
from compute.reading.ties import Ties, matrix_ties, named_ties, numbered
from compute.reading.weights import on_lines, optional_weights
from compute.wording import quoted

_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_LABEL_LIST = re.compile(
    r"\b(?:(row|col|column|level|matrix)\s+)?labels\s*(embedded\b\s*:?|:)", re.IGNORECASE
)
_SETTING = re.compile(
    r"\b(?:(n|nr|nc|nm)\s*(?:=\s*|\s(?=\d))|(format|diagonal)\s*[=\s]\s*)([^\s,]+)", re.IGNORECASE
)
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_SHAPES = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1"}
_SHAPES |= {"lh": "lowerhalf", "uh": "upperhalf", "edgelist": "edgelist1", "nodelist": "nodelist1"}
_MOST_MATRICES = 1000

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class _Header:
    size: int
    shape: str
    diagonal: bool
    embedded: bool
    labels: list[str]
    matrices: list[str]


def _read(source: Source) -> Parts:
    text = source.text
    start = _DATA.search(text)
    if not start:
        raise ReadError('The DL file is cut short: it has no "data:" line.')
    header = _read_header(text[: start.start()])
    first_line = text.count("\n", 0, start.end()) + 1
    numbered_lines = enumerate(text_lines(text[start.end() :]), first_line)
    rows = [(line, words) for line, row in numbered_lines if (words := _words(row))]

    def open_matrix(name: str) -> Ties:
        chosen = header.matrices.index(name)
        if header.shape in ("edgelist1", "nodelist1"):
            return _read_lists(header, _section(rows, chosen))
        return _read_matrix(header, rows, chosen)

    return Parts("matrix", header.matrices, header.matrices[0], open_matrix)


def _words(text: str) -> list[str]:
    if '"' not in text:
        return text.replace(",", " ").split()
    return [inner or bare for inner, bare in _WORD.findall(text)]


def _read_header(text: str) -> _Header:
    settings_text, *pieces = _LABEL_LIST.split(text)
    lists: dict[str, list[str]] = {}
    embedded = False
    for owner, ending, content in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        # Settings may follow a list of labels.
        later = re.search(r"(?im)^[ \t]*(format|diagonal|nm?)[ \t]*=", content)
        cut = 0 if ending != ":" else later.start() if later else len(content)
        embedded |= ending != ":"
        lists[(owner or "row").lower()] = _words(content[:cut])
        settings_text += " " + content[cut:]
    settings = {(a or b).lower(): value.lower() for a, b, value in _SETTING.findall(settings_text)}
    if settings.get("nr") != settings.get("nc"):
        raise ReadError("The DL file has two kinds of node (NR and NC differ), which is not read.")
    size = read_count(settings.get("n", settings.get("nr", "")), 1, "N=")
    require_nodes(size)
    count = read_count(settings.get("nm", "1"), 1, "NM=")
    if not 0 < count <= _MOST_MATRICES:
        raise ReadError(f"NM must be from 1 to {_MOST_MATRICES:,}, not {count:,}.")
    shape = settings.get("format", "fullmatrix")
    shape = _SHAPES.get(shape, shape)
    if shape not in _SHAPES.values():
        raise ReadError(f"The DL format {quoted(shape)} is not read. Export it as edgelist1.")
    labels = lists.get("row") or lists.get("col") or lists.get("column") or []
    if labels and len(labels) != size:
        raise ReadError(f"The DL file has {len(labels):,} labels for its {size:,} nodes.")
    matrices = lists.get("level") or lists.get("matrix") or []
    if len(set(matrices)) != count or len(matrices) != count:
        matrices = [str(number) for number in range(1, count + 1)]
    return _Header(size, shape, settings.get("diagonal") != "absent", embedded, labels, matrices)


def _labels(header: _Header, names: list[str]) -> tuple[Sequence[str], list[str]]:
    ids = numbered(header.size)
    return display_labels(ids, names) if names else (ids, [])


def _section(rows: Rows, chosen: int) -> Rows:
    """A line with only ! separates one list from the next."""
    ends = [-1, *(i for i, (_, words) in enumerate(rows) if words == ["!"]), len(rows)]
    if chosen + 1 >= len(ends):
        raise ReadError(f"The DL file is cut short: it has no list number {chosen + 1}.")
    return rows[ends[chosen] + 1 : ends[chosen + 1]]


def _read_lists(header: _Header, rows: Rows) -> Ties:
    pairs = header.shape == "edgelist1"
    require_records(len(rows) if pairs else sum(len(words) for _, words in rows), "ties")
    sources, targets, lines = [], [], []
    for line, words in rows:
        if pairs and len(words) > 3:
            raise ReadError(f"Line {line:,} has more than two nodes and a weight.")
        for target in words[1:2] if pairs else words[1:]:
            sources.append(words[0])
            targets.append(target)
            lines.append(line)
    cells = [words[2] if len(words) > 2 else None for _, words in rows if len(words) > 1]
    values = optional_weights(cells, on_lines(lines)) if pairs else None
    if header.embedded or (sources and not sources[0].isdecimal()):
        return named_ties(sources, targets, values, lone=[words[0] for _, words in rows])
    ends = (read_indices(words, lines, header.size) for words in (sources, targets))
    labels, notes = _labels(header, header.labels)
    return Ties(labels, next(ends), next(ends), values).noting(*notes)


def _read_matrix(header: _Header, rows: Rows, chosen: int) -> Ties:
    size, gap = header.size, int(not header.diagonal)
    lengths = {
        "fullmatrix": np.full(size, size),
        "lowerhalf": np.arange(1, size + 1),
        "upperhalf": np.arange(size, 0, -1),
    }[header.shape] - gap
    names = header.labels
    if header.embedded:
        names, rows = _without_embedded_labels(header, rows, lengths.tolist())
    each = int(lengths.sum())
    numbered_rows = ((line, " ".join(words)) for line, words in rows if words != ["!"])
    positions, values, lines = block_entries(numbered_rows, each * len(header.matrices))
    mine = (positions >= chosen * each) & (positions < (chosen + 1) * each)
    sources, targets = triangle_coordinates(positions[mine] - chosen * each, lengths)
    if header.shape == "upperhalf":
        targets = targets + sources + gap
    elif header.shape == "fullmatrix":
        targets = targets + gap * (targets >= sources)
    labels, notes = _labels(header, names)
    ties = matrix_ties(labels, sources, targets, values[mine], on_lines(lines[mine])).noting(*notes)
    return ties if header.shape == "fullmatrix" else replace(ties, directed=False)


def _without_embedded_labels(
    header: _Header, rows: Rows, lengths: list[int]
) -> tuple[list[str], Rows]:
    """Each matrix starts with its column labels, and each of its rows with its own."""
    words = [word for _, row in rows for word in row]
    lines = [line for line, row in rows for _ in row]
    needed = (2 * header.size + sum(lengths)) * len(header.matrices)
    if len(words) != needed:
        raise ReadError(
            f"The DL data should have {needed:,} labels and values, but has {len(words):,}."
        )
    names = words[: header.size]
    values: Rows = []
    at = 0
    for _ in header.matrices:
        at += header.size
        for name, length in zip(names, lengths, strict=True):
            if words[at].casefold() != name.casefold():
                raise ReadError(
                    f"Line {lines[at]:,}: the row of {quoted(name)} should come here, "
                    f"not {quoted(words[at])}."
                )
            values.append((lines[at], words[at + 1 : at + 1 + length]))
            at += 1 + length
    return names, values


_OPENING = opens_with(r"dl[ \t]*(\n|$)|dl[\s,]+(n|nr|nc|nm|format)\s*[=\s]\s*\w+[\s\S]*?\bdata\s*:")
FORMAT = Format("dl", "UCINET DL", _read, _OPENING)
