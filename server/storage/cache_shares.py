"""Each visitor's and each address's part of the cache. Beyond it their own oldest items go."""

import math
import time
from contextlib import AbstractContextManager
from typing import NamedTuple

import orjson

from largesse.compute.support.limits import MEGABYTE
from largesse.server.settings import settings
from largesse.server.storage.contract import HOUR, Area
from largesse.server.storage.payers import payer, share_of
from largesse.server.storage.store import store

_PARTS_OF_CACHE = 8
# Below this a result is not worth counting.
_TINY_BYTES = 10_000
# An address counts each visitor in whole steps, so that most writes leave its count as it is.
_STEPS_PER_ADDRESS = 5000


class Item(NamedTuple):
    """Entries that go together, such as a run's record and its output.

    Each `kind` in each area has a part of its own.
    """

    owner: str
    area: Area
    names: list[str]
    size: int
    kind: str = ""


def charge(item: Item) -> None:
    """Count it as its owner's newest, in place of any earlier count of it."""
    _add(share_of(item.owner), item)


def keep_computed(kind: str, entries: dict[str, bytes], *companions: str) -> None:
    """Cache what everyone may use, at the cost of whoever asked first."""
    size, share = sum(map(len, entries.values())), payer.get().share
    # Charged first, so that the room comes from the payer's own and not from the oldest of all.
    if share and size >= _TINY_BYTES:
        _add(share, Item(share, "cache", sorted({*entries, *companions}), size, kind))
    for name, data in entries.items():
        store().put("cache", name, data)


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
        items = [item for item in _items(share) if (item.area, item.names) != (new.area, new.names)]
        others = [item for item in items if (item.area, item.kind) != (new.area, new.kind)]
        kept = [item for item in items if (item.area, item.kind) == (new.area, new.kind)]
        used = new.size + sum(item.size for item in kept)
        while kept and (used > room or len(kept) >= allowed.max_visitor_runs):
            used -= _drop(kept.pop(0))
        _write(share, [*others, *kept, new])
    if address := payer.get().address:
        _count_at(address, share, used + sum(item.size for item in others))


def _count_at(address: str, share: str, size: int) -> None:
    """A full address loses the items of its visitors who have stored nothing for longest."""
    step, name = settings().max_address_cache_mb * MEGABYTE / _STEPS_PER_ADDRESS, f"at-{address}"
    count = [math.ceil(size / step), int(time.time() / HOUR)]
    if orjson.loads(store().get("cache", name) or b"{}").get(share) == count:
        return
    with store().lock(f"address-{address[:2]}"):
        counts = orjson.loads(store().get("cache", name) or b"{}")
        counts.pop(share, None)
        excess = count[0] + sum(steps for steps, _ in counts.values()) - _STEPS_PER_ADDRESS
        while counts and excess > 0:
            excess -= counts.pop(oldest := next(iter(counts)))[0]
            with _lock(oldest):
                for item in _items(oldest):
                    _drop(item)
                store().delete("cache", f"share-{oldest}")
        store().put("cache", name, orjson.dumps(counts | {share: count}))


def _drop(item: Item) -> int:
    for name in item.names:
        store().delete(item.area, name)
    return item.size


def _lock(share: str) -> AbstractContextManager[object]:
    return store().lock(f"share-{share[:2]}")


def _items(share: str) -> list[Item]:
    return [Item(*row) for row in orjson.loads(store().get("cache", f"share-{share}") or b"[]")]


def _write(share: str, items: list[Item]) -> None:
    # Written after all that it lists, so evicted after them too.
    store().put("cache", f"share-{share}", orjson.dumps(list(map(tuple, items))))
