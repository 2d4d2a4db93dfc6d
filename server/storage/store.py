"""Named bytes that every process of a server can reach. A write is whole or absent."""

import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, Protocol, get_args

from filelock import FileLock

from server.errors import MissingError, StoreError
from server.settings import data_folder
from server.storage.redis_url import redis_url, require_cluster

Area = Literal["cache", "uploads", "runs", "queue", "networks", "links", "system"]

# Losing the last seconds of the other areas to a power cut costs a recomputation at most.
_FLUSHED: tuple[Area, ...] = ("networks", "links")
_NAME = re.compile(r"[a-z0-9][a-z0-9.-]{0,150}")


@dataclass(frozen=True)
class Entry:
    name: str
    size: int
    age: float


class Store(Protocol):
    def get(self, area: Area, name: str) -> bytes | None: ...
    def put(self, area: Area, name: str, data: bytes) -> None: ...
    def delete(self, area: Area, name: str) -> None: ...
    def has(self, area: Area, name: str) -> bool: ...
    def touch(self, area: Area, name: str) -> None: ...
    def names(self, area: Area) -> list[str]: ...
    def entries(self, area: Area) -> Iterator[Entry]: ...
    def lock(self, name: str) -> AbstractContextManager[object]: ...


def checked_name(name: object) -> str:
    """Names come from browsers, so none may reach outside its area."""
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise MissingError("That is not something this server has stored.")
    return name


class FileStore:
    """One file per name in a private folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            for area in (*get_args(Area), "locks"):
                (folder / area).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise StoreError(
                f"The data folder {folder} cannot be used: {error.strerror}. "
                "Set LARGESSE_DATA_DIR to a folder that can be written."
            ) from error
        # A mounted volume may belong to someone else; the folders inside are private anyway.
        with suppress(OSError):
            folder.chmod(0o700)

    def _path(self, area: Area, name: str) -> Path:
        return self.folder / area / checked_name(name)

    def get(self, area: Area, name: str) -> bytes | None:
        for _ in range(_TRIES):
            try:
                return self._path(area, name).read_bytes()
            except FileNotFoundError:
                return None
            except PermissionError:
                time.sleep(_PAUSE)
        raise StoreError("The server is not allowed to read its own data folder.")

    def put(self, area: Area, name: str, data: bytes) -> None:
        path = self._path(area, name)
        draft = path.with_name(f"draft.{secrets.token_hex(8)}")
        try:
            with draft.open("wb") as file:
                file.write(data)
                if area in _FLUSHED:
                    file.flush()
                    os.fsync(file.fileno())
            _replace(draft, path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise StoreError(
                f"The server could not save this: {error.strerror}. "
                "What was saved before is unharmed."
            ) from error

    def delete(self, area: Area, name: str) -> None:
        with suppress(FileNotFoundError, PermissionError):
            self._path(area, name).unlink()

    def has(self, area: Area, name: str) -> bool:
        return self._path(area, name).exists()

    def touch(self, area: Area, name: str) -> None:
        with suppress(OSError):
            os.utime(self._path(area, name))

    def names(self, area: Area) -> list[str]:
        found = (entry.name for entry in os.scandir(self.folder / area))
        return [name for name in found if _NAME.fullmatch(name) and not name.startswith("draft.")]

    def entries(self, area: Area) -> Iterator[Entry]:
        """Drafts that a killed writer left are included, so that they get swept."""
        for entry in list(os.scandir(self.folder / area)):
            with suppress(FileNotFoundError):
                facts = entry.stat()
                if _NAME.fullmatch(entry.name):
                    yield Entry(entry.name, facts.st_size, time.time() - facts.st_mtime)

    def lock(self, name: str) -> FileLock:
        """The system frees it when its holder dies, however that happens."""
        return FileLock(self.folder / "locks" / checked_name(name), poll_interval=0.005)


# Windows refuses to open or replace a file for the instant that another process has it open.
_TRIES, _PAUSE = 50, 0.01


def _replace(draft: Path, path: Path) -> None:
    for _ in range(_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_PAUSE)
    draft.replace(path)


@cache
def file_store(folder: Path) -> FileStore:
    return FileStore(folder)


@cache
def _redis_store(url: str) -> Store:
    """`url` only makes a new value of the setting be checked anew."""
    require_cluster()
    from server.storage.redis_store import RedisStore

    return RedisStore()


def store() -> Store:
    url = redis_url()
    return _redis_store(url) if url else file_store(data_folder())
