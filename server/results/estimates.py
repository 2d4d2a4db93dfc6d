"""The latest estimate of each network's costs and gains, finished or not."""

import logging
import secrets
from contextlib import suppress
from typing import Any

import numpy as np

from largesse.compute.estimation import UNFINISHED
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.uncertainty import Repeats
from largesse.server.errors import StoreError
from largesse.server.storage.cache_shares import keep_computed
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store

_log = logging.getLogger(__name__)


def finished_name(network: Network) -> str:
    return f"estimate-1-{network.result_key}"


def _names(network: Network) -> tuple[str, str, str]:
    """Of the finished one, of an earlier round, and of a stamp that changes with either."""
    name = finished_name(network)
    return name, f"{name}-so-far", f"{name}-stamp"


def keep_estimate(network: Network, estimate: Coefficients) -> None:
    finished, unfinished, stamp = _names(network)
    fields = vars(estimate.repeats) | {"cost": estimate.cost, "gain": estimate.gain.astype("f4")}
    arrays = {name: each for name, each in fields.items() if isinstance(each, np.ndarray)}
    archive = ArrayArchive(
        {name: each for name, each in fields.items() if name not in arrays}, arrays
    )
    name = unfinished if fields["caveat"] == UNFINISHED else finished
    try:
        store().delete("cache", unfinished)
        entries = {name: archive.pack(), stamp: secrets.token_bytes(8)}
        keep_computed("coefficients", entries, finished, unfinished)
    except StoreError as error:
        _log.warning("An estimate was not kept, so the next job computes it again. %s", error)


def estimate_stamp(network: Network) -> bytes | None:
    return store().get("cache", _names(network)[2])


def kept_estimate(network: Network) -> Coefficients | None:
    finished, unfinished, stamp = _names(network)
    for name in (finished, unfinished):
        if data := store().get("cache", name):
            store().touch("cache", name)
            store().touch("cache", stamp)
            with suppress(StoreError):
                archive = ArrayArchive.unpack(data)
                fields: dict[str, Any] = archive.facts | archive.arrays
                cost, gain = fields.pop("cost"), fields.pop("gain").astype(float)
                return Coefficients.of(network, cost, gain, Repeats(**fields))
    return None
