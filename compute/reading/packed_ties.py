"""The ties that a network was selected from, packed so that it can be selected anew."""

import zlib
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self, get_args

import numpy as np
import orjson

from largesse.compute.population.conditions import resolved
from largesse.compute.population.contents import Contents, key_of, tie_columns
from largesse.compute.population.notes import kinds_of, stored_notes
from largesse.compute.population.selection import EVERYTHING, Selection
from largesse.compute.population.ties import Column, Extras, Role, Ties, Weights
from largesse.compute.reading.documents import Fields
from largesse.compute.reading.formats.saved_population import (
    attribute_texts,
    listing_from,
    saved_attributes,
    short,
)
from largesse.compute.reading.formats.workspace_file import workspace_fields
from largesse.compute.reading.options import ReadOptions
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.support.types import Ints

_ROLES = {role: role for role in get_args(Role)}


@dataclass(frozen=True, eq=False)
class PackedTies:
    """`contents` can be shown without unpacking the ties."""

    contents: Contents
    data: bytes

    @classmethod
    def of(cls, ties: Ties, selection: Selection = EVERYTHING) -> Self:
        """Columns are kept if there is something to select by, or `selection` does so."""
        contents, columns = Contents.of(ties), tie_columns(ties)
        keys = {summary.key for summary in contents.columns}
        used = [resolved(text, columns, "ties")[0] for text in selection.tie_conditions]
        kept = [x for x in ties.columns if x in used or key_of(x, columns) in keys]
        text = orjson.dumps(_document(ties, kept), option=orjson.OPT_SERIALIZE_NUMPY)
        return cls(contents, zlib.compress(text, 1))

    @classmethod
    def from_document(cls, saved: Fields, selection: Selection) -> Self:
        return cls.of(_ties_in(saved), selection)

    def document(self) -> dict[str, Any]:
        return dict(orjson.loads(zlib.decompress(self.data)))

    def unpacked(self) -> Ties:
        return _ties_in(Fields(self.document(), "stored file"))


def workspace_rows(data: bytes, options: ReadOptions) -> Ties | None:
    """All the rows that a workspace holds, if `options` ask for other ties than it saved."""
    needs_rows = options.selection.changes_ties or options.split_by is not None
    if not (needs_rows or options.weighted):
        return None
    fields = workspace_fields(data)
    if not fields.has("source"):
        return None
    saved = listing_from(fields.part("network")).network
    if saved.weighted and not needs_rows:
        return None
    settings = saved.selection.keywords()
    settings |= {"weighted": True} if saved.weighted and not saved.is_simple else {}
    words = f", and kept what no flag replaces of its selection: {saved.selection}"
    note = f"Selected anew from this workspace's rows{words if str(saved.selection) else ''}."
    return replace(_ties_in(fields.part("source")), extras=Extras(settings=settings)).noting(note)


def _document(ties: Ties, columns: list[Column]) -> dict[str, Any]:
    document: dict[str, Any] = {
        "labels": list(ties.labels),
        "sources": np.ascontiguousarray(ties.sources),
        "targets": np.ascontiguousarray(ties.targets),
        "directed": bool(ties.directed),
        "mutual": ties.mutual if isinstance(ties.mutual, bool) else ties.mutual.astype(np.uint8),
        "notes": list(ties.notes),
        "note_kinds": kinds_of(ties.notes),
        "left_out": list(ties.left_out),
        "attributes": attribute_texts(ties.attributes),
        "columns": [
            {"name": x.name, "number": x.number, "role": x.role}
            | dict(zip(("values", "rows"), x.coded, strict=True))
            for x in columns
        ],
    }
    if weights := ties.weights:
        # JSON has no NaN. Like a negative weight, it is a tie only with weights off.
        values = np.where(np.isfinite(weights.values), weights.values, -1.0)
        document["weights"] = {
            "values": short(values),
            "notes": weights.notes,
            "fault": weights.fault,
        }
    return document


def _ties_in(saved: Fields) -> Ties:
    labels = saved.texts("labels")
    require_nodes(len(labels))
    if len(set(labels)) < len(labels):
        raise saved.fault("labels", "names a node twice")
    sources = saved.nodes("sources", len(labels))
    require_records(count := len(sources), "ties")
    weights = None
    if saved.has("weights"):
        part = saved.part("weights")
        fault = part.get("fault", str) if part.has("fault") else None
        weights = Weights(part.numbers("values", count, signed=True), part.texts("notes"), fault)
    mutual, notes = saved.content.get("mutual"), saved.texts("notes")
    return Ties(
        labels,
        sources,
        saved.nodes("targets", len(labels), count),
        weights,
        saved.get("directed", bool),
        stored_notes(notes, saved.texts("note_kinds", len(notes))),
        saved.texts("left_out"),
        mutual=mutual if isinstance(mutual, bool) else saved.numbers("mutual", count) > 0,
        columns=tuple(_column_in(saved, each, count) for each in saved.get("columns", list)),
        attributes=saved_attributes(saved, np.arange(len(labels))),
    )


def _column_in(saved: Fields, content: object, count: int) -> Column:
    if not isinstance(content, dict):
        raise saved.fault("columns", "must hold only objects")
    column = Fields(content, saved.subject, f"{saved.path}columns.")
    values, number = column.texts("values"), content.get("number")
    load = partial(_values_at, values, column.nodes("rows", len(values), count))
    role = _ROLES.get(column.get("role", str, ""))
    return Column(column.get("name", str), load, number if type(number) is int else None, role)


def _values_at(values: tuple[str, ...], rows: Ints) -> list[str]:
    return list(map(values.__getitem__, rows.tolist()))
