"""The two Celery tasks: a run, and a part of a run that splits. Each has a process to itself."""

import logging
import math
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import psutil
from celery import Task, shared_task
from celery.exceptions import TimeLimitExceeded
from celery.signals import task_failure
from celery.worker.request import Request
from threadpoolctl import threadpool_limits

from largesse.compute.support.errors import LargesseError
from largesse.compute.support.limits import MEGABYTE
from largesse.compute.support.threads import core_count
from largesse.server.cluster.broker import PART, RUN
from largesse.server.cluster.splitting import split_among_workers, work_on_part
from largesse.server.jobs.execution import carry_out, record_death
from largesse.server.settings import settings
from largesse.server.storage.redis.connection import connected, key

_log = logging.getLogger(__name__)


class GroupRequest(Request):
    """Celery kills a task's process alone, but a task may have started others."""

    def kill_group(self) -> None:
        if self.worker_pid:
            with suppress(OSError):
                os.killpg(self.worker_pid, signal.SIGKILL)

    def on_failure(self, *args: Any, **kwargs: Any) -> None:
        self.kill_group()
        super().on_failure(*args, **kwargs)


@shared_task(name=RUN, bind=True, Request=GroupRequest)
def run(task: Task, run_id: str, memory: float, long: bool) -> None:
    work = partial(carry_out, run_id, partial(split_among_workers, run_id, memory))
    _if_room(task, f"run {run_id}", memory, long, work)


@shared_task(name=PART, bind=True, Request=GroupRequest)
def part(task: Task, run_id: str, memory: float, *share: Any) -> None:
    _if_room(task, f"a part of run {run_id}", memory, True, partial(work_on_part, run_id, *share))


@task_failure.connect
def _record_death(sender: Task, args: list[Any], exception: Exception, **_: Any) -> None:
    if sender.name == RUN:
        record_death(args[0], overdue=isinstance(exception, TimeLimitExceeded))


def _if_room(task: Task, what: str, memory: float, long: bool, work: Callable[[], object]) -> None:
    """Dropping work is safe: the monitor resends a run, and a run does the parts that are left."""
    os.setpgid(0, 0)
    os.nice(10 if long else 0)
    allowed, ledger = settings(), key("memory", task.request.hostname.partition("@")[2])
    try:
        with connected() as client:
            entering = client.pipeline().hset(ledger, os.getpid(), memory).hgetall(ledger)
            needs = entering.expire(ledger, math.ceil(allowed.max_job_seconds)).execute()[1]
            for ended in [pid for pid in needs if not psutil.pid_exists(int(pid))]:
                client.hdel(ledger, ended)
                del needs[ended]
            total = sum(map(float, needs.values()))
            if len(needs) == 1 or total <= allowed.max_job_memory_mb * MEGABYTE:
                _log.info("Started %s in process %d", what, os.getpid())
                threadpool_limits(1 if task.name == PART else max(1, core_count() // len(needs)))
                work()
            client.hdel(ledger, os.getpid())
    except (LargesseError, MemoryError) as error:
        _log.warning("Left %s: %s", what, error)
