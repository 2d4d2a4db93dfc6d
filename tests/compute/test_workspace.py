import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

from largesse import LargesseError, named_allocation, read_network
from largesse.compute.sharing.workspace import is_workspace, open_workspace, save_workspace
from largesse.compute.support.errors import LimitError, ReadError
from tests.compute.workspaces import assert_same, spoiled, tiny_workspace, workspaces

# Users have files like this one: never write it again, add a new one for a new version.
FROZEN = Path(__file__).parents[1] / "released" / "workspace-v1.json"
TINY = tiny_workspace()
SAVED = save_workspace(TINY)


def edited(part=None, **changes):
    document = json.loads(SAVED)
    (document[part] if part else document).update(changes)
    return json.dumps(document).encode()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(workspaces())
def test_round_trip(workspace):
    assert_same(open_workspace(save_workspace(workspace)), workspace)


@pytest.mark.parametrize("allocation", [None, named_allocation(TINY.dataset.network, "averaged")])
def test_round_trip_without_an_allocation_or_with_a_flat_cost(allocation):
    workspace = replace(TINY, allocation=allocation)
    assert_same(open_workspace(save_workspace(workspace)), workspace)


def test_version_1_still_opens():
    assert_same(open_workspace(FROZEN.read_bytes()), TINY)


def test_read_network_takes_the_network_of_a_workspace():
    assert read_network(FROZEN, weighted=True).digest == TINY.dataset.network.digest
    plain = read_network(FROZEN)
    assert (plain.labels, plain.weighted) == (TINY.dataset.network.labels, False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_reformatted_file_is_the_same_workspace(encoding):
    data = json.dumps(json.loads(SAVED), indent=4, sort_keys=True).encode(encoding)
    assert is_workspace(data)
    assert_same(open_workspace(data), TINY)


@pytest.mark.parametrize("data", [b"", b"1 2", b'{"nodes": []}', b"\xff\xfe\0", b"# " + SAVED])
def test_other_files_are_not_workspaces(data):
    assert not is_workspace(data)


def test_groups_and_donations_follow_a_node_renamed_in_an_editor():
    found = open_workspace(SAVED.replace(b"=1+1", b"zz"))
    assert found.dataset.network.labels[-1] == "zz"
    assert found.dataset.groups == ("a", "b", "", "a")
    assert found.dataset.positions[-1].tolist() == [0, 0]
    assert ("zz", "Ann") in found.allocation.donations
    assert ("Ann", "zz") not in found.allocation.donations


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (edited(version=3), "newer Largesse"),
        (SAVED[:150], "cut short"),
        (edited(groups=["a"]), '"groups" must have 4 entries'),
        (edited(runs={"a": 1}), "only objects"),
        (edited(settings={"a": float("nan")}), "NaN"),
        (edited(settings={"a": json.loads("[" * 30 + "]" * 30)}), "nested"),
        (edited(settings={"a": "x" * 2_000_000}), "limit of 1 MB"),
        (SAVED[:-1] + b',"a":' + b"[" * 100_000, "nested"),
        (edited("network", labels=["a", "a", "b", "c"]), "twice"),
        (edited("network", targets=[1, 2, 3, 4]), "from 0 to 3"),
        (edited("network", targets=[0, 2, 3, 3]), "connect all nodes"),
        (edited("allocation", name="best"), "allocation.name"),
        (edited("allocation", source_gives=[1, 1, 1, -1]), "negative"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_workspaces_are_refused(data, message):
    with pytest.raises(LargesseError, match=message):
        open_workspace(data)


@pytest.mark.parametrize(("name", "value"), [("NODES", "3"), ("EDGES", "3"), ("UPLOAD_MB", "1e-4")])
def test_limits_apply(monkeypatch, name, value):
    monkeypatch.setenv(f"LARGESSE_MAX_{name}", value)
    with pytest.raises(LimitError, match=name):
        open_workspace(SAVED)


def test_what_could_not_be_opened_is_not_saved():
    with pytest.raises(ReadError, match="settings"):
        save_workspace(replace(TINY, settings={"benefit": float("inf")}))


def test_any_spoiled_field_gives_our_error_or_a_workspace_that_saves():
    refused = 0
    for document in spoiled(json.loads(SAVED)):
        try:
            found = open_workspace(json.dumps(document).encode())
        except LargesseError:
            refused += 1
        else:
            assert_same(open_workspace(save_workspace(found)), found)
    assert refused > 200
