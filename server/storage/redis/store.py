"""The store in Redis: a key per name, and per area an index of when each was last used."""

import secrets
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from typing import Any

from redis import ResponseError

from largesse.compute.support.limits import MEGABYTE
from largesse.server.errors import StoreError
from largesse.server.settings import settings
from largesse.server.storage import layout
from largesse.server.storage.contract import (
    ABANDONED_SECONDS,
    TEMPORARY,
    Area,
    Entry,
    checked_name,
    lifetime,
)
from largesse.server.storage.redis import locks
from largesse.server.storage.redis.connection import connected, key, run_even_if_full

_DELETE = "redis.call('DEL', KEYS[1]) redis.call('ZREM', KEYS[2], ARGV[1])"
_TOUCH = "redis.call('ZADD', KEYS[1], 'XX', ARGV[1], ARGV[2])"
# Redis takes at most 512 MiB in one value, and serves nobody else while it copies one.
_PART_BYTES = 1_000_000
_PUT_IN_PLACE = """if redis.call('LLEN', KEYS[3]) ~= tonumber(ARGV[3]) then return end
redis.call('RENAME', KEYS[3], KEYS[1]) redis.call('PERSIST', KEYS[1])
redis.call('ZADD', KEYS[2], ARGV[1], ARGV[2]) return 1"""
_LENGTH = """if redis.call('TYPE', KEYS[1]).ok ~= 'list' then
    return redis.call('STRLEN', KEYS[1]) end
return (redis.call('LLEN', KEYS[1]) - 1) * ARGV[1] + #redis.call('LINDEX', KEYS[1], -1)"""


def _key(area: Area, name: str) -> str:
    return key("data", area, checked_name(name))


def _index(area: Area) -> str:
    return key("index", area)


def _read(client: Any, name: str) -> bytes | None:
    """A writer may replace a list with a string, or the reverse, between two tries."""
    while True:
        for read in (client.get, lambda name: b"".join(client.lrange(name, 0, -1)) or None):
            try:
                return read(name)
            except ResponseError as error:
                if "WRONGTYPE" not in str(error):
                    raise


def _put_in_parts(area: Area, name: str, data: bytes) -> None:
    draft, starts = key("draft", secrets.token_hex(12)), range(0, len(data), _PART_BYTES)
    try:
        with connected() as client:
            for start in starts:
                adding = client.pipeline().rpush(draft, data[start : start + _PART_BYTES])
                adding.expire(draft, ABANDONED_SECONDS).execute()
        keys = [_key(area, name), _index(area), draft]
        if not run_even_if_full(_PUT_IN_PLACE, keys, time.time(), name, len(starts)):
            raise StoreError("The server's storage (Redis) was interrupted. Try again.")
    finally:
        run_even_if_full("redis.call('DEL', KEYS[1])", [draft])


class RedisStore:
    def __init__(self) -> None:
        layout.require_known(self)
        # A full Redis must still open, or nothing would ever free it. The next start tries again.
        with suppress(StoreError):
            layout.upgrade(self, self.get)

    def get(self, area: Area, name: str) -> bytes | None:
        with connected() as client:
            return _read(client, _key(area, name))

    def put(self, area: Area, name: str, data: bytes) -> None:
        if len(data) > _PART_BYTES:
            _put_in_parts(area, name, data)
            return
        with connected() as client, client.pipeline(transaction=True) as both:
            both.set(_key(area, name), data).zadd(_index(area), {name: time.time()}).execute()

    def delete(self, area: Area, name: str) -> None:
        run_even_if_full(_DELETE, [_key(area, name), _index(area)], name)

    def has(self, area: Area, name: str) -> bool:
        with connected() as client:
            return bool(client.exists(_key(area, name)))

    def touch(self, area: Area, name: str) -> None:
        checked_name(name)
        with suppress(StoreError):
            run_even_if_full(_TOUCH, [_index(area)], time.time(), name)

    def names(self, area: Area) -> list[str]:
        with connected() as client:
            return [name.decode() for name in client.zrange(_index(area), 0, -1)]

    def entries(self, area: Area) -> Iterator[Entry]:
        with connected() as client, client.pipeline(transaction=False) as lengths:
            used = client.zrange(_index(area), 0, -1, withscores=True)
            for name, _ in used:
                lengths.strlen(_key(area, name.decode()))
            sizes = lengths.execute(raise_on_error=False)
        for (name, moment), size in zip(used, sizes, strict=True):
            whole = size
            if isinstance(size, ResponseError):
                whole = run_even_if_full(_LENGTH, [_key(area, name.decode())], _PART_BYTES)
            yield Entry(name.decode(), whole, time.time() - moment)

    def free_space(self) -> None:
        """Redis's own eviction would take saved work and queued messages too."""
        found = [(area, entry) for area in TEMPORARY for entry in self.entries(area)]
        lifetimes = {area: lifetime(area) for area in TEMPORARY}
        excess = sum(entry.size for _, entry in found) - settings().max_cache_mb * MEGABYTE
        # The expired first, then the oldest.
        found.sort(key=lambda each: (each[1].age <= lifetimes[each[0]], -each[1].age))
        for area, entry in found:
            if excess > 0 or entry.age > lifetimes[area]:
                self.delete(area, entry.name)
                excess -= entry.size

    def require_ready(self) -> None:
        self.put("system", "ready", b"1")

    def lock(self, name: str) -> AbstractContextManager[None]:
        """It frees itself within a lease's length of its holder's death."""
        return locks.lock(checked_name(name))
