"""Jobs that end with a new current network."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from compute.allocation import Allocation
from compute.catalog import GENERATORS, checked_parameters, generate_network
from compute.dataset import Dataset
from compute.errors import LargesseError
from compute.limits import MEGABYTE, limits
from compute.reading import Preview, ReadOptions, preview, read, read_allocation
from compute.workspace import is_workspace, open_workspace
from server.job import Estimate, Job, Task
from server.packing import Parcel
from server.shelf import Selection, Shelf
from server.tasks.opening import restore

_PACKED_OPENINGS = (b"\x1f\x8b", b"PK", b"BZh", b"\xfd7z", b"MATLAB")


def _estimate_generating(shelf: Shelf, params: dict[str, Any]) -> Estimate:
    values = checked_parameters(params["generator"], params["values"])
    nodes, ties = GENERATORS[params["generator"]].size(**values)
    return Estimate(1e-5 * (nodes + ties), 1000 * (nodes + ties))


def _generate(job: Job) -> Selection:
    job.progress("Generating the network", 0.1)
    kind = job.params["generator"]
    values = checked_parameters(kind, job.params["values"])
    origin = {"kind": "generator", "name": kind, "values": values}
    return job.shelf.select(Dataset(generate_network(kind, **values), origin))


def _estimate_reading(shelf: Shelf, params: dict[str, Any]) -> Estimate:
    ReadOptions(**params["options"])
    data = shelf.upload(params["upload"])
    size: float = len(data)
    if data.startswith(_PACKED_OPENINGS):
        # A guess: what it unpacks to is known only by unpacking it.
        size = min(max(20 * size, MEGABYTE), limits().max_unpacked_mb * MEGABYTE)
    return Estimate(size / MEGABYTE, 30 * size)


def _read(job: Job) -> Selection:
    data, filename = job.shelf.upload(job.params["upload"]), job.params["filename"]
    if is_workspace(data):
        return restore(job, open_workspace(data))
    dataset = read_dataset(job, data, filename)
    if "replaces" in job.params:
        before = job.shelf.dataset(job.params["replaces"])
        if before.network.labels == dataset.network.labels:
            dataset = replace(dataset, groups=before.groups)
    return job.shelf.select(dataset, _exported_donations(data, filename, dataset))


def _exported_donations(data: bytes, filename: str, dataset: Dataset) -> Allocation | None:
    """Those that our own GraphML and GEXF carry on their ties."""
    if b"source_gives" in data[:4000]:
        with suppress(LargesseError):
            return read_allocation(data, filename, dataset.network)[0]
    return None


def read_dataset(job: Job, data: bytes, filename: str) -> Dataset:
    options = ReadOptions(**job.params["options"])
    try:
        reading = read(data, filename, options, job.progress)
    except LargesseError:
        # The rows that were understood let the user correct a wrong guess.
        _show(job, preview(data, filename, options))
        raise
    _show(job, reading.preview)
    chosen = {name: value for name, value in job.params["options"].items() if value is not None}
    origin = {"kind": "file", "filename": filename, "options": chosen}
    return Dataset(reading.network, origin)


def _show(job: Job, understood: Preview | None) -> None:
    if understood:
        job.publish(Parcel(asdict(understood)))


GENERATE = Task(_estimate_generating, _generate)
READ = Task(_estimate_reading, _read)
