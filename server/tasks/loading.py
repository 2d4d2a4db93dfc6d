"""Jobs that end with a new current network."""

import re
from dataclasses import replace
from typing import Any

from largesse.compute.inputs.catalog import GENERATORS, checked_parameters, generate_network
from largesse.compute.population.notes import Note
from largesse.compute.population.ties import Ties
from largesse.compute.reading import Preview, Reading, ReadOptions, preview, read
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.opening import unpacked
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.reading.results import dataset_of
from largesse.compute.reading.tables.early_count import cell_count
from largesse.compute.sharing.workspace import is_workspace, open_workspace
from largesse.compute.support.errors import AmbiguousError, LargesseError
from largesse.compute.support.limits import MEGABYTE, limits
from largesse.server.runs.job import Job, JobNeeds, Task
from largesse.server.storage.visitor_data import Current, VisitorData
from largesse.server.tasks.reading_output import Findings, Question
from largesse.server.tasks.selecting import selected, source_ties, with_attributes_of
from largesse.server.tasks.workspaces import restore

# Files that hold far more than their size suggests. Zip includes .xlsx, .ods and .npz.
_PACKED = re.compile(
    rb"\x1f\x8b|PK|BZh|\xfd7z|MATLAB"
    rb"|\xd0\xcf\x11\xe0"  # .xls
    rb"|\x93NUMPY"
    rb"|(>>\w+6<<)?[:&]?[?-~]{64}"  # graph6 and its kin, at six pairs a byte
)
# A dense matrix of one-digit cells takes more than its size suggests.
_BYTES_PER_CELL = 130


def _estimate_generating(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    values = checked_parameters(params["generator"], params["values"])
    nodes, ties = GENERATORS[params["generator"]].size(**values)
    return JobNeeds(1e-5 * (nodes + ties), 1000 * (nodes + ties))


def _generate(job: Job) -> Current:
    job.progress("Generating the network", 0.1)
    kind = job.params["generator"]
    values = checked_parameters(kind, job.params["values"])
    origin = {"kind": "generator", "name": kind, "values": values}
    return job.visitor_data.select(Dataset(generate_network(kind, **values), origin))


def _estimate_reading(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    ReadOptions(**params["options"])
    data = visitor_data.upload(params["upload"])
    size: float = len(data)
    if _PACKED.match(data):
        # A guess: what it unpacks to is known only by unpacking it.
        size = min(max(20 * size, MEGABYTE), limits().max_unpacked_mb * MEGABYTE)
    return JobNeeds(size / MEGABYTE, max(30 * size, _BYTES_PER_CELL * cell_count(data)))


def _read(job: Job) -> Current | None:
    """If its page `can_ask`, a file that draws a question ends well, and selects nothing."""
    data, filename = job.visitor_data.upload(job.params["upload"]), job.params["filename"]
    if workspace := _workspace_in(data, filename, job.params["options"].get("part")):
        return restore(job, open_workspace(workspace))
    try:
        dataset, reading = read_dataset(job, data, filename)
    except AmbiguousError as error:
        if job.params.get("can_ask") and error.offers:
            return None
        raise
    if "replaces" in job.params:
        before = job.visitor_data.dataset(job.params["replaces"])
        if before.origin.get("filename") == filename and reading.ties:
            dataset = _as_chosen_before(
                dataset, reading.ties, before, job.params.get("is_offer", False)
            )
    # Donations that came in the file fit only the network as the file has it.
    fits = reading.network.digest == dataset.network.digest
    return job.visitor_data.select(dataset, reading.allocation if fits else None)


def _as_chosen_before(dataset: Dataset, ties: Ties, before: Dataset, is_offer: bool) -> Dataset:
    """Reading a file again keeps its node table, and its selection unless an offer has its own."""
    selection, network = before.network.selection, dataset.network
    if is_offer:
        selection = replace(network.selection, group=selection.group, rates=selection.rates)
    if selection == network.selection and "nodes" not in before.origin:
        return dataset
    table = {x: before.origin[x] for x in ("nodes", "several_node_tables") if x in before.origin}
    dataset = replace(dataset, origin=dataset.origin | table)
    try:
        return selected(dataset, selection, with_attributes_of(ties, source_ties(before)))
    except LargesseError as error:
        note = f"Your selection does not fit this reading, and was not applied. {error}"
        return replace(
            dataset, network=replace(network, notes=(Note(note, "caution"), *network.notes))
        )


def _workspace_in(data: bytes, filename: str, part: str | None) -> bytes | None:
    inner = unpacked(data, filename, part)
    return inner if is_workspace(inner) else None


def read_dataset(job: Job, data: bytes, filename: str, *credits: str) -> tuple[Dataset, Reading]:
    options = ReadOptions(**job.params["options"])
    try:
        reading = read(data, filename, options, job.progress)
    except LargesseError as error:
        # The rows that were understood let the user correct a wrong guess.
        understood = preview(data, filename, options) or Preview()
        job.publish(Findings(understood, Question.of(error)).archive())
        raise
    job.publish(Findings(reading.preview).archive())
    dataset, ties = dataset_of(reading, filename, options), reading.ties
    network = replace(dataset.network, notes=(*credits, *dataset.network.notes))
    if ties is None or ties.extras.population:
        return replace(dataset, network=network), reading
    source = PackedTies.of(replace(ties, notes=(*credits, *ties.notes)), options.selection)
    return replace(dataset, network=network, source=source), reading


GENERATE = Task(_estimate_generating, _generate)
READ = Task(_estimate_reading, _read)
