"""Signs of life that lapse unless renewed, and the locks that rest on them."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from server.errors import StoreError
from server.storage.redis_connection import connected, key, run_even_if_full

LEASE_SECONDS = 6
RENEWAL_SECONDS = 1.0

_TAKE = """
local holder = redis.call('GET', KEYS[1])
if holder and redis.call('EXISTS', holder) == 1 then return 0 end
redis.call('SET', KEYS[1], KEYS[2])
if ARGV[1] then redis.call('SET', KEYS[2], 1, 'EX', ARGV[1]) end
return 1
"""
_FREE = """
if redis.call('GET', KEYS[1]) == KEYS[2] then redis.call('DEL', KEYS[1]) end
if ARGV[1] then redis.call('DEL', KEYS[2]) end
"""


@dataclass(frozen=True)
class Lease:
    key: str = field(default_factory=lambda: key("lease", secrets.token_hex(12)))

    def grant(self) -> None:
        run_even_if_full("redis.call('SET', KEYS[1], 1, 'EX', ARGV[1])", [self.key], LEASE_SECONDS)

    def renew(self) -> bool:
        """False once it has lapsed: someone else may have taken over by then."""
        with connected() as client:
            return bool(client.expire(self.key, LEASE_SECONDS))

    def is_held(self) -> bool:
        with connected() as client:
            return bool(client.exists(self.key))

    def revoke(self) -> None:
        with suppress(StoreError), connected() as client:
            client.delete(self.key)


ANY_WORKER = Lease(key("lease", "any-worker"))

_sponsor: Lease | None = None


def rest_locks_on(lease: Lease) -> None:
    """For a job, whose solve can keep its own threads from running: its watcher renews `lease`."""
    global _sponsor
    _sponsor = lease


@contextmanager
def lock(name: str) -> Iterator[None]:
    lease = _sponsor or Lease()
    keys, own = [key("lock", name), lease.key], () if _sponsor else (LEASE_SECONDS,)
    pause = 0.002
    while not run_even_if_full(_TAKE, keys, *own):
        time.sleep(pause)
        pause = min(1.5 * pause, 0.03)
    freed = threading.Event()
    renewer = threading.Thread(target=_keep_renewed, args=(lease, freed), daemon=True)
    try:
        if own:
            renewer.start()
        yield
    finally:
        freed.set()
        if renewer.is_alive():
            renewer.join()
        with suppress(StoreError):
            run_even_if_full(_FREE, keys, *own)


def _keep_renewed(lease: Lease, freed: threading.Event) -> None:
    while not freed.wait(RENEWAL_SECONDS):
        with suppress(StoreError):
            lease.renew()
