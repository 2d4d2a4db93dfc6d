import io
import json

import networkx as nx
import numpy as np
import pytest

import largesse
from largesse.compute.reading.dataset import Dataset
from largesse.server.errors import MissingError, StoreError
from largesse.server.runs.records import create_run, end_run, load_run
from largesse.server.storage.folder_store import FolderStore
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.visitor_data import VisitorData


@pytest.mark.parametrize("name", ["../secret", "a/b", "", ".hidden", None, "a" * 500])
def test_a_name_cannot_leave_its_area(tmp_path, name):
    with pytest.raises(MissingError):
        FolderStore(tmp_path).get("runs", name)


def test_the_folder_is_private(tmp_path):
    assert FolderStore(tmp_path / "data").folder.stat().st_mode & 0o077 == 0


def test_a_weighted_network_and_its_allocation_come_back_whole():
    network = largesse.as_network(nx.les_miserables_graph(), weight="weight")
    allocation = largesse.named_allocation(network, "averaged")
    visitor_data = VisitorData("someone")
    back = visitor_data.allocation(visitor_data.select(Dataset(network), allocation))
    assert (back.network.digest, back.network.labels) == (network.digest, network.labels)
    assert back.flat_cost
    assert np.array_equal(back.amounts, allocation.amounts)


def test_a_pickle_is_never_opened():
    buffer = io.BytesIO()
    header = np.frombuffer(json.dumps({"version": 1, "facts": {}}).encode(), np.uint8)
    np.savez(buffer, json=header, payload=np.array([{}], dtype=object))
    with pytest.raises(StoreError, match="damaged"):
        ArrayArchive.unpack(buffer.getvalue())


def test_the_first_end_of_a_run_stands():
    run = create_run("someone", "optimize", {})
    end_run(run.id, "canceled")
    end_run(run.id, "done")
    assert load_run(run.id).status == "canceled"
