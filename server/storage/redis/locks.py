"""Locks in Redis, which lapse soon after their holder dies.

redis-py's own would wait on itself after a lost reply, and cannot be taken when Redis is full.
"""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from largesse.server.errors import StoreError
from largesse.server.storage.redis.connection import key, run_even_if_full

LEASE_SECONDS = 5
_UNLESS_ANOTHERS = "if (redis.call('GET', KEYS[1]) or ARGV[1]) ~= ARGV[1] then return end "
_HOLD = _UNLESS_ANOTHERS + "return redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2])"
_FREE = _UNLESS_ANOTHERS + "redis.call('DEL', KEYS[1])"


@contextmanager
def lock(name: str) -> Iterator[None]:
    # Not under "lock", where an older store may have keys that never expire.
    keys, token, freed = [key("held", name)], secrets.token_hex(12), threading.Event()

    def renew() -> None:
        while not freed.wait(LEASE_SECONDS / 5):
            with suppress(StoreError):
                run_even_if_full(_HOLD, keys, token, LEASE_SECONDS)

    pause = 0.002
    while not run_even_if_full(_HOLD, keys, token, LEASE_SECONDS):
        time.sleep(pause := min(1.5 * pause, 0.03))
    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        freed.set()
        renewer.join()
        with suppress(StoreError):
            run_even_if_full(_FREE, keys, token)
