"""What every kind of store offers: named bytes in areas. A write is whole or absent."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Literal, Protocol

from largesse.server.errors import MissingError
from largesse.server.settings import settings

# `held` has what queued and running jobs depend on, out of eviction's reach.
# `link-makers` says whose share each stored link counts against.
# `rooms` has each room under its code, and its networks under that code, a period and an id.
Area = Literal[
    "cache",
    "uploads",
    "runs",
    "held",
    "queue",
    "networks",
    "links",
    "link-makers",
    "rooms",
    "system",
]
# The store itself expires these, and evicts from them above `max_cache_mb`.
TEMPORARY: tuple[Area, ...] = ("cache", "uploads", "runs")

NAME = re.compile(r"[a-z0-9][a-z0-9.-]{0,150}")
HOUR, DAY = 3600, 86400
# An unfinished write that has not grown for this long has lost its writer.
ABANDONED_SECONDS = 120


@dataclass(frozen=True)
class Entry:
    name: str
    size: int
    age: float


class Store(Protocol):
    def get(self, area: Area, name: str) -> bytes | None: ...
    def put(self, area: Area, name: str, data: bytes) -> None: ...
    def delete(self, area: Area, name: str) -> None: ...
    def has(self, area: Area, name: str) -> bool: ...
    def touch(self, area: Area, name: str) -> None: ...
    def names(self, area: Area) -> list[str]: ...
    def entries(self, area: Area) -> Iterator[Entry]: ...
    def lock(self, name: str) -> AbstractContextManager[object]: ...
    def free_space(self) -> None:
        """Remove what is temporary and has expired or no longer fits."""

    def require_ready(self) -> None:
        """Raise a `StoreError` that names the cause, unless it can take new work."""


def checked_name(name: object) -> str:
    """Names come from browsers, so none may reach outside its area."""
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise MissingError("That is not something this server has stored.")
    return name


def lifetime(area: Area) -> float:
    """Seconds from an entry's last use to its expiry."""
    allowed = settings()
    if area == "links":
        return allowed.link_days * DAY
    if area == "rooms":
        return allowed.room_hours * HOUR
    return allowed.network_days * DAY if area in ("networks", "cache") else allowed.run_hours * HOUR


def held_upload_name(run: str, owner: str, upload: object) -> str:
    return f"{run}.{owner}-{upload}"
