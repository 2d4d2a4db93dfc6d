"""The store stays bounded, and what was saved survives a failed write."""

import signal
import subprocess
import sys

import pytest

from largesse.compute.support.errors import LimitError
from largesse.compute.support.threads import core_count
from largesse.server.storage.cleanup import clean_up
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData
from tests.serving import ROOT

DAY = 86400


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path))
    return tmp_path


def test_each_area_lasts_for_its_stated_time(kept, put_aged):
    lifetimes = {"runs": 2, "uploads": 2, "cache": 60, "networks": 60, "links": 365, "held": 2}
    for area, lifetime in lifetimes.items():
        put_aged(area, "kept.json", (lifetime - 0.1) * DAY)
        put_aged(area, "expired.json", (lifetime + 0.1) * DAY)
        clean_up()
        assert kept.names(area) == ["kept.json"]


def test_caches_give_way_oldest_first_and_saved_work_never(kept, put_aged, monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_CACHE_MB", "0.28")
    put_aged("links", "oldest", 30 * DAY, 900_000)
    for days in (4, 3, 2, 1):
        put_aged("cache", f"aged-{days}", days * DAY, 100_000)
    clean_up()
    assert (sorted(kept.names("cache")), kept.names("links")) == (["aged-1", "aged-2"], ["oldest"])


def test_one_visitor_cannot_fill_the_store(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_VISITOR_MB", "0.15")
    saved = VisitorData("ann").save_upload(b"a" * 100_000)
    with pytest.raises(LimitError, match="LARGESSE_MAX_VISITOR_MB"):
        VisitorData("ann").save_upload(b"b" * 100_000)
    assert VisitorData("ann").save_upload(b"c" * 45_000)
    assert len(VisitorData("ann").upload(saved)) == 100_000
    assert VisitorData("bob").save_upload(b"b" * 100_000)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("on_overflow", ["SIG_DFL", "SIG_IGN"])
def test_a_write_that_is_killed_or_runs_out_of_room_leaves_the_old_content(on_overflow):
    store().put("links", "saved", b"before")
    program = f"""
import resource, signal
from largesse.server.storage.store import store
signal.signal(signal.SIGXFSZ, signal.{on_overflow})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
store().put("links", "saved", bytes(100_000))
"""
    ended = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True
    )
    if on_overflow == "SIG_DFL":
        assert ended.returncode == -signal.SIGXFSZ
    else:
        assert "What was saved before is unharmed" in ended.stderr
    assert (store().names("links"), store().get("links", "saved")) == (["saved"], b"before")


@pytest.mark.parametrize(("quota", "capped"), [("50000 100000", True), ("max 100000", False)])
def test_a_containers_quota_caps_the_cores(folder, monkeypatch, quota, capped):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr("largesse.compute.support.threads._CPU_QUOTA", folder / "cpu.max")
    (folder / "cpu.max").write_text(quota)
    assert core_count() == (1 if capped else 8)
