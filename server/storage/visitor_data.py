"""One visitor's networks, allocations and uploads. Each is immutable and named by its content."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from compute.allocation import NAMED_ALLOCATIONS, Allocation, is_named, named_allocation
from compute.dataset import Dataset
from compute.network import Network
from server.errors import MissingError
from server.storage.cleanup import require_room
from server.storage.packing import Parcel
from server.storage.store import Area, store

# What the browser holds: {"network": id, "allocation": {"name": name, "id": id if it is stored}}.
Selection = dict[str, Any]

_GONE = "is no longer stored on this server. Load it again on the Network page."


@dataclass(frozen=True)
class VisitorData:
    owner: str

    def save_dataset(self, dataset: Dataset) -> str:
        return self._save("networks", _dataset_parcel(dataset).pack())

    def dataset(self, identifier: object) -> Dataset:
        name = f"{self.owner}-{identifier}"
        store().touch("networks", name)
        if not store().has("networks", name):
            raise MissingError(f"That network {_GONE}")
        return _open_dataset(name)

    def network(self, identifier: object) -> Network:
        return self.dataset(identifier).network

    def save_allocation(self, allocation: Allocation) -> dict[str, str]:
        """The reference to put in a `Selection`."""
        edges = allocation.edges
        facts = {"network": allocation.network.digest, "flat_cost": allocation.flat_cost}
        parcel = Parcel(facts, {"edges": edges, "amounts": allocation.amounts[edges]})
        return {"name": allocation.name, "id": self._save("networks", parcel.pack())}

    def refer_to(self, allocation: Allocation) -> dict[str, str]:
        """Like `save_allocation`, but one that its name determines is not stored."""
        return (
            {"name": allocation.name} if is_named(allocation) else self.save_allocation(allocation)
        )

    def allocation(self, selection: Selection) -> Allocation:
        network, reference = self.network(selection["network"]), selection["allocation"]
        if "id" not in reference and reference["name"] in NAMED_ALLOCATIONS:
            return named_allocation(network, reference["name"])
        parcel = Parcel.unpack(self._open("networks", reference.get("id"), "That allocation"))
        if parcel.facts.get("network") != network.digest:
            raise MissingError("That allocation was made for a different network.")
        amounts = np.zeros(2 * network.tie_count)
        amounts[parcel.arrays["edges"]] = parcel.arrays["amounts"]
        return Allocation(network, reference["name"], amounts, parcel.facts["flat_cost"])

    def select(self, dataset: Dataset, allocation: Allocation | None = None) -> Selection:
        """Store both. A new network starts with everyone giving to all neighbors."""
        reference = self.refer_to(allocation) if allocation else {"name": "everyone"}
        return {"network": self.save_dataset(dataset), "allocation": reference}

    def save_upload(self, data: bytes) -> str:
        return self._save("uploads", data)

    def upload(self, identifier: object) -> bytes:
        return self._open("uploads", identifier, "That file")

    def _save(self, area: Area, data: bytes) -> str:
        identifier = hashlib.sha256(data).hexdigest()[:32]
        name = f"{self.owner}-{identifier}"
        store().touch(area, name)
        if not store().has(area, name):
            require_room(area, len(data), self.owner)
            store().put(area, name, data)
        return identifier

    def _open(self, area: Area, identifier: object, subject: str) -> bytes:
        name = f"{self.owner}-{identifier}"
        data = store().get(area, name)
        if data is None:
            raise MissingError(f"{subject} {_GONE}")
        store().touch(area, name)
        return data


def _dataset_parcel(dataset: Dataset) -> Parcel:
    network = dataset.network
    facts = {
        "labels": network.labels,
        "name": network.name,
        "weighted": network.weighted,
        "notes": network.notes,
        "origin": dataset.origin,
        "groups": dataset.groups,
    }
    arrays: dict[str, np.ndarray] = {"offsets": network.offsets, "recipients": network.recipients}
    if network.weighted:
        arrays["weights"] = network.weights
    if dataset.positions is not None:
        arrays["positions"] = dataset.positions
    return Parcel(facts, arrays)


@lru_cache(maxsize=8)
def _open_dataset(name: str) -> Dataset:
    parcel = Parcel.unpack(store().get("networks", name) or b"")
    facts, arrays = parcel.facts, parcel.arrays
    if "labels" not in facts:
        raise MissingError(f"That network {_GONE}")
    size = len(facts["labels"])
    weights = arrays.get("weights", np.ones(len(arrays["recipients"])))
    adjacency = sparse.csr_array((weights, arrays["recipients"], arrays["offsets"]), (size, size))
    network = Network(
        tuple(facts["labels"]), adjacency, facts["name"], facts["weighted"], tuple(facts["notes"])
    )
    groups = tuple(facts["groups"]) if facts["groups"] else None
    return Dataset(network, facts["origin"], groups, arrays.get("positions"))
