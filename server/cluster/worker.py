"""`largesse worker`: warms the kernels once, then runs a Celery node for each kind of job."""

import gc
import logging
import os
import secrets
import signal
import socket
import time
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from celery import bootsteps, platforms
from celery.worker import state
from celery.worker.consumer import Consumer
from threadpoolctl import threadpool_limits

from largesse.server.cluster.broker import LONG, PARTS, SHORT, celery_app
from largesse.server.cluster.celery_tasks import run
from largesse.server.cluster.heartbeats import ANY_WORKER, beat
from largesse.server.errors import StoreError
from largesse.server.jobs.execution import hand_back, warm_up
from largesse.server.jobs.local.processes import process_context
from largesse.server.settings import settings
from largesse.server.signals import exit_on_signals
from largesse.server.storage.store import store

_log = logging.getLogger(__name__)


def run_worker() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("largesse.server").setLevel(logging.INFO)
    # A wrong address or password should show before the wait for the kernels.
    store().names("queue")
    _log.info("Starting a worker. The first start compiles its kernels and takes longer.")
    threadpool_limits(1)
    warm_up()
    # Otherwise each job's first collection would copy every page that it inherited.
    gc.freeze()
    slots, name = settings().max_running_jobs, f"{socket.gethostname()}-{secrets.token_hex(3)}"
    plans = [(f"any@{name}", [SHORT, LONG, PARTS], max(1, slots - 1))]
    plans += [(f"short@{name}", [SHORT], 1)] if slots > 1 else []
    exit_on_signals()
    nodes: dict[int, Any] = {}
    with suppress(SystemExit):
        while True:
            for place, plan in enumerate(plans):
                if place not in nodes or not nodes[place].is_alive():
                    nodes[place] = process_context().Process(target=_serve_node, args=plan)
                    nodes[place].start()
            wait([node.sentinel for node in nodes.values()], timeout=1)
    for node in nodes.values():
        node.terminate()
    for node in nodes.values():
        node.join(6)
        node.kill()


def _serve_node(name: str, queues: list[str], slots: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _stop_node)
    platforms.set_pdeathsig("SIGTERM")
    app = celery_app()
    app.steps["consumer"].add(_Heart)
    # A process for each task gives its memory back, and a late kill cannot hit the next task.
    limits = {"max_tasks_per_child": 1, "time_limit": settings().max_job_seconds}
    alone = {"without_gossip": True, "without_heartbeat": True, "without_mingle": True}
    app.conf.worker_consumer = _PatientConsumer
    app.WorkController(hostname=name, queues=queues, concurrency=slots, **limits, **alone).start()


def _own_runs() -> list[str]:
    requests = {*state.reserved_requests, *state.active_requests}
    return [request.args[0] for request in requests if request.name == run.name]


def _stop_node(*_: object) -> None:
    """Celery would wait for its tasks, which may take half an hour."""
    with suppress(StoreError):
        for run_id in _own_runs():
            hand_back(run_id)
    for request in list(state.active_requests):
        request.kill_group()
    os._exit(0)


class _PatientConsumer(Consumer):
    """Waits while Redis is full or down. Celery would try five times a second, and log each."""

    def connect(self) -> Any:
        trouble = ""
        while True:
            try:
                store().require_ready()
            except StoreError as error:
                if trouble != (trouble := str(error)):
                    _log.warning("Node %s is waiting. %s", self.hostname, error)
                with suppress(StoreError):
                    beat(ANY_WORKER)
                time.sleep(1)
            else:
                return super().connect()


class _Heart(bootsteps.StartStopStep):
    """Beats in the node's own process, where no solve can keep it from running."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timers: tuple[Any, ...] = ()

    def start(self, consumer: Any) -> None:
        self._beat()
        repeat = consumer.timer.call_repeatedly
        # The pool often misses the exit of a process, and by itself looks again only after 5 s.
        self.timers = repeat(1.0, self._beat), repeat(0.1, consumer.pool.maintain_pool)
        _log.info("Node %s is ready.", consumer.hostname)

    def stop(self, consumer: Any) -> None:
        for timer in self.timers:
            timer.cancel()

    def _beat(self) -> None:
        with suppress(StoreError):
            for name in (ANY_WORKER, *_own_runs()):
                beat(name)
