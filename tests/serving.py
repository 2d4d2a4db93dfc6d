"""A real server on loopback, in a process of its own."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
# RMSprop takes minutes for these, so a job that a test means to interrupt cannot end first.
ENDLESS_STEPS = 30_000_000
DEVELOPMENT = (sys.executable, str(ROOT / "app.py"), "--port", "0")
_GUNICORN = (sys.executable, "-m", "gunicorn", "--config")
PRODUCTION = (
    *_GUNICORN,
    "python:largesse.server.gunicorn_config",
    "largesse.dashboard:create_server()",
)
# The command line that hosts of the releases have in their service files.
RELEASED_PRODUCTION = (*_GUNICORN, "python:server.gunicorn_config", "app:create_server()")


@dataclass
class Server:
    url: str
    process: psutil.Process
    folder: Path
    log: Path

    def dispatcher(self):
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                if "largesse.server.jobs.local.dispatcher" in child.cmdline():
                    found.append(child)
        # Its jobs have the same command line, and are its children.
        return next((each for each in found if each.parent() not in found), None)

    def jobs(self):
        dispatcher = self.dispatcher()
        return dispatcher.children() if dispatcher else []


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def eventually(condition, seconds=60):
    """The first true value of `condition`. The wait is a guard against hangs, not a target."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.05)
    return value


@contextmanager
def running_server(folder, command=DEVELOPMENT, **settings):
    """`settings` are LARGESSE_* variables, in lower case and without the prefix."""
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "server.log"
    named = {"data_dir": folder / "data", "max_steps": ENDLESS_STEPS, **settings}
    environment = os.environ | {f"LARGESSE_{k.upper()}": str(v) for k, v in named.items()}
    with log.open("wb") as output:
        process = psutil.Popen(
            command, env=environment, cwd=folder, stdout=output, stderr=subprocess.STDOUT
        )

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"at:? (http://127\.0\.0\.1:\d+)", log.read_text())

    try:
        yield Server(eventually(address, 180)[1], process, folder / "data", log)
    finally:
        stop(process)


def stop(process):
    with suppress(psutil.NoSuchProcess):
        family = [process, *process.children(recursive=True)]
        process.terminate()
        for survivor in psutil.wait_procs(family, timeout=10)[1]:
            survivor.kill()
