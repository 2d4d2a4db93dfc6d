"""Share links that carry their content, and so open on any server. See docs/formats.md."""

import base64
import hashlib
import math
import re
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.inputs.catalog import (
    GENERATORS,
    checked_parameters,
    generate_network,
    sample_network,
)
from largesse.compute.population.network import Network
from largesse.compute.reading.documents import Fields, parse_json, to_json
from largesse.compute.reading.formats.saved_population import described, description_of, saved_size
from largesse.compute.reading.sizes import require_unpacked
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS, Allocation
from largesse.compute.sharing.workspace import (
    Listing,
    Workspace,
    from_document,
    listing_from,
    to_document,
    version_for,
)
from largesse.compute.support.errors import LargesseError, LimitError, ReadError

PREFIX = "w1."
# By the version of the workspace in it.
_PREFIXES = {1: PREFIX, 2: "w2."}
LONGEST_LINK = 8_000

_LARGEST_CONTENT = 1_000_000
# Above this size, building a network again just to check its recipe would be a wait.
_MOST_TIES_TO_CHECK = 20_000
_CUT_SHORT = "The link was cut short. Copy the whole of it, or ask for it again."
_DAMAGED = "The link is damaged: part of it was changed. Ask for it again."


def encode_link(workspace: Workspace) -> str | None:
    """The workspace as URL-safe text, or `None` if that would be too long for a link."""
    network, allocation = workspace.dataset.network, workspace.allocation
    named = allocation.name if allocation is not None and _goes_by_name(allocation) else None
    document, prefix = to_document(workspace), _PREFIXES[version_for(workspace)]
    if named:
        del document["allocation"]
        document["named_allocation"] = named
    for axis, values in document.get("positions", {}).items():
        document["positions"][axis] = [round(value, 4) for value in values]
    # Ties go first, since a later NetworkX may build another network from the same recipe.
    if 4 * network.tie_count <= _LARGEST_CONTENT and (link := _packed(document, prefix)):
        return link
    if not network.is_simple:
        return None
    document["network"] = description_of(network) | {"digest": _short_digest(network)}
    link = _packed(document)
    return link if link and _has_recipe(Fields(document, "link"), network) else None


def link_size(text: str) -> int:
    """The nodes plus ties that opening the link would build; expected ties for a random recipe."""
    fields = _unpacked(text)
    saved = fields.part("network")
    return _recipe_size(fields.part("origin")) if saved.has("digest") else saved_size(saved)


def decode_link(text: str) -> Workspace:
    fields = _unpacked(text)
    saved = fields.part("network")
    if saved.has("digest"):
        digest = saved.get("digest", str)
        network = _follow_recipe(fields.part("origin"))
        if _short_digest(network) != digest:
            raise ReadError(
                "The link's recipe gives a different network here than it gave the sender, "
                "probably under another version of NetworkX. Ask for a workspace file instead."
            )
        listing = Listing.of(described(network, saved))
    else:
        listing = listing_from(saved)
    workspace = from_document(fields, listing)
    if not fields.has("named_allocation"):
        return workspace
    allocation = named_allocation(
        workspace.dataset.network, fields.get("named_allocation", str)[:40]
    )
    return replace(workspace, allocation=allocation)


def _goes_by_name(allocation: Allocation) -> bool:
    if allocation.name not in NAMED_ALLOCATIONS:
        return False
    named = named_allocation(allocation.network, allocation.name)
    same_cost = named.flat_cost == allocation.flat_cost
    return same_cost and np.array_equal(named.amounts, allocation.amounts)


def _short_digest(network: Network) -> str:
    return hashlib.sha256(to_json([network.digest, network.labels])).hexdigest()[:16]


def _has_recipe(fields: Fields, network: Network) -> bool:
    try:
        origin = fields.part("origin")
        if _recipe_size(origin) > _MOST_TIES_TO_CHECK < network.tie_count:
            return not (network.weighted or network.selection.changes_ties)
        return _short_digest(_follow_recipe(origin)) == _short_digest(network)
    except LargesseError:
        return False


def _recipe(origin: Fields) -> tuple[str, dict[str, float] | None]:
    """A sample's name, or a generator's with its checked parameters."""
    kind, name = origin.get("kind", str), origin.get("name", str)[:40]
    if kind not in ("sample", "generator"):
        raise origin.fault("kind", "must be sample or generator in a link without ties")
    return name, None if kind == "sample" else checked_parameters(name, origin.opaque("values"))


def _recipe_size(origin: Fields) -> int:
    name, values = _recipe(origin)
    if values is not None:
        return math.ceil(sum(GENERATORS[name].size(**values)))
    sample = sample_network(name)  # Under 100 nodes each.
    return sample.node_count + sample.tie_count


def _follow_recipe(origin: Fields) -> Network:
    name, values = _recipe(origin)
    return sample_network(name) if values is None else generate_network(name, **values)


def _packed(document: dict[str, Any], prefix: str = PREFIX) -> str | None:
    content = to_json(document)
    if len(content) > _LARGEST_CONTENT:
        return None
    link = prefix + base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    return link if len(link) <= LONGEST_LINK else None


def _unpacked(text: str) -> Fields:
    body = _body(text.strip())
    # A last character on its own holds no whole byte.
    body = body[:-1] if len(body) % 4 == 1 else body
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(body + "=="), _LARGEST_CONTENT + 1)
    except zlib.error as error:
        raise ReadError(_DAMAGED) from error
    if len(content) > _LARGEST_CONTENT:
        raise LimitError("The link unpacks to more than the limit of 1 MB.")
    require_unpacked(len(content))
    if not inflater.eof:
        raise ReadError(_CUT_SHORT)
    document = parse_json(content, "link")
    if not isinstance(document, dict):
        raise ReadError(_DAMAGED)
    return Fields(document, "link")


def _body(text: str) -> str:
    if len(text) > LONGEST_LINK:
        raise LimitError(f"The link is longer than the limit of {LONGEST_LINK:,} characters.")
    if any(prefix.startswith(text) for prefix in _PREFIXES.values()):
        raise ReadError(_CUT_SHORT)
    if not text.startswith(tuple(_PREFIXES.values())):
        if re.match(r"w[1-9]\d*\.", text):
            raise ReadError("The link was made by a newer Largesse. Update Largesse to open it.")
        raise ReadError("This is not a Largesse link.")
    # Mail programs add a sentence's period to a link, or end a shortened one with dots.
    body = text.partition(".")[2].rstrip(".…,)=")
    if not re.fullmatch(r"[A-Za-z0-9_-]*", body):
        raise ReadError(_DAMAGED)
    return body
