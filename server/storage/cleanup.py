"""Keeps the store bounded: old things expire, and caches give way when space runs short."""

import logging
import threading
import time
from contextlib import suppress
from functools import lru_cache

from compute.errors import LimitError
from compute.limits import MEGABYTE, variable_name
from server.errors import StoreError
from server.settings import settings
from server.storage.store import Area, Entry, store

_HOUR, _DAY = 3600, 86400
_PAUSE = 60
# Whatever is this fresh may be in use, and is spared even when space runs short.
_IN_USE_SECONDS = 300
_RECOUNT_SECONDS = 2
_SMALL_BYTES = 50_000
_log = logging.getLogger(__name__)


def sweep() -> None:
    allowed = settings()
    lifetimes: dict[Area, float] = {
        "cache": allowed.network_days * _DAY,
        "uploads": allowed.run_hours * _HOUR,
        "runs": allowed.run_hours * _HOUR,
        "networks": allowed.network_days * _DAY,
        "links": allowed.link_days * _DAY,
    }
    queued = {ticket.split("-")[-1] for ticket in store().names("queue")}
    evictable: list[tuple[Area, Entry]] = []
    for area, lifetime in lifetimes.items():
        for entry in store().entries(area):
            is_leftover = entry.name.startswith("draft.") and entry.age > _HOUR
            if area == "runs" and entry.name.split(".")[0] in queued:
                continue
            if entry.age > lifetime or is_leftover:
                store().delete(area, entry.name)
            elif area in ("cache", "uploads", "runs"):
                evictable.append((area, entry))
    excess = sum(entry.size for _, entry in evictable) - allowed.max_cache_mb * MEGABYTE
    for area, entry in sorted(evictable, key=lambda each: -each[1].age):
        if excess <= 0 or entry.age < _IN_USE_SECONDS:
            break
        store().delete(area, entry.name)
        excess -= entry.size


def require_room(area: Area, size: int, owner: str = "") -> None:
    """What users saved is never evicted, so a full store refuses more instead."""
    allowed = settings()
    usage = _usage(id(store()), int(time.monotonic() / _RECOUNT_SECONDS))
    if area == "uploads":
        field, used = "max_cache_mb", usage.get("uploads", 0)
    else:
        field, used = "max_saved_mb", usage.get("networks", 0) + usage.get("links", 0)
    # The last tenth is kept for small things, so that a class can work after large files fill it.
    share = 1.0 if size < _SMALL_BYTES else 0.9
    for setting, amount, whose in (
        (field, used, "The server's storage is"),
        ("max_visitor_mb", usage.get(owner, 0), "Your share of the server's storage is"),
    ):
        if amount + size > share * getattr(allowed, setting) * MEGABYTE:
            raise LimitError(
                f"{whose} full at {getattr(allowed, setting):,.12g} MB ({variable_name(setting)}). "
                "What was saved before is unharmed, and space frees up as old work expires."
            )
    # Counted now, so that a burst of writes cannot slip in before the next count.
    for name in {area, owner} - {""}:
        usage[name] = usage.get(name, 0) + size


@lru_cache(maxsize=1)
def _usage(*moment: int) -> dict[str, int]:
    """Bytes by area and by owner. The arguments only say when to count again."""
    usage: dict[str, int] = {}
    areas: tuple[Area, ...] = ("uploads", "networks", "links")
    for area in areas:
        for entry in store().entries(area):
            for name in (area, entry.name.split("-")[0]):
                usage[name] = usage.get(name, 0) + entry.size
    return usage


def keep_swept() -> None:
    def loop() -> None:
        while True:
            # Web processes take turns: whoever finds the last sweep old enough does the next.
            with suppress(StoreError):
                if time.time() - float(store().get("system", "swept") or 0) > _PAUSE / 2:
                    _sweep_and_note()
            time.sleep(_PAUSE)

    threading.Thread(target=loop, name="sweeper", daemon=True).start()


def _sweep_and_note() -> None:
    try:
        sweep()
    except OSError as error:
        _log.warning("The store could not be swept: %s", error)
    store().put("system", "swept", str(time.time()).encode())
