"""Each visitor's part of the cache. Beyond it their own oldest items go, and nobody else's."""

import json
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import NamedTuple

from largesse.compute.support.limits import MEGABYTE
from largesse.server.settings import settings
from largesse.server.storage.contract import Area
from largesse.server.storage.store import store

# Set during a request that brought no cookie: the share that all such requests draw on.
common_share: ContextVar[str | None] = ContextVar("common_share", default=None)

_PARTS_OF_CACHE = 8


class Item(NamedTuple):
    """Entries that go together, such as a run's record and its output."""

    owner: str
    area: Area
    names: list[str]
    size: int


def share_of(owner: str) -> str:
    return common_share.get() or owner


def charge(item: Item) -> None:
    """Count it as its owner's newest, in place of any earlier count of it."""
    _add(share_of(item.owner), item)


def take_over(common: str, owner: str) -> None:
    """Move to a visitor's own share what they stored before they had a cookie."""
    if not any(item.owner == owner for item in _items(common)):
        return
    with _lock(common):
        items = _items(common)
        _write(common, [item for item in items if item.owner != owner])
    for item in items:
        if item.owner == owner:
            _add(owner, item)


def uploaded_bytes(owner: str) -> int:
    uploads = (item for item in _items(owner) if item.area == "uploads")
    return sum(item.size for item in uploads if store().has("uploads", item.names[0]))


def _add(share: str, new: Item) -> None:
    allowed = settings()
    room = min(allowed.max_visitor_mb, allowed.max_cache_mb / _PARTS_OF_CACHE) * MEGABYTE
    with _lock(share):
        items = _items(share)
        others = [item for item in items if item.area != new.area]
        kept = [item for item in items if item.area == new.area and item.names != new.names]
        used = new.size + sum(item.size for item in kept)
        while kept and (used > room or len(kept) >= allowed.max_visitor_runs):
            oldest = kept.pop(0)
            used -= oldest.size
            for name in oldest.names:
                store().delete(oldest.area, name)
        _write(share, [*others, *kept, new])


def _lock(share: str) -> AbstractContextManager[object]:
    return store().lock(f"share-{share[:2]}")


def _items(share: str) -> list[Item]:
    return [Item(*row) for row in json.loads(store().get("cache", f"share-{share}") or b"[]")]


def _write(share: str, items: list[Item]) -> None:
    # Written after all that it lists, so evicted after them too.
    store().put("cache", f"share-{share}", json.dumps(items).encode())
