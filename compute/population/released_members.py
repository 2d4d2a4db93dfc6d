"""Members of `Network` from when its ties and its possible gifts were one list."""

from functools import cached_property
from typing import Any

import numpy as np

from largesse.compute.support.types import Floats, Ints


class ReleasedMembers:
    """For programs that were written then. They are hidden from mypy, to keep our code off them."""

    @property
    def offsets(self: Any) -> Ints:
        return self.gifts.offsets

    @property
    def donors(self: Any) -> Ints:
        return self.gifts.sources

    @property
    def recipients(self: Any) -> Ints:
        return self.gifts.targets

    @cached_property
    def reverse_edges(self: Any) -> Ints:
        return self.gifts.find(self.gifts.targets, self.gifts.sources)

    def edges_of(self: Any, donor: int) -> Ints:
        return self.gifts.of(donor)

    def sum_by_donor(self: Any, values: np.ndarray) -> Floats:
        return self.gifts.sum_by_source(values)

    def max_by_donor(self: Any, values: np.ndarray) -> np.ndarray:
        return self.gifts.max_by_source(values)

    def sum_by_recipient(self: Any, values: np.ndarray) -> Floats:
        return self.gifts.sum_by_target(values)

    def best_edges(self: Any, scores: np.ndarray, tolerance: float = 0.0) -> Ints:
        return self.gifts.best(scores, tolerance)
