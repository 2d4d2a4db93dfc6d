"""Tables of people by events."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from largesse.compute.reading.cells import is_number, is_value
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.proposals.blocks import (
    CORNER,
    Grid,
    are_labels,
    is_top,
    zeroed,
)
from largesse.compute.reading.tables.reading import Fixed
from largesse.compute.reading.tables.table import Row
from largesse.compute.support.wording import counted


def people_by_events(grid: Grid, fixed: Fixed) -> Iterator[Candidate]:
    """A block of marks or counts whose columns are not its rows, such as people by clubs."""
    header, body, insist = grid.header, grid.body, fixed.shape == "two-mode"
    if not insist and (len(body.rows) < 2 or headings.named_ends(header)):
        return
    rows = body.sample(CORNER)
    width = min(grid.width, CORNER)
    cells = [[zeroed(row[i]) if i < len(row) else "0" for row in rows] for i in range(width)]
    labels = [i for i in range(min(width, 4)) if are_labels(_raw(rows, i), rising=not header)]
    labels = [i for i in labels if i == 0 or not is_number(cells[i][0])]
    source = next((i for i in labels if not is_number(cells[i][0])), labels[0] if labels else None)

    def holds_marks(index: int) -> bool:
        heading = header[index] if index < len(header) else ""
        trait = headings.is_summary(heading) or headings.plain(heading) in ("age", "sex", "gender")
        return not trait and (index >= width or all(map(is_value, set(cells[index]))))

    targets = [i for i in range(max(labels, default=-1) + 1, grid.width) if holds_marks(i)]
    top = [header[index] for index in targets if index < len(header)]
    if len(targets) < 2 or (header and not is_top(header, targets[0], len(top), fixed)):
        return
    block = [cells[index] for index in targets if index < width]
    said = Counter(cell for column in block for cell in column)
    if not insist and (
        _has_two_ends(cells) or not _looks_like_incidence(block, said, rows, source is not None)
    ):
        return
    leading = {} if source is None else {source: "source"}
    points = {"it is a block of marks": 16.0 + 2.5 * bool(header)}
    doubt = (
        f"This table has {counted(len(body.rows), 'row')} and {counted(len(targets), 'column')} "
        "of values. An adjacency matrix must be square, with the same nodes on both sides, so "
        "this may be people by events."
    )
    yield replace(grid.candidate("two-mode", leading, targets, points), doubt=doubt, two_kinds=True)


def _has_two_ends(columns: Sequence[Sequence[str]]) -> bool:
    """Whether two columns draw on the same names, as an edge list with many measures does."""
    named = [set(cells) for cells in columns[:12] if cells.count("0") < 0.2 * len(cells)]
    named = [names for names in named if len(names) > 4]
    return any(len(one & other) > 1 for one, other in combinations(named, 2))


def _raw(rows: Sequence[Row], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def _looks_like_incidence(
    block: Sequence[Sequence[str]], said: Counter[str], rows: Sequence[Row], labelled: bool
) -> bool:
    if len(block) < (3 if labelled else 4) and not (labelled and len(said) == 2):
        return False
    if sum("0" in column for column in block) < 0.7 * len(block):
        return False
    if len(said) == 2 or (len(said) <= 4 and said["0"]):
        return "0" in said
    if said["0"] < 0.25 * said.total():
        return False
    # Choices are packed to the left and never repeat in a row. Counts are neither.
    across = list(zip(*block, strict=True))
    gaps = sum(
        "0" in row[: max((i for i, c in enumerate(row) if c != "0"), default=0)] for row in across
    )
    ids_first = not labelled and all(column.count("0") < 0.2 * len(rows) for column in block[:2])
    return gaps > 0.4 * len(across) and not ids_first and block[0].count("0") > 0.1 * len(rows)
