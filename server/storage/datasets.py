"""The stored form of a network and what is known about it. Its update rule is no part of that."""

import numpy as np
from scipy import sparse

from largesse.compute.population.dataset import Dataset
from largesse.compute.population.network import Network
from largesse.compute.population.notes import kinds_of, stored_notes
from largesse.server.storage.packing import ArrayArchive


def dataset_archive(dataset: Dataset) -> ArrayArchive:
    network = dataset.network
    facts = {
        "labels": network.labels,
        "name": network.name,
        "weighted": network.weighted,
        "notes": network.notes,
        "note_kinds": kinds_of(network.notes),
        "origin": dataset.origin,
        "groups": dataset.groups,
    }
    arrays: dict[str, np.ndarray] = {
        "offsets": network.ties.offsets,
        "recipients": network.ties.targets,
    }
    if network.weighted:
        arrays["weights"] = network.weights
    if dataset.positions is not None:
        arrays["positions"] = dataset.positions
    return ArrayArchive(facts, arrays)


def dataset_in(archive: ArrayArchive) -> Dataset:
    facts, arrays = archive.facts, archive.arrays
    size = len(facts["labels"])
    weights = arrays.get("weights", np.ones(len(arrays["recipients"])))
    adjacency = sparse.csr_array((weights, arrays["recipients"], arrays["offsets"]), (size, size))
    notes = stored_notes(facts["notes"], facts.get("note_kinds"))
    network = Network(tuple(facts["labels"]), adjacency, facts["name"], facts["weighted"], notes)
    groups = tuple(facts["groups"]) if facts["groups"] else None
    return Dataset(network, facts["origin"], groups, arrays.get("positions"))
