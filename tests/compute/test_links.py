import base64
import json
import random
import re
import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

from largesse import LargesseError, generate_network, named_allocation, sample_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.links import decode_link, encode_link, link_size
from largesse.compute.sharing.workspace import Workspace
from largesse.compute.support.errors import LimitError, ReadError
from tests.compute.workspaces import assert_same, spoiled, tiny_workspace, workspaces

# Users have links like this one: never write it again, add a new one for a new version.
FROZEN = (Path(__file__).parents[1] / "released" / "link-v1.txt").read_text().strip()


def content(link):
    return json.loads(zlib.decompress(base64.urlsafe_b64decode(link[3:] + "==")))


def packed(document):
    return "w1." + base64.urlsafe_b64encode(zlib.compress(json.dumps(document).encode())).decode()


@pytest.fixture(scope="module")
def large():
    values = {"nodes": 2000, "links": 3, "seed": 5}
    network = generate_network("barabasi-albert", **values)
    origin = {"kind": "generator", "name": "barabasi-albert", "values": values}
    return Workspace(Dataset(network, origin), named_allocation(network, "rule"), {}, {})


@settings(max_examples=60, deadline=None, derandomize=True)
@given(workspaces())
def test_round_trip(workspace):
    link, network = encode_link(workspace), workspace.dataset.network
    assert re.fullmatch(r"w1\.[\w-]+", link, re.ASCII)
    assert link_size(link) == network.node_count + network.tie_count
    assert_same(decode_link(link), workspace, 1e-4)


def test_version_1_still_opens():
    assert_same(decode_link(FROZEN), tiny_workspace())


def test_a_sample_carries_its_ties_and_only_an_unchanged_allocation_goes_by_name():
    dataset = Dataset(sample_network("karate"), {"kind": "sample", "name": "karate"})
    hub = named_allocation(dataset.network, "hub")
    for allocation, by_name in ((hub, True), (replace(hub, name="leaf"), False)):
        workspace = Workspace(dataset, allocation, {}, {})
        link = encode_link(workspace)
        assert len(content(link)["network"]["sources"]) == 78
        assert ("named_allocation" in content(link)) == by_name
        assert_same(decode_link(link), workspace)


def test_a_large_generated_network_goes_by_its_recipe(large):
    link = encode_link(large)
    assert len(link) < 400
    assert link_size(link) == 2000 + 5991
    assert_same(decode_link(link), large)


def test_a_recipe_that_builds_another_network_is_refused(large):
    document = content(encode_link(large))
    document["origin"]["values"]["seed"] = 6
    with pytest.raises(ReadError, match="different network"):
        decode_link(packed(document))


@pytest.mark.parametrize("origin", [{"kind": "file"}, {"kind": "sample", "name": "karate"}])
def test_a_large_network_without_a_true_recipe_has_no_link(large, origin):
    assert encode_link(replace(large, dataset=replace(large.dataset, origin=origin))) is None


@pytest.mark.parametrize("function", [link_size, decode_link])
def test_limits_apply_before_anything_is_built(function, large, monkeypatch):
    document = content(encode_link(large))
    document["origin"]["values"]["nodes"] = 10**9
    for link in (packed(document), packed({"a": " " * 3_000_000}), "w1." + "A" * 8000):
        with pytest.raises(LimitError):
            function(link)
    monkeypatch.setenv("LARGESSE_MAX_NODES", "3")
    with pytest.raises(LimitError, match="MAX_NODES"):
        function(FROZEN)


def test_a_link_cut_anywhere_says_so():
    for length in range(len(FROZEN)):
        with pytest.raises(ReadError, match="cut short"):
            decode_link(FROZEN[:length])


@pytest.mark.parametrize(
    ("text", "message"), [("w3.abc", "newer"), ("hello", "not a"), ("w1.é", "damaged")]
)
def test_other_text_is_refused(text, message):
    with pytest.raises(ReadError, match=message):
        decode_link(text)


def test_spoiled_links_give_a_workspace_or_our_error():
    rng, refused = random.Random(1), 0
    recipe = {
        "origin": {"kind": "generator", "name": "ring", "values": {"nodes": 5}},
        "network": {"digest": "0"},
    }
    named = {**content(FROZEN), "named_allocation": "hub"}
    links = [packed(document) for each in (named, recipe) for document in spoiled(each)]
    for cut in rng.choices(range(len(FROZEN)), k=200):
        links.append(FROZEN[:cut] + rng.choice("A_-9%é .") + FROZEN[cut + 1 :])
    for link in links:
        try:
            assert link_size(link) >= decode_link(link).dataset.network.node_count
        except LargesseError:
            refused += 1
    assert refused > len(links) / 2
