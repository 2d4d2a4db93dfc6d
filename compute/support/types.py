"""Type names shared across the package."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Mask = NDArray[np.bool_]

# Called with what is being done and the share of it that is finished, from 0 to 1.
Progress = Callable[[str, float], None]


def no_progress(stage: str, fraction: float) -> None:
    """The default listener: reports nothing."""
