"""The state of one reading: its options, and the notes and preview gathered so far."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from compute.errors import ReadError
from compute.reading.records import Preview, ReadOptions
from compute.types import Progress, no_progress

PREVIEW_ROWS = 8
PREVIEW_COLUMNS = 12
_MOST_PARTS = 200


def shortened(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(value: object) -> str:
    """Text from a file, short and on one line, for use in a message."""
    text = shortened(str(value))
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


@dataclass
class Attempt:
    """Readers record what they learn as they go, so that a refused file still has a preview."""

    options: ReadOptions = field(default_factory=ReadOptions)
    progress: Progress = no_progress
    notes: list[str] = field(default_factory=list)
    preview: Preview = field(default_factory=Preview)
    part_found: bool = False

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def show(self, **fields: Any) -> None:
        self.preview = replace(self.preview, **fields)

    def show_rows(self, rows: Iterable[Sequence[str]], names: Sequence[str] = ()) -> None:
        """Preview the first rows, padded to one width, under `names` or numbered headings."""
        first = list(islice(rows, PREVIEW_ROWS))
        width = min(max(map(len, [names, *first])), PREVIEW_COLUMNS)

        def fitted(row: Sequence[str]) -> tuple[str, ...]:
            return (*map(shortened, row[:width]), *[""] * (width - len(row)))

        headings = (name or f"Column {number}" for number, name in enumerate(fitted(names), 1))
        self.show(rows=tuple(map(fitted, first)), column_names=tuple(headings))

    def choose_part(self, names: Sequence[str], kind: str, default: str | None = None) -> str:
        """The part that the options ask for, else `default` or the first, with a note."""
        chosen = names[0] if default is None else default
        asked = self.options.part in names
        if asked:
            chosen, self.part_found = str(self.options.part), True
        # Parts can nest, as a workbook's sheets do in an archive: offer every level's choices.
        if len(names) > 1:
            self.show(parts=(*self.preview.parts, *names)[:_MOST_PARTS], part=chosen)
            if not asked:
                others = [name for name in names if name != chosen]
                self.note(
                    f"Read the {kind} {quoted(chosen)}; "
                    f"the Part option can also choose {listed(others)}."
                )
        return chosen

    def require_part(self) -> None:
        if self.options.part is not None and not self.part_found:
            choices = f" Choose from {listed(self.preview.parts)}." if self.preview.parts else ""
            raise ReadError(f"The file has no part named {quoted(self.options.part)}.{choices}")
