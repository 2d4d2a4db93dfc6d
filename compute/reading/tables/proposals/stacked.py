"""Several tables in one file, one below another: where each lies, and which has the ties."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from largesse.compute.population.remarks import MUCH
from largesse.compute.reading.cells import MISSING, is_number, present
from largesse.compute.reading.tables import frames, headings
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.headings import names_both_ends
from largesse.compute.reading.tables.reading import GRIDS, Span
from largesse.compute.reading.tables.table import Row, Table

_MOST_BLOCKS = 5
_BLOCKS_WITHIN = 50_000


def blocks(table: Table) -> list[Span]:
    """The spans of what may be several tables, one below another."""
    starts = [0, *_breaks(table), len(table.rows)]
    spans = [(start, stop) for start, stop in pairwise(starts) if stop - start > 2]
    if not 1 < len(spans) <= _MOST_BLOCKS:
        return []
    lasts = [table.lines[stop - 1] if stop < len(table.rows) else None for _, stop in spans]
    return [
        (frames.below_titles(table.between(table.lines[start], last))[0], last)
        for (start, _), last in zip(spans, lasts, strict=True)
    ]


def _breaks(table: Table) -> Iterator[int]:
    """Rows that follow an empty line, or that hold words which no other row has."""
    rows, lines = table.rows[:_BLOCKS_WITHIN], table.lines
    times = Counter(chain.from_iterable(row[:4] for row in rows))
    for index, (above, row) in enumerate(pairwise(rows), 1):
        skipped = lines[index] - lines[index - 1] - 1
        if (skipped and skipped > sum(cell.count("\n") for cell in above)) or (
            times[row[-1] if len(row) < 4 else row[3]] <= 2
            and all(times[cell] <= 2 for cell in row[:4])
            and not any(map(is_number, row[:4]))
            and (names_both_ends(row) or _heads_another_table(rows, index, times))
        ):
            yield index


def _heads_another_table(rows: Sequence[Row], index: int, times: Counter[str]) -> bool:
    row = rows[index]
    if any(times[cell] > 1 for cell in row[:4]):
        return False
    if len(row) == 1 or {"id", "name", "label", "node"} & set(map(headings.plain, row[:4])):
        return True
    before, after = rows[max(index - 3, 0) : index], rows[index + 1 : index + 4]
    return _look(before) != _look(after) and None not in (_look(before), _look(after))


def _look(rows: Sequence[Row]) -> tuple[bool, ...] | None:
    """Which cells are numbers, if all the rows agree on it."""
    looks = {tuple(map(is_number, row[:10])) for row in rows}
    return looks.pop() if len(looks) == 1 else None


def beside(others: Sequence[Table], table: Table, candidate: Candidate) -> Candidate:
    """The evidence for reading one of several tables: the others describe its nodes."""
    reading = candidate.reading
    _, body = frames.header_and_body(table, reading)
    ends = (
        reading.columns("source") if reading.shape in GRIDS else reading.columns("source", "target")
    )
    nodes = present(row[i] for row in body.sample() for i in ends if i < len(row))
    described = sum(len(other.rows) for other in others if node_column(other, nodes) is not None)
    foreign = len(table.rows) - len(body.rows) - reading.header - described
    # Each table may have a title, and so may the file.
    if described and foreign <= len(others) + 3:
        return candidate.plus({"the rest is a table of its nodes": 8.0})
    total = len(table.rows)
    left_out = (f"{foreign:,} of its {total:,} rows",) if foreign >= MUCH * total else ()
    candidate = replace(candidate, left_out=(*candidate.left_out, *left_out))
    return candidate.plus({"it takes in all the rows": -6.0 if reading.shape in GRIDS else -12.0})


def node_column(table: Table, nodes: set[str]) -> int | None:
    """The column that has each node once, if no other column is made of nodes."""
    columns = [
        [c for c in table.column(i)[1:] if c not in MISSING] for i in range(min(table.width, 20))
    ]
    first = [present(table.rows[0][i : i + 1]) for i in range(len(columns))]
    keys = [
        index
        for index, cells in enumerate(columns)
        if len(set(cells)) == len(cells)
        and len(nodes & {*cells, *first[index]}) >= 0.8 * len(nodes)
    ]
    if not keys or not nodes or (keys[0] and len(set(columns[0])) < len(columns[0])):
        return None
    known = nodes.union(columns[keys[0]])
    rest = [cells for cells in columns if cells and cells != columns[keys[0]]]
    lists_nodes = len(nodes) >= 0.5 * len(known) and not any(
        sum(cell in known for cell in cells) > 0.6 * len(cells)
        and (len(set(cells)) > 0.4 * len(cells) or not is_number(cells[0]))
        for cells in rest
    )
    return keys[0] if lists_nodes else None
