"""Free space on the data folder's disk."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from largesse.compute.support.limits import MEGABYTE
from largesse.server.errors import StoreError

# Large writes leave this much for taps, joins and the records of jobs.
_MARGIN = 4 * MEGABYTE
_LARGE = MEGABYTE // 4
# SQLite cannot even open on a full disk, so a file holds this much for the next start.
_RESERVE = MEGABYTE


def is_full(folder: Path, after: int = 0) -> bool:
    try:
        return shutil.disk_usage(folder).free - after < _MARGIN
    except OSError:
        # The write itself will fail, with the reason.
        return False


def require_space(folder: Path, size: int = _LARGE) -> None:
    if size >= _LARGE and is_full(folder, size):
        raise StoreError(
            "The server's disk is too full to take more (LARGESSE_DATA_DIR). "
            "What was saved before is unharmed."
        )


def keep_reserve(folder: Path) -> None:
    with suppress(OSError):
        if not (folder / "reserve").exists() and not is_full(folder, _RESERVE):
            # Zeros would take no space on a disk that compresses.
            (folder / "reserve").write_bytes(os.urandom(_RESERVE))


def spend_reserve(folder: Path) -> None:
    with suppress(OSError):
        (folder / "reserve").unlink()
