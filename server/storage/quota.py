"""Room for saved work. It is never evicted, so a full store or a full share refuses more."""

import time
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import orjson

from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import MEGABYTE, variable_name
from largesse.server.settings import settings
from largesse.server.storage.cache_shares import uploaded_bytes
from largesse.server.storage.contract import HOUR
from largesse.server.storage.payers import payer
from largesse.server.storage.store import store

SMALL_BYTES = 50_000

_RECOUNT_SECONDS = 2
_EVERYONE = "*"


class LinkCharge(NamedTuple):
    """An empty entry whose name says all, so that counting reads no file."""

    owner: str
    link: str
    size: int

    @property
    def name(self) -> str:
        return f"{self.owner}-{self.link}-{self.size}"

    @classmethod
    def named(cls, name: str) -> "LinkCharge":
        owner, link, size = name.rsplit("-", 2)
        return cls(owner, link, int(size))


def claim_room(owner: str, size: int) -> None:
    """Call it before saving a network, an allocation or a link."""
    saved = saved_bytes()
    _require("max_saved_mb", saved[_EVERYONE], size, "The server's storage is")
    require_share(owner, size)
    if address := payer.get().address:
        others = sum(saved[each] for each in _others_at(address, owner))
        # A visitor alone at their address has their own limit, however high the host has set it.
        if others:
            subject = "Your address's share of the server's storage is"
            _require("max_address_saved_mb", others + saved[owner], size, subject)
    # Counted now, so that a burst of writes cannot slip in before the next count.
    saved.update({_EVERYONE: size, owner: size})


def require_share(owner: str, size: int) -> None:
    used = saved_bytes()[owner] + uploaded_bytes(owner)
    _require("max_visitor_mb", used, size, "Your share of the server's storage is")


def _others_at(address: str, owner: str) -> set[str]:
    """Who else has saved from there. `owner` is noted as one who has."""
    name, now, saved = f"savers-{address}", int(time.time()), saved_bytes()
    with store().lock(f"savers-{address[:2]}"):
        savers = orjson.loads(store().get("cache", name) or b"{}")
        if owner not in savers:
            # A newcomer's bytes may not have been counted yet.
            savers = {who: at for who, at in savers.items() if saved[who] or now - at < HOUR}
            store().put("cache", name, orjson.dumps(savers | {owner: now}))
    return set(savers) - {owner}


def _require(setting: str, used: int, size: int, subject: str) -> None:
    limit = getattr(settings(), setting)
    # The last tenth is kept for small things, so that a class can work after large files fill it.
    if used + size > (1.0 if size < SMALL_BYTES else 0.9) * limit * MEGABYTE:
        raise LimitError(
            f"{subject} full at {limit:,.12g} MB ({variable_name(setting)}). "
            "What was saved before is unharmed, and space frees up as old work expires."
        )


def saved_bytes() -> Counter[str]:
    return _count(id(store()), int(time.monotonic() / _RECOUNT_SECONDS))


@lru_cache(maxsize=1)
def _count(*moment: int) -> Counter[str]:
    """Bytes by owner and in all. The arguments only say when to count again."""
    saved: Counter[str] = Counter()
    for entry in store().entries("networks"):
        saved.update({_EVERYONE: entry.size, entry.name.split("-")[0]: entry.size})
    saved[_EVERYONE] += sum(entry.size for entry in store().entries("links"))
    for charge in map(LinkCharge.named, store().names("link-makers")):
        saved[charge.owner] += charge.size
    return saved
