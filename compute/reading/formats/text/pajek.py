"""Pajek: numbered vertices, then sections of arcs, edges, lists or a matrix."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile

import numpy as np

from largesse.compute.population.ties import Ties
from largesse.compute.reading.cells import is_number
from largesse.compute.reading.columns import mutual_rows, weight_column
from largesse.compute.reading.content import Format, UnpackedFile, opens_with
from largesse.compute.reading.formats.declared import display_labels
from largesse.compute.reading.formats.text import endings
from largesse.compute.reading.formats.text.blocks import block_entries, read_count, read_indices
from largesse.compute.reading.formats.text.pajek_partitions import partitions
from largesse.compute.reading.named_values import NamedValues
from largesse.compute.reading.sizes import record_allowance, require_records
from largesse.compute.reading.tables.splitting import split_words
from largesse.compute.reading.tables.text import text_lines
from largesse.compute.reading.ties import joined_weights, matrix_ties, numbered
from largesse.compute.reading.weights import on_lines, optional_weights
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_PAIRS, _LISTS = ("arcs", "edges"), ("arcslist", "edgeslist")
_AFTER_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")
# A row may skip its weight and go straight to drawing options such as "c Blue".
_DRAWING_OPTIONS = {"c", "p", "w", "s", "a", "l", "lc", "lp", "lr", "la", "ap", "fos", "font"}
_LOOKS = re.compile(r"[abil]c|[ahk][12]|[xy]_fact|s_size|bw|l?phi|[qr]|sh")
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_ROWS_COMPARED = 1000
_RELATION = re.compile(r"\*\s*\S+\s+:\s*(\d+)(.*)")


@dataclass
class _Section:
    kind: str
    arguments: list[str]
    line: int
    heading: str
    rows: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


class _Relations:
    """The relation of each tie. `*Arcs :2 "likes"` names number 2, and a row may start with 2:."""

    def __init__(self, sections: list[_Section]) -> None:
        found = [each for section in sections if (each := _RELATION.match(section.heading))]
        self.names = {each[1]: name for each in found if (name := each[2].strip(' \t"'))}
        self.are_numbered = bool(found)
        self.matrix_lines = [section.line for section in sections if section.kind == "matrix"]
        self.values = NamedValues("ties")

    def name(self, number: str) -> str:
        return self.names.get(number, number)

    def start(self, section: _Section, row: int) -> None:
        if self.are_numbered:
            found = _RELATION.match(section.heading)
            self.values.set_default("relation", self.name(found[1]) if found else None, row)
        elif len(self.matrix_lines) > 1 and section.kind == "matrix":
            number = bisect_right(self.matrix_lines, section.line)
            self.values.set_default("relation", str(number), row)


def _read(source: UnpackedFile) -> Ties:
    sections, skipped_from = _sections(source.text)
    if not sections or sections[0].kind != "vertices":
        raise ReadError("A Pajek file must start with *Vertices and their number.")
    vertices, *relations = sections
    if not relations and skipped_from is None:
        raise ReadError("The file is cut short: it has no *Edges, *Arcs or *Matrix.")
    size = read_count("".join(vertices.arguments[:1]), vertices.line, "*Vertices")
    ids = numbered(size)
    # Some programs count from 0, against the format.
    base = 0 if vertices.rows and vertices.rows[0].split()[0] == "0" else 1
    numbers = [row.split(maxsplit=1)[0] for row in vertices.rows]
    places = read_indices(numbers, vertices.lines, size, base).tolist()
    labels, notes = display_labels(ids, _names(vertices, places, size))
    named = _Relations(relations)
    relations = [section for section in relations if section.rows]
    if skipped_from:
        notes.append(f"Read the first network, and took no ties from line {skipped_from:,} on.")

    pairs = _read_pairs([s for s in relations if s.kind != "matrix"], size, base, named)
    kinds = _kind_sizes(vertices, size, pairs)
    if len(kinds) == 2:
        ends = np.sort([pairs.sources, pairs.targets], axis=0)
        pairs = replace(pairs, sources=ends[0], targets=ends[1], mutual=True)
    parts, count = [pairs], len(pairs.sources)
    for section in (each for each in relations if each.kind == "matrix"):
        named.start(section, count)
        parts.append(_read_matrix(section, vertices, ids))
        count += len(parts[-1].sources)
    # The weight has its place in the row, whatever an option of that name says.
    columns = tuple(each for each in named.values.columns(count) if each.name != "weight")
    if weights := joined_weights(parts):
        columns += (weight_column(weights.values),)
    elif len(parts) > 1:
        columns += (weight_column(np.ones(count)),)
    mutual = [np.broadcast_to(part.mutual, len(part.sources)) for part in parts]
    described = partitions(source.text, skipped_from, ids)
    for place, row in zip(places, vertices.rows, strict=True):
        _add_options(described, ids[place], split_words(row)[2:])
    attributes = described.attributes({node: place for place, node in enumerate(ids)}, labels)
    ties = Ties(
        labels,
        np.concatenate([part.sources for part in parts]),
        np.concatenate([part.targets for part in parts]),
        weights,
        any(part.directed for part in parts),
        (*notes, *(note for part in parts for note in part.notes), *described.notes()),
        mutual=mutual_rows(np.concatenate(mutual)),
        columns=columns,
        attributes=attributes,
    )
    last = sections[-1]
    if skipped_from or not last.rows or last.kind == "matrix":
        return ties
    return ties.noting(*_ending_notes(source.text, last, ties, kinds))


def _kind_sizes(vertices: _Section, size: int, pairs: Ties) -> list[int]:
    """A second number after *Vertices counts the first of two kinds, if the ties bear that out."""
    word = "".join(vertices.arguments[1:2])
    first = int(word) if word.isdecimal() and len(word) < 10 else 0
    between = ((pairs.sources < first) != (pairs.targets < first)).all()
    return [first, size - first] if 0 < first < size and between else [size]


def _ending_notes(text: str, last: _Section, ties: Ties, kinds: list[int]) -> list[str]:
    widths = [len(row.split()) for row in last.rows[-_ROWS_COMPARED:] if last.kind in _PAIRS]
    return endings.last_line_notes(text, widths) or endings.coverage_notes(
        ties.sources, ties.targets, kinds
    )


def _sections(text: str) -> tuple[list[_Section], int | None]:
    """Those of the first network, and the line on which something else starts."""
    sections: list[_Section] = []
    section = None
    for number, line in enumerate(text_lines(text), 1):
        line = line.strip()
        if not line or line[0] in "%#":
            continue
        if line[0] != "*":
            if section:
                section.rows.append(line)
                section.lines.append(number)
            continue
        kind, *arguments = line[1:].lower().split() or [""]
        if section and kind in ("network", "vertices", *_AFTER_NETWORK):
            return sections, number
        if kind == "network":
            continue
        if kind not in ("vertices", "matrix", *_PAIRS, *_LISTS):
            raise ReadError(f"Line {number:,}: {quoted(line)} is not a Pajek section that is read.")
        sections.append(section := _Section(kind, arguments, number, line))
    return sections, None


def _names(vertices: _Section, places: list[int], size: int) -> list[str | None]:
    names: list[str | None] = [None] * size
    for place, row in zip(places, vertices.rows, strict=True):
        names[place] = _name(row)
    return names


def _name(row: str) -> str | None:
    _, *rest = row.split(maxsplit=1)
    if not rest:
        return None
    name, closed, _ = rest[0][1:].partition('"')
    return name if rest[0][0] == '"' and closed else split_words(rest[0])[0]


def _add_options(values: NamedValues, owner: int | str, words: Sequence[str]) -> None:
    """Pajek's `l "text"`, and the pairs of name and value that NetworkX and others add."""
    words = list(dropwhile(lambda word: is_number(word) or word in _SHAPES, words))
    for name, value in zip(words[::2], words[1::2], strict=False):
        if name == "l":
            values.add(owner, "label", value)
        elif name[:1].isalpha() and name not in _DRAWING_OPTIONS and not _LOOKS.fullmatch(name):
            values.add(owner, name, value)


def _read_pairs(sections: list[_Section], size: int, base: int, named: _Relations) -> Ties:
    sources: list[str] = []
    targets: list[str] = []
    weights: list[str | None] = []
    lines: list[int] = []
    allowance = record_allowance()
    starts = []
    for section in sections:
        named.start(section, len(sources))
        starts.append(len(sources))
        for line, row in zip(section.lines, section.rows, strict=True):
            words = row.split()
            if words[0].endswith(":"):  # The number of a relation.
                count = len(words) - 2 if section.kind in _LISTS else 1
                rows = list(range(len(sources), len(sources) + count))
                named.values.add(rows, "relation", named.name(words.pop(0)[:-1]))
            if section.kind in _LISTS:
                if len(sources) > allowance:
                    require_records(len(sources), "ties")
                sources += words[:1] * (len(words) - 1)
                targets += [word.lstrip("-") for word in words[1:]]
                weights += [None] * (len(words) - 1)
                lines += [line] * (len(words) - 1)
                continue
            if len(words) < 2:
                if line == sections[-1].lines[-1]:
                    raise ReadError(f"The file is cut short: line {line:,} has only one vertex.")
                raise ReadError(f"Line {line:,} needs two vertex numbers, not {quoted(row)}.")
            if len(words) > 3:
                _add_options(named.values, len(sources), split_words(" ".join(words[2:])))
            sources.append(words[0])
            targets.append(words[1])
            given = len(words) > 2 and words[2] not in _DRAWING_OPTIONS and words[2][0] != "["
            weights.append(words[2] if given else None)
            lines.append(line)
    are_edges = np.array([section.kind.startswith("edges") for section in sections], bool)
    return Ties(
        (),
        read_indices(sources, lines, size, base),
        read_indices(targets, lines, size, base),
        optional_weights(weights, on_lines(lines)),
        any(section.kind.startswith("arcs") for section in sections),
        mutual=np.repeat(are_edges, np.diff([*starts, len(sources)])),
    )


def _read_matrix(section: _Section, vertices: _Section, ids: list[str]) -> Ties:
    height = width = len(ids)
    two_mode = len(vertices.arguments) > 1 and len(section.rows) != height
    if two_mode:
        height = read_count(vertices.arguments[1], vertices.line, "*Vertices")
        width = len(ids) - height
    if min(height, width) < 1:
        raise ReadError(f"Line {section.line:,}: the matrix has no vertices to connect.")
    numbered_rows = zip(section.lines, section.rows, strict=True)
    positions, values, lines = block_entries(numbered_rows, height * width)
    rows, columns = np.divmod(positions, width)
    return matrix_ties(ids, rows, columns + height * two_mode, values, on_lines(lines))


def _resembles(source: UnpackedFile) -> bool:
    has_vertices = re.search(r"(?im)^[ \t]*\*vertices\b", source.body) is not None
    return source.extension in (".net", ".paj") and has_vertices


FORMAT = Format(
    "pajek", "Pajek", _read, opens_with(r"\*(network|vertices|edges|arcs)\b"), _resembles
)
