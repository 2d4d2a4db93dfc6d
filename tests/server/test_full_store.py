"""A real server whose store has no room for one more byte."""

from largesse.server.storage.folder_store import FolderStore
from tests.serving import running_server
from tests.visitor import Visitor


def test_a_newcomer_sees_the_karate_club_and_can_optimize_it(tmp_path):
    kept = FolderStore(tmp_path / "data")
    kept.put("links", "filling", bytes(1_000_000))
    kept.put("uploads", "filling", bytes(900_000))
    with running_server(tmp_path, max_saved_mb=1, max_cache_mb=1) as server:
        newcomer = Visitor(server.url)
        newcomer.trigger("restored.data", {"current": None})
        assert "times" in str(newcomer.answer())
        assert newcomer.finish(newcomer.start("optimize", method="exact"))["status"] == "done"
        assert "times" in str(newcomer.answer())
        assert "storage is full" in newcomer.generate(nodes=50)["message"]
    assert not kept.names("networks")
