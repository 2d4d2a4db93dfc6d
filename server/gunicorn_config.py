"""gunicorn's settings for production. docs/hosting.md has the command."""

import ctypes
import gc
import importlib
import os
import resource
import sys
from dataclasses import dataclass
from pathlib import Path

from gunicorn.arbiter import Arbiter
from threadpoolctl import threadpool_limits

from largesse.compute.support.errors import LargesseError, ParameterError
from largesse.compute.support.limits import NumericSettings, limits
from largesse.compute.support.threads import core_count
from largesse.server.jobs.execution import warm_up
from largesse.server.settings import settings, trusted_proxies, url_prefix


@dataclass(frozen=True)
class _Serving(NumericSettings):
    # With two, one answers while the other is replaced. Beyond four, jobs need the cores more.
    web_workers: int = min(max(2, core_count()), 4)


def _address() -> str:
    host = os.environ.get("LARGESSE_HOST", "").strip().strip("[]") or "127.0.0.1"
    port = os.environ.get("LARGESSE_PORT", "").strip() or "8050"
    if not (port.isdecimal() and int(port) < 65536):
        raise ParameterError(f"LARGESSE_PORT must be a number up to 65535, not {port!r}.")
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


try:
    bind, workers = _address(), _Serving.from_environment().web_workers
    # A bad setting is one line here, instead of a traceback from each worker.
    for _check in (settings, limits, url_prefix, trusted_proxies):
        _check()
except LargesseError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

worker_class = "gthread"
threads = 16
# Each connection is an open file, beside those of the store, the locks and the libraries.
_OTHER_FILES, _WANTED_FILES = 250, 4096
_allowed_files, _ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
_files = _WANTED_FILES if _ceiling == resource.RLIM_INFINITY else min(_WANTED_FILES, _ceiling)
worker_connections = max(_files - _OTHER_FILES, 2 * threads)
timeout = 120
# Longer than the pauses between a page's requests, so that a connection seldom closes under one.
keepalive = 75
# Docker kills what is left ten seconds after SIGTERM.
graceful_timeout = 7
# The app starts threads, which a fork would lose, so each worker builds its own.
preload_app = False
control_socket_disable = True
# A worker whose heartbeat waits on a busy disk would be taken for dead.
worker_tmp_dir = "/dev/shm" if os.access(Path("/dev/shm"), os.W_OK) else None


def _share_heaps() -> None:
    """glibc gives each thread a heap, which keeps its peak: memory would creep up for hours."""
    m_arena_max = -8
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(m_arena_max, 1)


def on_starting(arbiter: Arbiter) -> None:
    """Load the code and the kernels once. Workers share that memory, and start at once."""
    if _allowed_files != resource.RLIM_INFINITY and _allowed_files < _files:
        resource.setrlimit(resource.RLIMIT_NOFILE, (_files, _ceiling))
    if sys.platform != "linux":
        # Forking is unsafe on macOS once its system libraries are loaded.
        return
    _share_heaps()
    # Requests keep to one core each, and no pool of threads is running at the fork.
    threadpool_limits(1)
    importlib.import_module(arbiter.app.app_uri.partition(":")[0])
    warm_up()
    gc.freeze()
