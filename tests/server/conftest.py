"""An empty store of each kind, and a way to put old entries in it."""

import os
import time

import pytest

from largesse.server.storage.contract import TEMPORARY
from largesse.server.storage.folder_store import FolderStore
from largesse.server.storage.store import store
from tests.clustering import running_redis


@pytest.fixture(params=["files", pytest.param("redis", marks=pytest.mark.slow)])
def kept(request, tmp_path, monkeypatch):
    monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path / "data"))
    if request.param == "files":
        yield store()
        return
    with running_redis(tmp_path) as redis:
        monkeypatch.setenv("LARGESSE_REDIS_URL", redis.url)
        yield store()


@pytest.fixture
def put_aged(kept, monkeypatch):
    def put(area, name, seconds, size=1):
        then = time.time() - seconds
        with monkeypatch.context() as earlier:
            earlier.setattr(time, "time", lambda: then)
            kept.put(area, name, bytes(size))
        if isinstance(kept, FolderStore) and area not in TEMPORARY:
            os.utime(kept.folder / area / name, (then, then))

    return put
