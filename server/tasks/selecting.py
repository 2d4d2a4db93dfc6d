"""The job that makes another population of the ties that the current network came from."""

from dataclasses import replace
from typing import Any

import numpy as np

from largesse.compute.inputs.catalog import SAMPLES, sample_ties
from largesse.compute.population.building import ties_of, with_node_choices
from largesse.compute.population.contents import Contents, node_columns
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Ties
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.finishing import to_network
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.support.errors import ParameterError
from largesse.server.runs.job import Job, JobNeeds, Task
from largesse.server.storage.visitor_data import Current, VisitorData

ROWS_MISSING = (
    "This network came without its other rows, as in a link. Upload its file or its workspace."
)


def can_change_ties(dataset: Dataset) -> bool:
    """Not where its ties are a selection whose other rows did not come along, as in a link."""
    network = dataset.network
    is_whole = network.has_plain_ties and not network.selection.changes_ties
    return bool(dataset.source or _sample_of(dataset) or is_whole)


def _sample_of(dataset: Dataset) -> str | None:
    name = dataset.origin.get("name")
    return name if dataset.origin.get("kind") == "sample" and name in list(SAMPLES) else None


def source_ties(dataset: Dataset) -> Ties:
    if dataset.source:
        ties = dataset.source.unpacked()
    elif sample := _sample_of(dataset):
        ties = sample_ties(sample)
    else:
        return ties_of(dataset.network)
    # Groups may have come from a drawing or an earlier release, and so be the network's alone.
    return with_attributes_of(ties, ties_of(dataset.network))


def with_attributes_of(ties: Ties, other: Ties) -> Ties:
    """With those that it lacks, by label."""
    if not (lacking := [name for name in other.attributes if name not in ties.attributes]):
        return ties
    places = {label: place for place, label in enumerate(other.labels)}
    found = [places.get(label) for label in ties.labels]
    added = {
        name: [None if place is None else other.attributes[name][place] for place in found]
        for name in lacking
    }
    return replace(ties, attributes={**ties.attributes, **added})


def contents_of(dataset: Dataset) -> Contents:
    if dataset.source:
        return dataset.source.contents
    if _sample_of(dataset):
        return Contents.of(source_ties(dataset))
    network, none = dataset.network, np.arange(0)
    return Contents.of(Ties(network.labels, none, none, attributes=network.attributes))


def selected(dataset: Dataset, selection: Selection, ties: Ties | None = None) -> Dataset:
    """`ties` take the place of its source, as when they have gained attributes."""
    before, is_new = dataset.network, ties is not None
    ties = ties or source_ties(dataset)
    if not can_change_ties(dataset):
        if replace(selection, group=None, rates="equal") != replace(
            before.selection, group=None, rates="equal"
        ):
            raise ParameterError(ROWS_MISSING)
        attributes = {name: tuple(values) for name, values in ties.attributes.items()}
        network = replace(before, attributes=attributes)
        return replace(
            dataset, network=with_node_choices(network, selection, node_columns(ties)), groups=None
        )
    network = to_network(ties, before.name, before.weighted, selection).under(before.update_rule)
    network.require_one_way_limit()
    source = dataset.source
    if is_new or not (source or _sample_of(dataset) or not selection.changes_ties):
        source = PackedTies.of(ties, selection)
    places = [before.positions_by_label.get(label, -1) for label in network.labels]
    positions = None if dataset.positions is None or -1 in places else dataset.positions[places]
    return Dataset(network, dataset.origin, None, positions, source)


def store_selected(visitor_data: VisitorData, current: Current, dataset: Dataset) -> Current:
    """The donations stay where they still fit, as after another choice of groups."""
    before = visitor_data.network(current["network"])
    if (before.digest, before.labels) == (dataset.network.digest, dataset.network.labels):
        return current | {"network": visitor_data.save_dataset(dataset, current["network"])}
    return visitor_data.select(dataset)


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    Selection(**params["selection"])
    dataset = visitor_data.dataset(params["of"]["network"])
    rows = dataset.source.contents.rows if dataset.source else dataset.network.tie_count
    return JobNeeds(4e-6 * rows, 500 * rows)


def _select(job: Job) -> Current:
    job.progress("Selecting", 0.0)
    current, selection = job.params["of"], Selection(**job.params["selection"])
    dataset = job.visitor_data.dataset(current["network"])
    if "weighted" in job.params:
        dataset = _to_be_weighted(dataset, job.params["weighted"])
    return store_selected(job.visitor_data, current, selected(dataset, selection))


def _to_be_weighted(dataset: Dataset, weighted: bool) -> Dataset:
    """It only says so. `selected` then makes the ties anew."""
    options = dict(dataset.origin.get("options") or {}) | {"weighted": True}
    if not weighted:
        del options["weighted"]
    network = replace(dataset.network, weighted=weighted)
    return replace(dataset, network=network, origin=dataset.origin | {"options": options})


SELECT = Task(_estimate, _select)
