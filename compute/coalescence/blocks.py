"""Work on N×N matrices a block at a time: no large temporaries, and room for threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from largesse.compute.support.deferred import Deferred
from largesse.compute.support.threads import thread_count
from largesse.compute.support.types import Floats

kernels = Deferred("largesse.compute.coalescence.kernels")

BLOCK = 256
# Below this many nodes, handing work to a thread takes longer than doing it.
THREADED_SIZE = 600


def blocks(size: int, width: int = BLOCK) -> list[slice]:
    return [slice(start, min(start + width, size)) for start in range(0, size, width)]


def triangle_blocks(size: int) -> list[slice]:
    """Each block's square on the diagonal is computed whole, so there should be many."""
    return blocks(size, BLOCK if size > 2000 else BLOCK // 2)


def symmetrized_tiles(matrix: Floats) -> Iterator[tuple[slice, slice, Floats]]:
    """The tiles of `matrix + matrix.T`, each small enough to be transposed in cache."""
    parts = blocks(len(matrix))
    for index, rows in enumerate(parts):
        for columns in parts[index:]:
            tile = matrix[rows, columns] + matrix[columns, rows].T
            yield rows, columns, tile
            if columns != rows:
                yield columns, rows, tile.T


@dataclass(frozen=True)
class RowWorkers:
    """Runs `kernel(first_row, end_row, *arguments)` over all rows.

    The blocks are the same for any number of threads, and so are sums over the results.
    """

    size: int
    pool: ThreadPoolExecutor | None

    def each(self, kernel: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
        apply = self.pool.map if self.pool else map
        return apply(lambda rows: kernel(rows.start, rows.stop, *arguments), blocks(self.size))

    def run(self, kernel: Callable[..., Any], *arguments: Any) -> list[Any]:
        return list(self.each(kernel, *arguments))


@contextmanager
def row_workers(size: int) -> Iterator[RowWorkers]:
    """Threads that end with the call, so the process stays safe to fork."""
    threads = thread_count() if size >= THREADED_SIZE else 1
    pool = ThreadPoolExecutor(threads) if threads > 1 else None
    try:
        yield RowWorkers(size, pool)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
