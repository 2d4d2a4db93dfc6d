"""One knob for parallel work: the BLAS thread count, which `threadpool_limits` sets."""

import os
from functools import cache

from threadpoolctl import ThreadpoolController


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


@cache
def _blas_libraries() -> ThreadpoolController:
    # Finding the libraries takes milliseconds; asking one for its count does not.
    return ThreadpoolController().select(user_api="blas")
