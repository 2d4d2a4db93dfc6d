"""Recognizing a workspace file, and reading the ties in it."""

import json
import re

from largesse.compute.population.ties import Ties, Weights
from largesse.compute.reading.columns import with_weight_column
from largesse.compute.reading.documents import Fields, parse_json
from largesse.compute.support.errors import ReadError
from largesse.compute.support.limits import limits
from largesse.compute.support.wording import quoted

FORMAT = "largesse-workspace"
VERSION = 1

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


def saved_size(network: Fields) -> int:
    """Nodes plus ties, each within its limit."""
    nodes, ties = len(network.get("labels", list)), len(network.get("sources", list))
    limits().require("max_nodes", nodes, f"The {network.subject} has {nodes:,} nodes")
    limits().require("max_edges", ties, f"The {network.subject} has {ties:,} ties")
    return nodes + ties


def saved_ties(network: Fields) -> Ties:
    saved_size(network)
    labels = network.texts("labels")
    if len(set(labels)) < len(labels):
        raise network.fault("labels", "names a node twice")
    sources = network.nodes("sources", len(labels))
    targets = network.nodes("targets", len(labels), len(sources))
    weights = Weights(network.numbers("weights", len(sources))) if network.has("weights") else None
    return with_weight_column(Ties(labels, sources, targets, weights, mutual=True))


def workspace_ties(data: bytes) -> Ties:
    fields, note = workspace_fields(data), "Read only the network of this workspace"
    if fields.has("update"):
        note += f", and not its update rule, {quoted(fields.get('update', str))}"
    return saved_ties(fields.part("network")).noting(f"{note}.")
