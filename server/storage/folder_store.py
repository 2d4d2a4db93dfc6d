"""The store on one machine: a private folder, with a diskcache in it for what is temporary."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import get_args

from filelock import FileLock

from largesse.server.errors import StoreError
from largesse.server.storage import disk, layout
from largesse.server.storage.byte_cache import ByteCache, remove_abandoned_files
from largesse.server.storage.contract import NAME, TEMPORARY, Area, Entry, checked_name, lifetime

# Losing the last seconds of the other areas to a power cut costs a recomputation at most.
_FLUSHED: tuple[Area, ...] = ("networks", "links", "rooms")


class FolderStore:
    """Whatever is not temporary is one file per name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        layout.require_known(self)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            for area in {*get_args(Area), "locks"} - {*TEMPORARY}:
                (folder / area).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise StoreError(
                f"The data folder {folder} cannot be used: {error.strerror}. "
                "The server needs a folder that can be written (LARGESSE_DATA_DIR)."
            ) from error
        # A mounted volume may belong to someone else; the folders inside are private anyway.
        with suppress(OSError):
            folder.chmod(0o700)
        with self.lock("layout"):
            if disk.is_full(folder):
                self._make_room_to_start()
            self.cache = ByteCache(folder / "temporary")
            layout.upgrade(self, self._read_file)
            self._move_files_to_cache()
            disk.keep_reserve(folder)

    def _make_room_to_start(self) -> None:
        disk.spend_reserve(self.folder)
        remove_abandoned_files(self.folder / "temporary")
        for draft in self.folder.glob("*/draft.*"):
            with suppress(OSError):
                draft.unlink()

    def _move_files_to_cache(self) -> None:
        """Layout 1 had only files. Each goes once it is copied, so a crash can resume."""
        areas = [area for area in TEMPORARY if (self.folder / area).is_dir()]
        files = [(area, entry) for area in areas for entry in self._files(area)]
        for area, entry in sorted(files, key=lambda each: -each[1].age):
            data = self._read_file(area, entry.name)
            if data is not None and not entry.name.startswith("draft."):
                self.put(area, entry.name, data)
            self._delete_file(area, entry.name)
        for emptied in (*areas, "system/Dash"):
            shutil.rmtree(self.folder / emptied, ignore_errors=True)

    def _path(self, area: Area, name: str) -> Path:
        return self.folder / area / checked_name(name)

    def get(self, area: Area, name: str) -> bytes | None:
        if area in TEMPORARY:
            return self.cache.load(_key(area, name))
        return self._read_file(area, name)

    def _read_file(self, area: Area, name: str) -> bytes | None:
        for _ in range(_TRIES):
            try:
                return self._path(area, name).read_bytes()
            except (FileNotFoundError, NotADirectoryError):
                return None
            except PermissionError:
                time.sleep(_PAUSE)
        raise StoreError(
            "The server is not allowed to read its own data folder (LARGESSE_DATA_DIR)."
        )

    def put(self, area: Area, name: str, data: bytes) -> None:
        disk.require_space(self.folder, len(data))
        if area in TEMPORARY:
            self.cache.save(_key(area, name), data, lifetime(area))
        else:
            self._write_file(area, name, data)

    def _write_file(self, area: Area, name: str, data: bytes) -> None:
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
        if area in TEMPORARY:
            self.cache.remove(_key(area, name))
        else:
            self._delete_file(area, name)

    def _delete_file(self, area: Area, name: str) -> None:
        for _ in range(_TRIES):
            with suppress(PermissionError):
                self._path(area, name).unlink(missing_ok=True)
                return
            time.sleep(_PAUSE)

    def has(self, area: Area, name: str) -> bool:
        if area in TEMPORARY:
            return self.cache.has(_key(area, name))
        return self._path(area, name).exists()

    def touch(self, area: Area, name: str) -> None:
        if area in TEMPORARY:
            self.cache.renew(_key(area, name), lifetime(area))
        else:
            with suppress(OSError):
                os.utime(self._path(area, name))

    def names(self, area: Area) -> list[str]:
        if area in TEMPORARY:
            return [entry.name for entry in self.entries(area)]
        found = (entry.name for entry in os.scandir(self.folder / area))
        return [name for name in found if NAME.fullmatch(name) and not name.startswith("draft.")]

    def entries(self, area: Area) -> Iterator[Entry]:
        """Drafts that a killed writer left are included, so that they get removed."""
        return iter(self.cache.entries(f"{area}/")) if area in TEMPORARY else self._files(area)

    def _files(self, area: Area) -> Iterator[Entry]:
        for entry in list(os.scandir(self.folder / area)):
            with suppress(FileNotFoundError):
                facts = entry.stat()
                if NAME.fullmatch(entry.name):
                    yield Entry(entry.name, facts.st_size, time.time() - facts.st_mtime)

    def lock(self, name: str) -> FileLock:
        """The system frees it when its holder dies, however that happens."""
        return FileLock(self.folder / "locks" / checked_name(name), poll_interval=0.005)

    def free_space(self) -> None:
        self.cache.free_space()
        disk.keep_reserve(self.folder)

    def require_ready(self) -> None:
        self.has("cache", "ready")
        disk.require_space(self.folder)
        self.put("system", "ready", b"1")


def _key(area: Area, name: str) -> str:
    return f"{area}/{checked_name(name)}"


# Windows refuses to open or replace a file for the instant that another process has it open.
_TRIES, _PAUSE = 50, 0.01


def _replace(draft: Path, path: Path) -> None:
    for _ in range(_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_PAUSE)
    draft.replace(path)
