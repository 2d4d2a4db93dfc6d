"""Spreads the files of a batch over the cores, within the memory."""

import math
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from threadpoolctl import threadpool_limits

from largesse.commands.batch_rows import Row
from largesse.compute.coalescence.memory import available_memory
from largesse.compute.support.threads import core_count

# What a process holds before it has read anything.
_PROCESS_BYTES = 250_000_000
_KILLED = "Its process was killed, perhaps for lack of memory."

# Takes a file and the memory that it may use, and gives no row if that is too little.
Work = Callable[[Path, float], Row | None]


def rows_as_finished(
    work: Work, files: Sequence[Path], jobs: int | None = None
) -> Generator[tuple[int, Row], None, None]:
    """Each row with its place. A file too large for one process's share waits to have it all."""
    memory, cores = 0.8 * available_memory(), jobs or core_count()
    processes = max(1, min(cores, len(files), int(memory // (2 * _PROCESS_BYTES))))
    waiting, left_over = deque(enumerate(files)), deque[tuple[int, Path]]()
    share = memory / processes - _PROCESS_BYTES
    while waiting and processes > 1:
        for place, row in _in_pool(work, waiting, processes, cores // processes, share):
            if row is None:
                left_over.append((place, files[place]))
            else:
                yield place, row
    waiting.extend(sorted(left_over))
    while waiting:
        for place, row in _in_pool(work, waiting, 1, cores, math.inf):
            yield place, row or {"file": str(files[place]), "error": _KILLED}


def _in_pool(
    work: Work, waiting: deque[tuple[int, Path]], processes: int, threads: int, memory: float
) -> Iterator[tuple[int, Row | None]]:
    """Takes from `waiting` until it is empty or a process dies. What was under way has no row."""
    # A fork need not load the libraries again, but it is safe only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(processes, context, _prepare, (threads,))
    running: dict[Future[Row | None], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * processes - 1:
                place, file = waiting[0]
                running[pool.submit(work, file, memory)] = place
                waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running[future], future.result()
                del running[future]
    except BrokenProcessPool:
        yield from ((place, None) for place in running.values())
    finally:
        # The pool would wait for a solve that may take minutes.
        for process in multiprocessing.active_children():
            process.kill()
        pool.shutdown(cancel_futures=True)


def _prepare(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threadpool_limits(threads)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
