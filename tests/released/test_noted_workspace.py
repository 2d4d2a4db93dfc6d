"""A release stored notes without their kinds. They come back with them, under the same rule."""

import json

import pytest

import largesse
from largesse.compute.reading import caution_of
from largesse.compute.sharing.links import decode_link
from largesse.compute.sharing.workspace import open_workspace
from tests.released.kept import HERE

FILE = HERE / "noted-workspace-v1.json"
SEEN = json.loads((HERE / "noted-seen.json").read_text("utf-8"))


@pytest.mark.parametrize("form", ["file", "link"])
def test_it_opens_whole(form):
    link = (HERE / "noted-link-v1.txt").read_text()
    workspace = open_workspace(FILE.read_bytes()) if form == "file" else decode_link(link)
    network = workspace.dataset.network
    assert list(network.notes) == SEEN["notes"]
    kinds = [note.kind for note in network.notes]
    assert kinds == ["reading", "unused-weights", "reading", "lost-nodes", "caution"]
    assert caution_of(network) == SEEN["notes"][-1]
    assert list(map(list, workspace.allocation.donations)) == SEEN["donations"]
    threshold = largesse.threshold_of(network, workspace.allocation)
    assert threshold.update == "imitation"
    assert threshold.critical_ratio == pytest.approx(SEEN["ratio"])
    assert workspace.settings == {"recipients": "single"}
