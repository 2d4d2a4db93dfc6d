"""One knob for parallel work: the BLAS thread count, which `threadpool_limits` sets."""

import math
import os
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path

from threadpoolctl import ThreadpoolController

_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def thread_count() -> int:
    """How many threads a computation may use right now.

    >>> from threadpoolctl import threadpool_limits
    >>> with threadpool_limits(1):
    ...     thread_count() == 1 or not _blas_libraries().lib_controllers
    True
    """
    counts = [library.num_threads for library in _blas_libraries().lib_controllers]
    # Apple's Accelerate reports no count.
    return min((int(count) for count in counts if count), default=os.cpu_count() or 1)


def one_thread() -> AbstractContextManager[object]:
    """Rounding in BLAS depends on its number of threads."""
    # Setting a limit wakes OpenBLAS's threads, even one that changes nothing.
    return nullcontext() if thread_count() == 1 else _blas_libraries().limit(limits=1)


def core_count() -> int:
    """The cores that this process may use, within a container's quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    with suppress(OSError, ValueError):
        quota, period = map(int, _CPU_QUOTA.read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


@cache
def _blas_libraries() -> ThreadpoolController:
    # Finding the libraries takes milliseconds; asking one for its count does not.
    return ThreadpoolController().select(user_api="blas")
