"""`largesse worker`: warms the kernels once, then keeps this machine's slots running."""

import gc
import logging
import secrets
import signal
import socket
import time
from contextlib import suppress
from types import FrameType
from typing import Any

from threadpoolctl import threadpool_limits

from server.cluster.slot import Slot
from server.errors import StoreError
from server.jobs.execution import warm_up
from server.jobs.local.processes import process_context
from server.settings import settings
from server.storage.redis_locks import ANY_WORKER, RENEWAL_SECONDS
from server.storage.store import store

_STOP_SECONDS = 5
_log = logging.getLogger(__name__)


def _serve_slot(worker: str, number: int) -> None:
    Slot(worker, number).serve()


def _start_slot(worker: str, number: int) -> Any:
    process = process_context().Process(target=_serve_slot, args=(worker, number))
    process.start()
    return process


def run_worker() -> None:
    count, name = settings().max_running_jobs, f"{socket.gethostname()}-{secrets.token_hex(3)}"
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("server").setLevel(logging.INFO)
    # A wrong address or password should show before the wait for the kernels.
    store().names("queue")
    _log.info("Starting a worker. The first start compiles its kernels and takes longer.")
    with threadpool_limits(1):
        warm_up()
        # Otherwise each job's first collection would copy every page that it inherited.
        gc.freeze()
        _keep_slots_running(name, count)
    _log.info("Worker %s has stopped.", name)


def _keep_slots_running(name: str, count: int) -> None:
    signals: list[int] = []

    def stop(number: int, frame: FrameType | None) -> None:
        signals.append(number)

    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    slots = [_start_slot(name, number) for number in range(count)]
    try:
        _log.info("Worker %s is ready for %d jobs at a time.", name, count)
        while not signals:
            with suppress(StoreError):
                ANY_WORKER.grant()
            for number, slot in enumerate(slots):
                if not slot.is_alive():
                    _log.warning("Slot %d ended with status %s.", number, slot.exitcode)
                    slots[number] = _start_slot(name, number)
            time.sleep(RENEWAL_SECONDS / 2)
    finally:
        for slot in slots:
            slot.terminate()
        deadline = time.monotonic() + _STOP_SECONDS
        for slot in slots:
            slot.join(max(0.0, deadline - time.monotonic()))
            slot.kill()
