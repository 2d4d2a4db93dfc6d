"""A real Redis and real workers on loopback, each in a process of its own."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

from tests.serving import ENDLESS_STEPS, eventually, free_port, is_alive, stop

PASSWORD = "open-sesame"
WORKER = (sys.executable, "-m", "largesse", "worker")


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
def running_redis(folder, port=0, certificate=None, **more):
    """With `certificate`, the paths of one and of its key, it speaks TLS only."""
    require_redis()
    port = port or free_port()
    options = {"bind": "127.0.0.1", "port": port, "save": "", "requirepass": PASSWORD, **more}
    if certificate:
        options |= {"port": 0, "tls-port": port, "tls-auth-clients": "no"}
        options |= dict(zip(("tls-cert-file", "tls-key-file"), certificate, strict=True))
    scheme = "rediss" if certificate else "redis"
    words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
    process, log = _launch(["redis-server", *words], folder, {})
    try:
        _await_words(process, log, "Ready to accept connections")
        yield Redis(f"{scheme}://:{PASSWORD}@127.0.0.1:{port}/0", port, process)
    finally:
        stop(process)


@dataclass
class Worker:
    process: psutil.Popen
    folder: Path
    log: Path
    nodes: int

    def wait_until_ready(self):
        _await_words(self.process, self.log, "is ready", self.nodes)

    def has_said(self, words):
        return words in self.log.read_text()

    def jobs(self, what=""):
        """The living processes whose line in the log has `what`, such as "Started run 12ab"."""
        lines = re.findall(r"(Started .*) in process (\d+)", self.log.read_text())
        started = {int(pid) for line, pid in lines if what in line}
        with suppress(psutil.Error):
            family = self.process.children(recursive=True)
            return [member for member in family if member.pid in started and is_alive(member)]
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
    named = {"max_steps": ENDLESS_STEPS, **named}
    variables = {f"LARGESSE_{name.upper()}": str(value) for name, value in named.items()}
    process, log = _launch(WORKER, folder, variables)
    try:
        yield Worker(process, folder / "data", log, min(2, named["max_running_jobs"]))
    finally:
        stop(process)


def freeze(process):
    """Like a solve that lets no other thread run. It is never caught holding its record's lock."""
    from largesse.server.storage.redis.connection import connected

    def frozen():
        process.resume()
        process.suspend()
        eventually(lambda: process.status() == "stopped")
        with connected() as client:
            return not client.keys("largesse:held:run-*")

    eventually(frozen)
    return process


def _launch(command, folder, variables):
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "output.log"
    with log.open("wb") as output:
        streams = {"stdout": output, "stderr": subprocess.STDOUT}
        return psutil.Popen(command, env=os.environ | variables, cwd=folder, **streams), log


def _await_words(process, log, words, times=1):
    def said():
        assert process.poll() is None, log.read_text()
        return log.read_text().count(words) >= times

    eventually(said, 180)
