"""A diskcache that holds only bytes. It expires and evicts what is temporary on one machine."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW, UNKNOWN

from largesse.compute.support.limits import MEGABYTE
from largesse.server.errors import StoreError
from largesse.server.settings import settings
from largesse.server.storage.contract import ABANDONED_SECONDS, Entry

_REFUSAL = "The cache holds only bytes under text keys. Pickles are refused."
_READ_TRIES = 10
_LISTED = "SELECT filename FROM Cache WHERE filename IS NOT NULL"
# `path` is the file that this thread began last.
_writing = threading.local()


class BytesOnlyDisk(diskcache.Disk):
    """Loading a pickle runs code, so none is written or read, as a key or as a value."""

    def put(self, key: object) -> Any:
        if type(key) is not str:
            raise StoreError(_REFUSAL)
        return super().put(key)

    def get(self, key: object, raw: bool) -> Any:
        if not raw:
            raise StoreError(_REFUSAL)
        return super().get(key, raw)

    def store(self, value: object, read: bool, key: object = UNKNOWN) -> Any:
        if type(value) is not bytes:
            raise StoreError(_REFUSAL)
        return super().store(value, read, key)

    def filename(self, key: object = UNKNOWN, value: object = UNKNOWN) -> tuple[str, str]:
        name, _writing.path = super().filename(key, value)
        return name, _writing.path

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> Any:
        if mode not in (MODE_RAW, MODE_BINARY):
            raise StoreError(_REFUSAL)
        return super().fetch(mode, filename, value, read)


class ByteCache(diskcache.Cache):
    """Each thread has its own connection to SQLite, and reading takes no lock."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with self._explained():
            folder.mkdir(mode=0o700, exist_ok=True)
            # By default ten entries go at a time, which can be all there are.
            super().__init__(str(folder), timeout=20, disk=BytesOnlyDisk, cull_limit=1)
        if hasattr(os, "register_at_fork"):
            # SQLite's locks break in a child that inherits an open connection.
            os.register_at_fork(before=self.close)

    def load(self, key: str) -> bytes | None:
        with self._explained():
            # A large value is a file, which a writer may replace between the look-up and the read.
            for _ in range(_READ_TRIES):
                data: bytes | None = self.get(key)
                if data is not None or key not in self:
                    break
        return data

    def save(self, key: str, data: bytes, seconds: float) -> None:
        with self._explained():
            self.size_limit = settings().max_cache_mb * MEGABYTE
            _writing.path = None
            try:
                self.set(key, data, expire=seconds)
            except (OSError, sqlite3.Error):
                # diskcache would leave it, neither listed nor counted.
                if _writing.path:
                    Path(_writing.path).unlink(missing_ok=True)
                raise
            self._shrink_to_limit()

    def remove(self, key: str) -> None:
        with self._explained():
            self.delete(key)

    def has(self, key: str) -> bool:
        with self._explained():
            return key in self

    def renew(self, key: str, seconds: float) -> None:
        """Make it the last to be evicted too, which `touch` alone does not."""
        with suppress(StoreError), self._explained(), self.transact():
            if self.touch(key, seconds):
                self._sql("UPDATE Cache SET store_time = ? WHERE key = ?", (time.time(), key))

    def entries(self, prefix: str) -> list[Entry]:
        now = time.time()
        query = (
            "SELECT key, size + IFNULL(LENGTH(value), 0), store_time FROM Cache "
            "WHERE key GLOB ? AND expire_time > ?"
        )
        with self._explained():
            rows = self._sql(query, (f"{prefix}*", now)).fetchall()
        return [Entry(key.removeprefix(prefix), size, now - stored) for key, size, stored in rows]

    def free_space(self) -> None:
        with self._explained():
            self.size_limit = settings().max_cache_mb * MEGABYTE
            self.expire()
            self._shrink_to_limit()
            _remove_unlisted(self._folder, self._sql(_LISTED).fetchall(), ABANDONED_SECONDS)

    def _shrink_to_limit(self) -> None:
        # Each write evicts one entry. This empty one and the newest are the two that stay.
        while self.volume() > self.size_limit and len(self) > 2:
            self.set("evict", b"")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError, diskcache.Timeout) as error:
            reason = getattr(error, "strerror", None) or str(error) or "it is busy"
            raise StoreError(
                f"The server could not use its cache: {reason}. What was saved before is unharmed."
            ) from error
        except sqlite3.DatabaseError as error:
            raise StoreError(
                f"The server's cache is damaged. Stop the server and delete `{self._folder.name}` "
                "in its data folder. Saved networks and links are not in it."
            ) from error


def remove_abandoned_files(folder: Path) -> None:
    """For a full disk, on which the cache itself cannot be opened."""
    if not (folder / "cache.db").exists():
        return
    # An exclusive reader needs no new file. If it is refused, another process has made those.
    for mode in ("EXCLUSIVE", "NORMAL"):
        with suppress(sqlite3.Error), closing(sqlite3.connect(folder / "cache.db", 0.2)) as base:
            base.execute(f"PRAGMA locking_mode = {mode}")
            _remove_unlisted(folder, base.execute(_LISTED).fetchall(), 0)
            return


def _remove_unlisted(folder: Path, rows: list[tuple[str]], older_than: float) -> None:
    """A writer that is killed leaves its file, which diskcache neither counts nor removes."""
    for path in set(folder.glob("*/*/*.val")) - {folder / name for (name,) in rows}:
        with suppress(OSError):
            if time.time() - path.stat().st_mtime >= older_than:
                path.unlink()
