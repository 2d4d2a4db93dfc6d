"""Coalescence times, the model's one expensive step. See docs/coalescence.md."""

from largesse.compute.coalescence.memory import fits_exactly, memory_needed
from largesse.compute.coalescence.solve import (
    coalescence_times,
    exact_by_rule,
    exact_coefficients,
    warm_up,
)

__all__ = [
    "coalescence_times",
    "exact_by_rule",
    "exact_coefficients",
    "fits_exactly",
    "memory_needed",
    "warm_up",
]
