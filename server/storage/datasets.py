"""The stored form of a network and what is known about it. Its update rule is no part of that."""

import numpy as np
from scipy import sparse

from compute.dataset import Dataset
from compute.network import Network
from server.storage.packing import Parcel


def dataset_parcel(dataset: Dataset) -> Parcel:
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


def dataset_in(parcel: Parcel) -> Dataset:
    facts, arrays = parcel.facts, parcel.arrays
    size = len(facts["labels"])
    weights = arrays.get("weights", np.ones(len(arrays["recipients"])))
    adjacency = sparse.csr_array((weights, arrays["recipients"], arrays["offsets"]), (size, size))
    network = Network(
        tuple(facts["labels"]), adjacency, facts["name"], facts["weighted"], tuple(facts["notes"])
    )
    groups = tuple(facts["groups"]) if facts["groups"] else None
    return Dataset(network, facts["origin"], groups, arrays.get("positions"))
