"""A folder of the first layout opens whole, however its upgrade is cut short."""

import itertools
import json
import os

import pytest

from largesse.server.errors import StoreError
from largesse.server.storage.byte_cache import ByteCache
from largesse.server.storage.folder_store import FolderStore

WAITING = {"owner": "ann", "status": "queued", "params": {"upload": "file"}}
OLD = {
    ("runs", "waiting.json"): json.dumps(WAITING).encode(),
    ("runs", "done.json"): b"{}",
    ("runs", "done.output"): os.urandom(100_000),
    ("uploads", "ann-file"): b"a b",
    ("cache", "layout-1-shape"): b"positions",
    ("queue", "ann-waiting"): b"ticket",
    ("networks", "ann-network"): b"network",
    ("links", "link"): b"workspace",
    ("system", "secret-key"): b"secret",
}
HELD = {
    ("held", "waiting.json"): OLD["runs", "waiting.json"],
    ("held", "waiting.ann-file"): OLD["uploads", "ann-file"],
}
STEPS = [(FolderStore, "_write_file"), (FolderStore, "_delete_file"), (ByteCache, "save")]


class CrashError(Exception):
    pass


def crashing(step, steps_left):
    def call(*arguments):
        if not next(steps_left):
            raise CrashError
        step(*arguments)

    return call


def test_an_upgrade_resumes_after_a_crash_at_any_step(tmp_path, monkeypatch):
    for survived in itertools.count():
        folder, steps_left = tmp_path / str(survived), itertools.count(survived, -1)
        for (area, name), data in OLD.items():
            (folder / area).mkdir(parents=True, exist_ok=True)
            (folder / area / name).write_bytes(data)
        with monkeypatch.context() as patched:
            for kind, name in STEPS:
                patched.setattr(kind, name, crashing(getattr(kind, name), steps_left))
            try:
                FolderStore(folder)
                break
            except CrashError:
                pass
        reopened = FolderStore(folder)
        assert {place: reopened.get(*place) for place in OLD | HELD} == OLD | HELD
        assert not any((folder / area).exists() for area in ("runs", "uploads", "cache"))
    assert survived > len(OLD)


def test_a_newer_layout_is_refused(kept):
    assert kept.get("system", "layout") == b"3"
    kept.put("system", "layout", b"4")
    with pytest.raises(StoreError, match="newer Largesse"):
        FolderStore(kept.folder) if isinstance(kept, FolderStore) else type(kept)()


def test_a_newer_folder_is_left_as_it_is(tmp_path):
    (tmp_path / "system").mkdir()
    (tmp_path / "system" / "layout").write_text("4")
    with pytest.raises(StoreError, match="newer Largesse"):
        FolderStore(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["system"]
