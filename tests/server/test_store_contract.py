"""What the rest of the server may expect of a store, checked on both kinds."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from largesse.server.errors import MissingError
from tests.serving import ROOT


def test_bytes_come_back_from_their_own_area_until_deleted(kept):
    kept.put("runs", "a", b"first")
    kept.put("runs", "a", bytes(range(256)))
    kept.put("runs", "empty", b"")
    assert (kept.get("runs", "a"), kept.get("runs", "empty")) == (bytes(range(256)), b"")
    assert (kept.has("runs", "a"), kept.has("cache", "a")) == (True, False)
    assert (sorted(kept.names("runs")), kept.names("cache")) == (["a", "empty"], [])
    for _ in range(2):
        kept.delete("runs", "a")
    assert (kept.get("runs", "a"), kept.names("runs")) == (None, ["empty"])


def test_entries_have_sizes_and_a_touch_makes_one_the_youngest(kept, put_aged):
    put_aged("cache", "a", 200, size=1)
    put_aged("cache", "bb", 100, size=2)
    kept.touch("cache", "a")
    kept.touch("cache", "absent")
    entries = sorted(kept.entries("cache"), key=lambda entry: entry.age)
    assert [(entry.name, entry.size) for entry in entries] == [("a", 1), ("bb", 2)]
    assert entries[1].age > 0


@pytest.mark.parametrize("method", ["get", "has", "touch", "delete"])
def test_a_name_cannot_leave_its_area(kept, method):
    for name in ("../secret", "a:b", "*", "", None):
        with pytest.raises(MissingError):
            getattr(kept, method)("runs", name)


def test_a_lock_admits_one_at_a_time(kept):
    def count(_):
        with kept.lock("counter"):
            kept.put("system", "count", (kept.get("system", "count") or b"") + b".")

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(count, range(60)))
    assert len(kept.get("system", "count")) == 60


def test_a_lock_is_held_until_its_holder_is_killed(kept):
    script = "from largesse.server.storage.store import store\n"
    script += "with store().lock('held'): print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    taken = threading.Event()

    def take():
        with kept.lock("held"):
            taken.set()

    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, **pipes) as holder:
        assert holder.stdout.readline()
        threading.Thread(target=take, daemon=True).start()
        assert not taken.wait(0.2)
        holder.kill()
    assert taken.wait(60)
