"""The first rows of a file, as they were understood."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from largesse.compute.population.ties import Ties
from largesse.compute.reading.results import Preview
from largesse.compute.reading.tables.frames import header_and_body
from largesse.compute.reading.tables.reading import Span, TableReading
from largesse.compute.reading.tables.table import Table
from largesse.compute.support.wording import shortened

_ROWS = 8
_COLUMNS = 12


def spelled(span: Span) -> str:
    return f"{span[0]}-{span[1] or ''}"


def of_ties(preview: Preview, ties: Ties) -> Preview:
    """For a format that has no rows of its own to show."""
    weights = ties.weights
    rows = (
        [ties.labels[ties.sources[pair]], ties.labels[ties.targets[pair]]]
        + ([f"{weights.values[pair]:g}"] if weights else [])
        for pair in range(len(ties.sources))
    )
    return _with_rows(preview, rows, ["Source", "Target", "Weight"][: 3 if weights else 2])


def of_table(preview: Preview, table: Table, reading: TableReading | None = None) -> Preview:
    preview = replace(preview, separator=table.separator)
    if reading is None:
        return _with_rows(replace(preview, format=preview.format or "edges"), table.rows)
    header, body = header_and_body(table, reading)
    preview = replace(
        preview,
        format=preview.format or reading.shape,
        header=reading.header,
        roles=reading.roles,
        has_weights="weight" in reading.roles,
        lines=spelled(reading.span),
        no_one=tuple(sorted(reading.no_one)),
        fill_down=reading.fill_down,
    )
    return _with_rows(preview, body.rows, header or [""] * min(len(reading.roles), body.width))


def _with_rows(
    preview: Preview, rows: Iterable[Sequence[str]], names: Sequence[str] = ()
) -> Preview:
    """The first rows, padded to one width, under `names` or numbered headings."""
    first = list(islice(rows, _ROWS))
    width = min(max(map(len, [names, *first])), _COLUMNS)

    def fitted(row: Sequence[str]) -> tuple[str, ...]:
        return (*map(shortened, row[:width]), *[""] * (width - len(row)))

    headings = (name or f"Column {number}" for number, name in enumerate(fitted(names), 1))
    return replace(preview, rows=tuple(map(fitted, first)), column_names=tuple(headings))
