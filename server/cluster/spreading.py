"""A sweep's networks, laid out for idle slots to measure.

The sweep's own job takes from the same pile and never waits for a helper, so it finishes when all
other slots are busy or lost.
"""

import json
import logging
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from compute import experiments
from compute.errors import LargesseError
from server.settings import settings
from server.storage.redis_connection import connected, key

# After this long a helper gives its slot back, in case a job is waiting for it.
_SHIFT_SECONDS = 2.0
_log = logging.getLogger(__name__)


def measured_together(run_id: str, cases: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Each case's result once, in the order of their arrival."""
    clear_sweep(run_id)
    _add(key("cases", run_id), *enumerate(cases))
    missing = set(range(len(cases)))
    while missing:
        arrived = _take(key("measured", run_id), len(cases))
        if not arrived:
            # With the pile empty, what is missing may be with a helper that has died.
            pile = _take(key("cases", run_id))
            place = pile[0][0] if pile else min(missing)
            arrived = [(place, experiments.measure_case(cases[place]))]
        for place, result in arrived:
            if place in missing:
                missing.remove(place)
                yield result


def wants_help(run_id: str) -> bool:
    with connected() as client:
        return bool(client.exists(key("cases", run_id)))


def help_with(run_id: str) -> None:
    count, until = 0, time.monotonic() + _SHIFT_SECONDS
    # The sweep's own job meets the same error, and reports it.
    with suppress(LargesseError, MemoryError):
        while time.monotonic() < until and (pile := _take(key("cases", run_id))):
            place, case = pile[0]
            _add(key("measured", run_id), (place, experiments.measure_case(case)))
            count += 1
            if count == 1:
                _log.info("Measuring networks for run %s", run_id)


def clear_sweep(run_id: str) -> None:
    with connected() as client:
        client.delete(key("cases", run_id), key("measured", run_id))


def _add(pile: str, *items: tuple[int, dict[str, Any]]) -> None:
    with connected() as client, client.pipeline() as both:
        both.rpush(pile, *map(json.dumps, items))
        both.expire(pile, math.ceil(settings().max_job_seconds)).execute()


def _take(pile: str, count: int = 1) -> list[Any]:
    with connected() as client:
        return [json.loads(item) for item in client.lpop(pile, count) or []]
