"""Keeps a dispatcher running. Every web process offers to; a file lock picks one."""

import atexit
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from filelock import Timeout

from largesse.server.settings import data_folder
from largesse.server.storage.store import folder_store


def keep_dispatcher_running() -> None:
    stopping = threading.Event()
    children: list[subprocess.Popen[bytes]] = []

    def supervise() -> None:
        lock = folder_store(data_folder()).lock("supervisor")
        while not stopping.is_set():
            with suppress(Timeout, OSError), lock.acquire(timeout=0):
                children[:] = [_start_dispatcher()]
                children[0].wait()
            stopping.wait(0.5)

    def stop() -> None:
        stopping.set()
        for child in children:
            child.terminate()
            try:
                child.wait(5)
            except subprocess.TimeoutExpired:
                child.kill()

    atexit.register(stop)
    threading.Thread(target=supervise, name="supervisor", daemon=True).start()


def _start_dispatcher() -> subprocess.Popen[bytes]:
    # Starting beside this very package keeps anything in the user's folder from hiding it.
    return subprocess.Popen(
        [sys.executable, "-m", "largesse.server.jobs.local.dispatcher", str(os.getpid())],
        cwd=Path(sys.modules["largesse"].__path__[0]).parent,
        env=os.environ | {"LARGESSE_DATA_DIR": str(data_folder())},
        stdin=subprocess.DEVNULL,
    )
