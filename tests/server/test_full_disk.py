"""A real server on a real, small disk: a tmpfs that only its own processes see."""

import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from largesse.server.errors import StoreError
from largesse.server.storage.byte_cache import ByteCache
from tests.room.members import Teacher
from tests.serving import DEVELOPMENT, running_server, stop
from tests.visitor import Visitor

pytestmark = pytest.mark.slow


@pytest.fixture
def disk(tmp_path):
    """Its folder as seen from here, and the words that start a command in which it is `data`."""
    (tmp_path / "data").mkdir()
    script = f"mount -t tmpfs -o size=16m none {tmp_path}/data && echo made && exec sleep 600"
    try:
        holder = psutil.Popen(["unshare", "-rm", "sh", "-c", script], stdout=subprocess.PIPE)
    except FileNotFoundError:
        pytest.skip("needs `unshare`, to make a small disk")
    with holder:
        if not holder.stdout.readline():
            pytest.skip("this system lets no user mount a small disk")
        entering = ("nsenter", "-t", str(holder.pid), "-U", "-m", "--preserve-credentials")
        yield Path(f"/proc/{holder.pid}/root{tmp_path}/data"), entering
        stop(holder)


def fill(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError), path.open("wb", buffering=0) as file:
        while True:
            file.write(bytes(4096))


def test_an_upload_that_does_not_fit_stops_nothing_and_a_full_disk_no_start(disk, tmp_path):
    folder, entering = disk
    with running_server(tmp_path, (*entering, *DEVELOPMENT)) as server:
        visitor = Visitor(server.url)
        refused = visitor.post("/api/uploads", data=bytes(20_000_000))
        assert "disk is too full" in refused.json()["message"]
        assert Teacher(server.url).open().admit("Ann")
        assert visitor.generate(nodes=50)["status"] == "done"
        assert visitor.get("/readyz").text == "ready\n"
    # What a killed writer leaves, in a folder from before there was a reserve.
    (folder / "reserve").unlink()
    fill(partial := folder / "temporary" / "ab" / "cd" / "partial.val")
    with running_server(tmp_path, (*entering, *DEVELOPMENT)) as server:
        assert not partial.exists()
        assert Visitor(server.url).generate(nodes=50)["status"] == "done"
    fill(folder / "someone-elses")
    with running_server(tmp_path, (*entering, *DEVELOPMENT)) as server:
        visitor = Visitor(server.url)
        assert (visitor.get("/healthz").status_code, visitor.get("/readyz").status_code) == (
            200,
            503,
        )
        assert "disk is too full" in visitor.get("/readyz").text
        (folder / "someone-elses").unlink()
        assert visitor.get("/readyz").status_code == 200


def test_a_write_that_fails_halfway_frees_what_it_took(tmp_path):
    resource = pytest.importorskip("resource")
    cache, before = ByteCache(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    cache.save("key", b"before", 60)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, before[1]))
    try:
        with pytest.raises(StoreError, match="unharmed"):
            cache.save("key", bytes(2_000_000), 60)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (list(tmp_path.glob("*/*/*")), cache.load("key")) == ([], b"before")
