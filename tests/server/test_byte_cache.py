"""The diskcache refuses pickles, and holds up under threads, forks and killed writers."""

import multiprocessing
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import diskcache
import pytest

from largesse.server.errors import StoreError
from largesse.server.storage.byte_cache import ByteCache


@pytest.fixture
def cache(tmp_path):
    with ByteCache(tmp_path) as opened:
        yield opened


def test_no_pickle_is_written(cache):
    for key, value in (("key", {"a": 1}), (("a", "tuple"), b"")):
        with pytest.raises(StoreError, match="Pickles are refused"):
            cache.set(key, value)


def test_no_pickle_is_read(cache, tmp_path, monkeypatch):
    with diskcache.Cache(tmp_path) as stock:
        stock.set("small", {"a": 1})
        stock.set("large", ["a" * 100_000])
        stock.set(("a", "tuple"), b"")
    monkeypatch.delattr(pickle, "load")
    for read in (lambda: cache.load("small"), lambda: cache.load("large"), lambda: list(cache)):
        with pytest.raises(StoreError, match="Pickles are refused"):
            read()


def test_the_limit_holds_after_each_write_and_spares_the_newest(cache, monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_CACHE_MB", "1")
    for number, size in enumerate([5_000] * 200 + [450_000] * 4):
        cache.save(f"item-{number}", bytes(size), 60)
        assert cache.volume() <= 1_000_000
        assert cache.has(f"item-{number}")


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_threads_read_whole_values_while_forked_jobs_replace_them(cache):
    def write(letter):
        for _ in range(100):
            cache.save("output", letter * 100_000, 60)

    def read(_):
        return {cache.load("output") for _ in range(200)}

    cache.save("output", b"a" * 100_000, 60)
    fork = multiprocessing.get_context("fork")
    jobs = [fork.Process(target=write, args=(letter,)) for letter in (b"a", b"b")]
    for job in jobs:
        job.start()
    with ThreadPoolExecutor(4) as pool:
        seen = set().union(*pool.map(read, range(4)))
    for job in jobs:
        job.join()
    assert seen <= {b"a" * 100_000, b"b" * 100_000}
    assert [job.exitcode for job in jobs] == [0, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_a_job_that_dies_while_writing_leaves_no_lock_and_no_file(cache, tmp_path):
    def die():
        with cache.transact():
            cache.set("unfinished", b"b" * 100_000)
            os._exit(1)

    cache.save("output", b"a" * 100_000, 60)
    job = multiprocessing.get_context("fork").Process(target=die)
    job.start()
    job.join()
    files = list(tmp_path.rglob("*.val"))
    for path in files:
        os.utime(path, (0, 0))
    cache.free_space()
    assert (len(files), sum(path.exists() for path in files)) == (2, 1)
    assert cache.load("output") == b"a" * 100_000


def test_a_damaged_cache_says_what_to_do(tmp_path):
    (tmp_path / "cache.db").write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="Stop the server and delete"):
        ByteCache(tmp_path)
