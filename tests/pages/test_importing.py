"""Files on their way through the read job, the offers and the import view."""

import gzip
import io
import math
import zipfile
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute import exports
from largesse.compute.reading import Offer
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.scripts import script
from largesse.compute.sharing.workspace import Workspace, open_workspace, save_workspace
from largesse.pages.network import import_view, offers
from largesse.server.jobs.starting import start_run
from largesse.server.runs.job import Job
from largesse.server.runs.records import create_run, update_run
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import TASKS
from largesse.server.tasks.reading_output import Findings, StoredOffer

CASES = Path(__file__).parents[1] / "reading" / "cases"
VISITOR_DATA = VisitorData("importer")
KARATE = largesse.sample_network("karate")


def read(data, filename, options=None, **more):
    params = {
        "upload": VISITOR_DATA.save_upload(data),
        "filename": filename,
        "options": options or {},
    }
    return start_run(VISITOR_DATA.owner, "read", params | {"can_ask": True} | more, math.inf)


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("saved.json", data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "name", ["nominations_rejections.csv", "two_mode_incidence.csv", "siena_structural_zero.dat"]
)
def test_a_choice_survives_a_workspace_and_its_snippet_runs(name, monkeypatch):
    monkeypatch.chdir(CASES)
    data = Path(name).read_bytes()
    asking = read(data, name)
    assert (asking.status, asking.selects) == ("done", None)
    for offer in Findings.of(asking).question.offers:
        run = read(data, name, offer.options, answers=asking.id)
        saved = save_workspace(Workspace(VISITOR_DATA.dataset(run.selects["network"])))
        dataset, names = open_workspace(saved).dataset, {}
        exec(script(dataset), names)
        assert names["network"].digest == dataset.network.digest
        assert dataset.network.tie_count == offer.ties
        assert offer.sentence in offers.draw(run, dataset, None)[0].children[0].children[1]


def test_a_page_that_cannot_ask_reports_a_failure():
    data = (CASES / "two_mode_incidence.csv").read_bytes()
    assert read(data, "clubs.csv", can_ask=False).status == "failed"


@pytest.mark.parametrize("graph", [nx.complete_graph(60), nx.barabasi_albert_graph(5000, 3, 1)])
def test_the_thumbnail_of_a_large_network_is_a_part(graph):
    offer = StoredOffer.of(Offer({}, "", largesse.as_network(graph)))
    assert 100 < len(offer.pairs) <= 800 < offer.ties


def test_editing_a_role_keeps_those_of_unseen_columns():
    text = io.BytesIO()
    np.savetxt(text, nx.to_numpy_array(nx.cycle_graph(20)), "%d")
    run = read(text.getvalue(), "ring.txt")
    assert import_view.chosen_options(run, [], ["target"] * 12) == {}
    options = import_view.chosen_options(run, [], ["ignored", *["target"] * 11])
    assert options == {"format": "matrix", "columns": ["ignored", *["target"] * 19]}


def test_an_output_with_fewer_fields_still_opens():
    run = create_run(
        VISITOR_DATA.owner, "read", {"filename": "old.csv", "options": {"weighted": False}}
    )
    job = Job(update_run(run.id, status="running"))
    job.publish(
        ArrayArchive({"format": "edges", "roles": ["source", "target"], "rows": [["a", "b"]]})
    )
    assert import_view.layout(job.run)
    assert offers.draw(job.run, Dataset(KARATE), None) == []


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_a_packed_workspace_opens_whole(pack):
    saved = Workspace(Dataset(KARATE), largesse.named_allocation(KARATE, "hub"), {"color": "group"})
    run = read(pack(save_workspace(saved)), "saved.packed")
    assert run.restores["settings"] == saved.settings
    assert run.selects["allocation"] == {"name": "hub"}


@pytest.mark.parametrize("write", [exports.graphml, exports.gexf])
def test_an_export_brings_back_its_groups_positions_and_donations(write):
    places = np.arange(68.0).reshape(34, 2)
    dataset = replace(Dataset(KARATE), groups=("a", "b") * 17, positions=places)
    given = largesse.named_allocation(KARATE, "hub")
    current = read(gzip.compress(write(dataset, given)), "karate.gz").selects
    back = VISITOR_DATA.dataset(current["network"])
    assert back.groups == dataset.groups
    assert np.allclose(back.positions, places)
    assert np.allclose(VISITOR_DATA.allocation(current).amounts, given.amounts)


@pytest.mark.parametrize("data", [nx.to_graph6_bytes(nx.complete_graph(99)), b"\xd0\xcf\x11\xe0"])
def test_a_small_packed_file_is_not_taken_for_a_quick_one(data):
    params = {"upload": VISITOR_DATA.save_upload(data), "options": {}}
    assert TASKS["read"].estimate(VISITOR_DATA, params).seconds >= 1
