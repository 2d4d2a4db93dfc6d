"""The version of a store's arrangement, and the step up from the one before.

Layout 1 bore no mark. Layout 2 holds what jobs depend on apart from what can be evicted, and
in a data folder keeps the latter in a diskcache. Layout 3 may hold a large value in Redis as a list
of parts, and names the payer on tickets.
"""

import json
from collections.abc import Callable
from contextlib import suppress

from largesse.server.errors import StoreError
from largesse.server.storage.contract import Area, Store, held_upload_name

VERSION = 3

Reader = Callable[[Area, str], bytes | None]


def require_known(store: Store) -> None:
    """Call it before writing anything."""
    if _version(store) > VERSION:
        raise StoreError(
            "This server's storage was written by a newer Largesse. Upgrade to open it, or use "
            "another folder (LARGESSE_DATA_DIR) or Redis (LARGESSE_REDIS_URL)."
        )


def upgrade(store: Store, read_old: Reader) -> None:
    """It only adds, and marks the store last, so it can be repeated after a crash."""
    if _version(store) == VERSION:
        return
    for ticket in store.names("queue") if _version(store) == 1 else ():
        with suppress(ValueError, KeyError, TypeError):
            _hold(store, ticket.split("-")[-1], read_old)
    store.put("system", "layout", str(VERSION).encode())


def _version(store: Store) -> int:
    mark = (store.get("system", "layout") or b"1").strip()
    return int(mark) if mark.isdigit() else VERSION + 1


def _hold(store: Store, run: str, read_old: Reader) -> None:
    record = read_old("runs", f"{run}.json") or b""
    fields = json.loads(record)
    if fields["status"] not in ("queued", "running") or store.has("held", f"{run}.json"):
        return
    owner, upload = fields["owner"], fields["params"].get("upload")
    if upload and (data := read_old("uploads", f"{owner}-{upload}")):
        store.put("held", held_upload_name(run, owner, upload), data)
    store.put("held", f"{run}.json", record)
