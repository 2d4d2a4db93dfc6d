"""Workspace files: a network and the work on it, as versioned JSON. See docs/formats.md."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from largesse.compute.population.building import build_network
from largesse.compute.population.dataset import Dataset
from largesse.compute.population.network import Network
from largesse.compute.population.notes import kinds_of, stored_notes
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.reading.documents import Fields, to_json
from largesse.compute.reading.formats.workspace_file import (
    FORMAT,
    VERSION,
    is_workspace,
    saved_ties,
    workspace_fields,
)
from largesse.compute.reading.sizes import require_upload
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats, Ints

__all__ = ["Workspace", "is_workspace", "open_workspace", "save_workspace"]

_ORIGINS = ("sample", "generator", "file", "drawing")


@dataclass(frozen=True)
class Workspace:
    """`settings` and `runs` are JSON objects that only the dashboard interprets."""

    dataset: Dataset
    allocation: Allocation | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    runs: dict[str, dict[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Listing:
    """A network, and the order in which a document lists its nodes and its ties' edges."""

    network: Network
    nodes: Ints
    edges: Ints

    @classmethod
    def of(cls, network: Network) -> "Listing":
        return cls(network, np.arange(network.node_count), network.forward_ties)


def save_workspace(workspace: Workspace) -> bytes:
    return to_json({"format": FORMAT, "version": VERSION, **to_document(workspace)})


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
    if not (network.is_simple and network.update_rule.is_declared):
        raise ParameterError(
            "A workspace cannot hold gifts, update rates or an update rule of your own."
        )
    edges = Listing.of(network).edges
    document: dict[str, Any] = {
        "origin": dataset.origin,
        "settings": workspace.settings,
        "runs": workspace.runs,
        "network": {
            **description_of(network),
            "labels": list(network.labels),
            "sources": network.ties.sources[edges].tolist(),
            "targets": network.ties.targets[edges].tolist(),
        },
    }
    if not network.update_rule.is_default:
        document["update"] = network.update_rule.name
    if network.weighted:
        document["network"]["weights"] = _short(network.weights[edges])
    if dataset.groups is not None:
        document["groups"] = list(dataset.groups)
    if dataset.positions is not None:
        x, y = np.asarray(dataset.positions, dtype=np.float64).T
        document["positions"] = {"x": _short(x), "y": _short(y)}
    if allocation is not None:
        if allocation.network.digest != network.digest:
            raise ParameterError("The allocation belongs to another network.")
        document["allocation"] = {
            "name": allocation.name,
            "flat_cost": allocation.flat_cost,
            "source_gives": _short(allocation.amounts[edges]),
            "target_gives": _short(allocation.amounts[network.reversed_ties[edges]]),
        }
    # Refuse now what could not be opened later.
    from_document(Fields(document, "workspace"), Listing.of(network))
    return document


def listing_from(saved: Fields) -> Listing:
    ties = saved_ties(saved)
    weights = ties.weights.values if ties.weights else None
    network = build_network(ties.labels, ties.sources, ties.targets, weights)
    if (network.node_count, network.tie_count) != (len(ties.labels), len(ties.sources)):
        raise saved.fault("sources", "must connect all nodes, with no repeated, self or 0 ties")
    nodes = np.array([network.positions_by_label[label] for label in ties.labels], dtype=np.int64)
    edges = network.ties.find(nodes[ties.sources], nodes[ties.targets])
    return Listing(described(network, saved), nodes, edges)


def description_of(network: Network) -> dict[str, Any]:
    kinds = {"note_kinds": kinds_of(network.notes)} if network.notes else {}
    return {"name": network.name, "notes": list(map(str, network.notes)), **kinds}


def described(network: Network, saved: Fields) -> Network:
    sentences = saved.texts("notes") if saved.has("notes") else ()
    kinds = saved.texts("note_kinds", len(sentences)) if saved.has("note_kinds") else None
    notes = stored_notes(sentences, kinds)
    return replace(network, name=saved.get("name", str, "Network"), notes=notes)


def from_document(fields: Fields, listing: Listing) -> Workspace:
    if (update := fields.get("update", str, DEATH_BIRTH.name)) not in UPDATE_RULES:
        raise fields.fault("update", f"must be one of {', '.join(UPDATE_RULES)}")
    listing = replace(listing, network=listing.network.under(update))
    size, order = listing.network.node_count, np.argsort(listing.nodes)
    origin, runs = fields.opaque("origin"), fields.opaque("runs")
    if origin and origin.get("kind") not in _ORIGINS:
        raise fields.fault("origin.kind", f"must be one of {', '.join(_ORIGINS)}")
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
    dataset = Dataset(listing.network, origin, groups, positions)
    return Workspace(dataset, allocation, fields.opaque("settings"), runs)


def _allocation_from(saved: Fields, listing: Listing) -> Allocation:
    network, edges = listing.network, listing.edges
    if (name := saved.get("name", str)) not in ALLOCATIONS:
        raise saved.fault("name", f"must be one of {', '.join(ALLOCATIONS)}")
    amounts = np.zeros(len(network.gifts))
    amounts[edges] = saved.numbers("source_gives", len(edges))
    amounts[network.reversed_ties[edges]] = saved.numbers("target_gives", len(edges))
    return Allocation(network, name, amounts, saved.get("flat_cost", bool, False))


def _short(values: Floats) -> list[Any]:
    """Whole numbers without their ".0", which would double the size of most allocations."""
    whole = bool((np.abs(values) < 1e15).all() and (values == np.rint(values)).all())
    return list((values.astype(np.int64) if whole else values).tolist())
