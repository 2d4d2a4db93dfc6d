"""What a UCINET DL file says about itself before "data:"."""

import re
from dataclasses import dataclass

from largesse.compute.reading.formats.text.blocks import read_count
from largesse.compute.reading.sizes import require_nodes
from largesse.compute.reading.ties import numbered
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

_LABEL_LIST = re.compile(
    r"\b(?:(row|col|column|level|matrix)\s+)?labels\s*(embedded\b\s*:?|:)", re.IGNORECASE
)
_SETTING = re.compile(
    r"\b(?:(n|nr|nc|nm)\s*(?:=\s*|\s(?=\d))|(format|diagonal)\s*[=\s]\s*)([^\s,]+)", re.IGNORECASE
)
_LATER_SETTING = re.compile(r"(?im)^[ \t]*(format|diagonal|n[mrc]?)[ \t]*=")
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_SHAPES = {"fm": "fullmatrix", "lh": "lowerhalf", "uh": "upperhalf"}
_SHAPES |= {"el": "edgelist", "nl": "nodelist"}
_OWNERS = {"column": "col", "level": "matrix"}
_MOST_MATRICES = 1000


@dataclass(frozen=True)
class Header:
    """`two_mode` is `None` where only the labels can tell whether rows and columns are alike."""

    height: int
    width: int
    two_mode: bool | None
    shape: str
    diagonal: bool
    row_labels: list[str]
    column_labels: list[str]
    rows_embedded: bool
    columns_embedded: bool
    matrices: list[str]

    def has_two_modes(self, row_labels: list[str], column_labels: list[str]) -> bool:
        if self.two_mode is not None:
            return self.two_mode
        named = row_labels and column_labels and numbered(self.width) != column_labels
        rows, columns = (set(map(str.casefold, side)) for side in (row_labels, column_labels))
        return bool(named) and rows.isdisjoint(columns)


def words_of(text: str) -> list[str]:
    if '"' not in text:
        return text.replace(",", " ").split()
    return [inner or bare for inner, bare in _WORD.findall(text)]


def read_header(text: str) -> Header:
    settings, lists, embedded = _statements(text)
    keys = ("nr", "nc") if {"nr", "nc"} <= settings.keys() else ("n", "n")
    height, width = (read_count(settings.get(key, ""), 1, f"{key.upper()}=") for key in keys)
    require_nodes(max(height, width))
    count = read_count(settings.get("nm", "1"), 1, "NM=")
    if not 0 < count <= _MOST_MATRICES:
        raise ReadError(f"NM must be from 1 to {_MOST_MATRICES:,}, not {count:,}.")
    written = settings.get("format", "fullmatrix")
    stem = written[:-1] if written[-1] in "12" else written
    if (shape := _SHAPES.get(stem, stem)) not in _SHAPES.values():
        raise ReadError(f"The DL format {quoted(written)} is not read. Export it as edgelist1.")
    if height != width and shape.endswith("half"):
        raise ReadError(f"Half of a matrix must be square, not {height:,} by {width:,}.")

    rows = _labels(lists.get("row", ""), height, "rows")
    columns = _labels(lists.get("col", ""), width, "columns")
    two_mode: bool | None = height != width or written[-1] == "2"
    if not two_mode and shape == "fullmatrix" and "nr" in settings:
        two_mode = None
    elif rows and rows == columns:
        two_mode = False
    if "" in lists and not rows:
        both = _labels(lists[""], height + width if two_mode else height, "nodes")
        rows, columns = both[:height], columns or both[height:]
    matrices = _split_labels(lists.get("matrix", ""), count)
    if len(set(matrices)) != count or len(matrices) != count:
        matrices = numbered(count)
    return Header(
        height,
        width,
        two_mode,
        shape,
        settings.get("diagonal") != "absent" or height != width,
        rows,
        columns,
        bool(embedded & {"", "row"}),
        bool(embedded & {"", "col"}),
        matrices,
    )


def _statements(text: str) -> tuple[dict[str, str], dict[str, str], set[str]]:
    """The settings, each owner's labels, and the owners whose labels are among the data."""
    settings_text, *pieces = _LABEL_LIST.split(text)
    lists: dict[str, str] = {}
    embedded = set()
    for word, ending, content in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        owner, cut = (word or "").lower(), 0
        owner = _OWNERS.get(owner, owner)
        if ending == ":":
            later = _LATER_SETTING.search(content)
            cut = later.start() if later else len(content)
            lists[owner] = content[:cut]
        else:
            embedded.add(owner)
        settings_text += " " + content[cut:]
    settings = {(a or b).lower(): value.lower() for a, b, value in _SETTING.findall(settings_text)}
    return settings, lists, embedded


def _labels(text: str, count: int, kind: str) -> list[str]:
    labels = _split_labels(text, count)
    if labels and len(labels) != count:
        raise ReadError(f"The DL file has {len(labels):,} labels for its {count:,} {kind}.")
    return labels


def _split_labels(text: str, count: int) -> list[str]:
    """Names with spaces should be quoted, but often only commas or lines set them apart."""
    words = words_of(text)
    for marks in () if len(words) == count else ("[,\n]", "\n"):
        names = [name for piece in re.split(marks, text) if (name := piece.strip().strip('"'))]
        if len(names) == count:
            return names
    return words
