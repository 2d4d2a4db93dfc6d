"""`Job.split` across workers: a Celery group, beside which the run works on the same items.

The run never waits for the group, so it finishes when every other process is busy or lost.
"""

import math
import secrets
from collections.abc import Iterator, Sequence
from typing import Any

from celery import group

from largesse.server.cluster.broker import PART, PARTS, celery_app, send
from largesse.server.runs.job import PIECES, Piece, piece_name
from largesse.server.runs.records import load_run
from largesse.server.settings import settings
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.redis.connection import connected, key

# Each task costs a process, so one takes several items.
_MOST_TASKS = 32


def split_among_workers(
    run_id: str, memory: float, piece: Piece, items: Sequence[Any]
) -> Iterator[tuple[int, ArrayArchive]]:
    pile, numbered = key("split", secrets.token_hex(12)), list(enumerate(items))
    missing, size = dict(numbered), math.ceil(len(items) / _MOST_TASKS)
    share = piece_name(piece), load_run(run_id).started, pile
    tasks = [
        celery_app().signature(PART, (run_id, memory, *share, batch))
        for batch in (numbered[start : start + size] for start in range(0, len(items), size))
    ]
    with connected() as client:
        client.pipeline().sadd(pile, *missing).expire(pile, _lifetime()).execute()
        parts = send(group(tasks, app=celery_app()), run_id, PARTS)
        try:
            while missing:
                if delivered := client.lpop(f"{pile}:done"):
                    number, packed = delivered.split(b" ", 1)
                    place, result = int(number), ArrayArchive.unpack(packed)
                else:
                    # With the pile empty, what is missing may be with a worker that has died.
                    place = int(client.spop(pile) or min(missing))
                    result = piece(items[place])
                if place in missing:
                    del missing[place]
                    yield place, result
        finally:
            client.delete(pile, f"{pile}:done")
            parts.revoke(terminate=True, signal="SIGKILL")


def work_on_part(run_id: str, name: str, started: float, pile: str, batch: list[Any]) -> None:
    """`started` tells this attempt of the run from a later one, which has its own pile."""
    with connected() as client:
        for place, item in batch:
            run = load_run(run_id)
            if (run.status, run.started) == ("running", started) and client.srem(pile, place):
                result, done = b"%d %b" % (place, PIECES[name](item).pack()), f"{pile}:done"
                client.pipeline().rpush(done, result).expire(done, _lifetime()).execute()


def _lifetime() -> int:
    return math.ceil(settings().max_job_seconds)
