"""The stored form of a network and what is known about it. Its update rule is no part of that."""

from dataclasses import asdict

import numpy as np
from scipy import sparse

from largesse.compute.population.contents import Contents
from largesse.compute.population.network import Network
from largesse.compute.population.pairs import Pairs
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.documents import Fields
from largesse.compute.reading.formats.saved_population import described, description_of
from largesse.compute.reading.packed_ties import PackedTies
from largesse.server.storage.packing import ArrayArchive

# What a Largesse that knows only two-way ties would misread.
_POPULATION_VERSION = 2


def dataset_archive(dataset: Dataset) -> ArrayArchive:
    network, adjacency = dataset.network, dataset.network.adjacency
    facts = description_of(network) | {
        "labels": network.labels,
        "weighted": network.weighted,
        "origin": dataset.origin,
        "groups": dataset.groups,
    }
    arrays: dict[str, np.ndarray] = {"offsets": adjacency.indptr, "recipients": adjacency.indices}
    if network.weighted or network.one_way:
        arrays["weights"] = adjacency.data
    if network.one_way:
        facts["one_way"] = True
    if (gifts := network.own_gifts) is not None:
        arrays |= {"gift_offsets": gifts.offsets, "gift_targets": gifts.targets}
    if network.update_rates is not None:
        arrays["rates"] = network.update_rates
    if dataset.positions is not None:
        arrays["positions"] = dataset.positions
    if dataset.source:
        source = ties_archive(dataset.source)
        facts, arrays = facts | source.facts, arrays | source.arrays
    return ArrayArchive(facts, arrays, 1 if network.is_simple else _POPULATION_VERSION)


def dataset_in(archive: ArrayArchive) -> Dataset:
    facts, arrays = archive.facts, archive.arrays
    size = len(facts["labels"])
    weights = arrays.get("weights", np.ones(len(arrays["recipients"])))
    gifts = None
    if "gift_offsets" in arrays:
        gifts = Pairs(arrays["gift_offsets"], arrays["gift_targets"])
    network = Network(
        tuple(facts["labels"]),
        sparse.csr_array((weights, arrays["recipients"], arrays["offsets"]), (size, size)),
        weighted=facts["weighted"],
        own_gifts=gifts,
        update_rates=arrays.get("rates"),
        one_way=facts.get("one_way", False),
    )
    network = described(network, Fields(facts, "stored network"))
    groups = tuple(facts["groups"]) if facts["groups"] else None
    return Dataset(network, facts["origin"], groups, arrays.get("positions"), ties_in(archive))


def ties_archive(ties: PackedTies) -> ArrayArchive:
    facts = {"contents": asdict(ties.contents)}
    return ArrayArchive(facts, {"source": np.frombuffer(ties.data, np.uint8)})


def ties_in(archive: ArrayArchive) -> PackedTies | None:
    if "source" not in archive.arrays:
        return None
    contents = Contents.from_json(archive.facts["contents"])
    return PackedTies(contents, archive.arrays["source"].tobytes())
