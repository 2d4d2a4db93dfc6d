"""Recognizing a workspace file, and reading the ties in it."""

import json
import re
from dataclasses import replace

from largesse.compute.population.ties import Extras, Ties
from largesse.compute.reading.documents import Fields, parse_json
from largesse.compute.reading.formats.saved_population import listing_from, saved_ties
from largesse.compute.support.errors import ReadError
from largesse.compute.support.wording import quoted

FORMAT = "largesse-workspace"
# The newest that can be read.
VERSION = 2

_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*+\{")
_SIGNATURE = re.compile(rb'"format"\s*+:\s*+"' + FORMAT.encode() + b'"')


def is_workspace(data: bytes) -> bool:
    """Whether the bytes say that they are a workspace. Nothing is parsed."""
    if (encoding := json.detect_encoding(data)).startswith(("utf-16", "utf-32")):
        data = data.decode(encoding, "replace").encode()
    return bool(_OPENING.match(data) and _SIGNATURE.search(data))


def workspace_fields(data: bytes) -> Fields:
    document = parse_json(data, "workspace") if is_workspace(data) else None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ReadError("The file is not a Largesse workspace.")
    fields, version = Fields(document, "workspace"), document.get("version")
    if type(version) is not int or version < 1:
        raise fields.fault("version", "must be a whole number from 1")
    if version > VERSION:
        raise ReadError(
            f"The workspace was saved by a newer Largesse (format version {str(version)[:9]}; "
            f"this one reads up to {VERSION}). Update Largesse to open it."
        )
    return fields


def workspace_ties(data: bytes) -> Ties:
    fields, note = workspace_fields(data), "Read only the network of this workspace"
    if fields.has("update"):
        note += f", and not its update rule, {quoted(fields.get('update', str))}"
    saved = fields.part("network")
    ties = saved_ties(saved).noting(f"{note}.")
    if saved.has("source_copies") or saved.has("selection"):
        population = listing_from(saved).network
        if population.is_simple:
            # As for any file, weights count only on request.
            groups = population.groups and [
                population.groups[population.position_of(x)] for x in ties.labels
            ]
            words = str(population.selection)
            ties = ties.noting(f"It was saved with this selection: {words}.") if words else ties
            return replace(ties, extras=Extras(groups or None))
        return replace(ties, extras=Extras(population=population))
    return ties
