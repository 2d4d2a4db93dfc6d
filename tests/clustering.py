"""A real Redis and real workers on loopback, each in a process of its own."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

from tests.serving import ROOT, eventually, stop

PASSWORD = "open-sesame"
WORKER = (sys.executable, str(ROOT / "cli.py"), "worker")


def require_redis():
    lacking = [name for name in ("celery", "redis") if not find_spec(name)]
    if lacking:
        reason = f"needs {' and '.join(lacking)} from the extra `cluster`"
    elif not shutil.which("redis-server"):
        reason = "needs redis-server on the PATH"
    else:
        return
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@dataclass
class Redis:
    url: str
    port: int
    process: psutil.Process


@contextmanager
def running_redis(folder, port=0):
    require_redis()
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    options = {"bind": "127.0.0.1", "port": port, "save": "", "requirepass": PASSWORD}
    words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
    process, log = _launch(["redis-server", *words], folder, {})
    try:
        _await_words(process, log, "Ready to accept connections")
        yield Redis(f"redis://:{PASSWORD}@127.0.0.1:{port}/0", port, process)
    finally:
        stop(process)


@dataclass
class Worker:
    process: psutil.Popen
    folder: Path
    log: Path

    def wait_until_ready(self):
        _await_words(self.process, self.log, "is ready")

    def has_said(self, words):
        return words in self.log.read_text()

    def jobs(self):
        with suppress(psutil.Error):
            return [job for slot in self.process.children() for job in slot.children()]
        return []

    def kill(self):
        """As if the machine lost power: nothing gets to notice the death of another part."""
        family = [self.process, *self.process.children(recursive=True)]
        for action in (psutil.Process.suspend, psutil.Process.kill):
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    action(member)
        self.process.wait()


@contextmanager
def running_worker(folder, url, **settings):
    named = {"data_dir": folder / "data", "redis_url": url, "max_running_jobs": 2, **settings}
    variables = {f"LARGESSE_{name.upper()}": str(value) for name, value in named.items()}
    process, log = _launch(WORKER, folder, variables)
    try:
        yield Worker(process, folder / "data", log)
    finally:
        stop(process)


def _launch(command, folder, variables):
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "output.log"
    with log.open("wb") as output:
        streams = {"stdout": output, "stderr": subprocess.STDOUT}
        return psutil.Popen(command, env=os.environ | variables, cwd=folder, **streams), log


def _await_words(process, log, words):
    def said():
        assert process.poll() is None, log.read_text()
        return words in log.read_text()

    eventually(said, 180)
