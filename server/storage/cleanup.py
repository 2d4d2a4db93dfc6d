"""Removes what has expired, and what a killed process left behind."""

import logging
import threading
import time
from contextlib import suppress
from typing import get_args

from largesse.server.errors import StoreError
from largesse.server.storage.contract import (
    ABANDONED_SECONDS,
    HOUR,
    TEMPORARY,
    Area,
    Entry,
    lifetime,
)
from largesse.server.storage.quota import LinkCharge
from largesse.server.storage.store import store

_PAUSE = 60
_log = logging.getLogger(__name__)


def clean_up() -> None:
    queued = {ticket.split("-")[-1] for ticket in store().names("queue")}
    for area in get_args(Area):
        if area not in TEMPORARY:
            seconds = lifetime(area)
            for entry in store().entries(area):
                if _is_obsolete(area, entry, seconds, queued):
                    store().delete(area, entry.name)
    store().free_space()


def _is_obsolete(area: Area, entry: Entry, seconds: float, queued: set[str]) -> bool:
    if entry.name.startswith("draft."):
        return entry.age > ABANDONED_SECONDS
    if area == "link-makers":
        return not store().has("links", LinkCharge.named(entry.name).link)
    if area == "held":
        run, _, kind = entry.name.partition(".")
        return run not in queued and entry.age > (seconds if kind == "json" else HOUR)
    if area == "rooms" and "." in entry.name:
        return not store().has("rooms", entry.name.partition(".")[0])
    return area in ("networks", "links", "rooms") and entry.age > seconds


def keep_clean() -> None:
    def loop() -> None:
        while True:
            # Web processes take turns: whoever finds the last cleanup old enough does the next.
            with suppress(StoreError):
                if time.time() - float(store().get("system", "cleaned") or 0) > _PAUSE / 2:
                    _clean_up_and_note()
            time.sleep(_PAUSE)

    threading.Thread(target=loop, name="cleanup", daemon=True).start()


def _clean_up_and_note() -> None:
    try:
        clean_up()
    except (OSError, StoreError) as error:
        _log.warning("The store could not be cleaned up: %s", error)
    store().put("system", "cleaned", str(time.time()).encode())
