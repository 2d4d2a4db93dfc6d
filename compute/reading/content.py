"""What a format is: what its reader is given, and what it may find."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from largesse.compute.population.ties import Ties
from largesse.compute.reading.tables.table import Table
from largesse.compute.support.types import Progress, no_progress

_START = 100_000
_COMMENT_LINE = re.compile(r"^[ \t]*([#%]|//).*\n?", re.MULTILINE)


@dataclass(frozen=True)
class UnpackedFile:
    """An unpacked file. `text` has plain line ends, and is empty for a binary format.

    `separator` is the user's choice for a table, if there is one.
    """

    data: bytes
    extension: str = ""
    text: str = ""
    separator: str | None = None
    progress: Progress = no_progress

    @cached_property
    def start(self) -> str:
        """Enough of the text to tell its format by."""
        return self.text[:_START].lstrip()

    @cached_property
    def body(self) -> str:
        """`start` without comment lines."""
        return _COMMENT_LINE.sub("", self.start).lstrip()


@dataclass(frozen=True)
class Member:
    """A file inside an archive."""

    data: bytes
    name: str


@dataclass(frozen=True)
class Parts:
    """Members, sheets, variables or matrices, of which one is read. `kind` is that word.

    Parts that `are_relations` are read together for a selection that names `kind` as a column.
    """

    kind: str
    names: Sequence[str]
    likeliest: str
    open: Callable[[str], "Content"]
    are_relations: bool = False


Content = Ties | Table | Parts | Member


def _never(source: UnpackedFile) -> bool:
    return False


@dataclass(frozen=True)
class Format:
    """`name` is the value of the Format option, and `recognizes` goes by the content alone.

    `resembles` is asked only when no format recognizes a file, and may use its extension.
    A `binary` format sees the bytes before any decoding. A `tabular` one only holds tables, so
    the Format option may name their shape instead.
    """

    name: str
    title: str
    read: Callable[[UnpackedFile], Content]
    recognizes: Callable[[UnpackedFile], bool] = _never
    resembles: Callable[[UnpackedFile], bool] = _never
    binary: bool = False
    tabular: bool = False


def opens_with(pattern: str) -> Callable[[UnpackedFile], bool]:
    """A test for text that starts with `pattern`, in any case, after any comments."""
    signature = re.compile(pattern, re.IGNORECASE)
    return lambda source: signature.match(source.body) is not None
