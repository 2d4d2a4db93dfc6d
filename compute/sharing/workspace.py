"""Workspace files: a network and the work on it, as versioned JSON. See docs/formats.md."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from largesse.compute.population.selection import EVERYTHING
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.reading.dataset import ORIGINS, Dataset
from largesse.compute.reading.documents import Fields, to_json
from largesse.compute.reading.formats.saved_population import (
    Listing,
    both_ways,
    document_of,
    listing_from,
    short,
)
from largesse.compute.reading.formats.workspace_file import (
    FORMAT,
    is_workspace,
    workspace_fields,
)
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.reading.sizes import require_upload
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import printable, shortened

__all__ = ["Workspace", "is_workspace", "open_workspace", "save_workspace"]

_LONGEST_PHRASE = 500


@dataclass(frozen=True)
class Workspace:
    """`settings` and `runs` are JSON objects that only the dashboard interprets.

    `gifts` are a file of observed gifts: its name, and its rows.
    """

    dataset: Dataset
    allocation: Allocation | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    runs: dict[str, dict[str, Any]] = field(default_factory=dict)
    gifts: tuple[str, PackedTies] | None = None


def save_workspace(workspace: Workspace) -> bytes:
    document = {"format": FORMAT, "version": version_for(workspace), **to_document(workspace)}
    source = workspace.dataset.source
    return to_json(document | ({"source": source.document()} if source else {}))


def version_for(workspace: Workspace) -> int:
    """The oldest that reads it rightly."""
    return 1 if workspace.dataset.network.is_simple else 2


def open_workspace(data: bytes) -> Workspace:
    """
    >>> from largesse import sample_network
    >>> saved = save_workspace(Workspace(Dataset(sample_network("karate"))))
    >>> open_workspace(saved).dataset.network.tie_count
    78
    """
    require_upload(len(data))
    fields = workspace_fields(data)
    return from_document(fields, listing_from(fields.part("network")))


def to_document(workspace: Workspace) -> dict[str, Any]:
    dataset, allocation = workspace.dataset, workspace.allocation
    network = dataset.network
    if not network.update_rule.is_declared:
        raise ParameterError("A workspace cannot hold an update rule of your own.")
    document: dict[str, Any] = {
        "origin": dataset.origin,
        "settings": workspace.settings,
        "runs": workspace.runs,
        "network": document_of(network),
    }
    if not network.update_rule.is_default:
        document["update"] = network.update_rule.name
    if dataset.groups is not None:
        document["groups"] = list(dataset.groups)
    if dataset.positions is not None:
        x, y = np.asarray(dataset.positions, dtype=np.float64).T
        document["positions"] = {"x": short(x), "y": short(y)}
    if workspace.gifts:
        document["gifts"] = {"name": workspace.gifts[0], **workspace.gifts[1].document()}
    if allocation is not None:
        if allocation.network.digest != network.digest:
            raise ParameterError("The allocation belongs to another network.")
        document["allocation"] = {
            "name": allocation.name,
            "flat_cost": allocation.flat_cost,
            **both_ways(network, "gives", network.on_ties(allocation.amounts)),
        }
        if allocation.chosen_for:
            document["allocation"]["chosen_for"] = allocation.chosen_for
    # Refuse now what could not be opened later.
    from_document(Fields(document, "workspace"), Listing.of(network))
    return document


def from_document(fields: Fields, listing: Listing) -> Workspace:
    if (update := fields.get("update", str, DEATH_BIRTH.name)) not in UPDATE_RULES:
        raise fields.fault("update", f"must be one of {', '.join(UPDATE_RULES)}")
    listing = replace(listing, network=listing.network.under(update))
    size, order = listing.network.node_count, np.argsort(listing.nodes)
    origin, runs = fields.opaque("origin"), fields.opaque("runs")
    if origin and origin.get("kind") not in ORIGINS:
        raise fields.fault("origin.kind", f"must be one of {', '.join(ORIGINS)}")
    if not all(isinstance(run, dict) for run in runs.values()):
        raise fields.fault("runs", "must hold only objects")
    groups = positions = allocation = None
    if fields.has("groups"):
        groups = tuple(map(fields.texts("groups", size).__getitem__, order.tolist()))
    if fields.has("positions"):
        axes = [fields.part("positions").numbers(axis, size, signed=True) for axis in "xy"]
        positions = np.column_stack(axes)[order]
    if fields.has("allocation"):
        allocation = _allocation_from(fields.part("allocation"), listing)
    source = None
    if fields.has("source"):
        source = PackedTies.from_document(fields.part("source"), listing.network.selection)
    dataset = Dataset(listing.network, origin, groups, positions, source)
    gifts = None
    if fields.has("gifts"):
        name = shortened(printable(fields.part("gifts").get("name", str)), _LONGEST_PHRASE)
        gifts = name, PackedTies.from_document(fields.part("gifts"), EVERYTHING)
    return Workspace(dataset, allocation, fields.opaque("settings"), runs, gifts)


def _allocation_from(saved: Fields, listing: Listing) -> Allocation:
    network = listing.network
    if (name := saved.get("name", str)) not in ALLOCATIONS:
        raise saved.fault("name", f"must be one of {', '.join(ALLOCATIONS)}")
    along_ties = listing.both_ways(saved, "gives")
    amounts = network.on_gifts(along_ties)
    if np.count_nonzero(amounts) < np.count_nonzero(along_ties):
        raise saved.fault("source_gives", "holds a donation that is not among the possible gifts")
    chosen_for = shortened(printable(saved.get("chosen_for", str, "")), _LONGEST_PHRASE)
    return Allocation(network, name, amounts, saved.get("flat_cost", bool, False), chosen_for)
