"""Size limits. Each field `x` is set by the environment variable `LARGESSE_X`."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields
from typing import Any, Self

from largesse.compute.support.errors import LimitError, ParameterError

MEGABYTE = 1_000_000
MIN_NODES = 3

_OWN_FILES = {"max_upload_mb": 1000, "max_unpacked_mb": 1000}
_reads_own_files = ContextVar("reads_own_files", default=False)


def variable_name(field: str) -> str:
    return f"LARGESSE_{field.upper()}"


@dataclass(frozen=True)
class NumericSettings:
    """Positive numbers that the environment can override."""

    @classmethod
    def from_environment(cls, **defaults: float) -> Self:
        chosen: dict[str, Any] = dict(defaults)
        for field in fields(cls):
            name = variable_name(field.name)
            text = os.environ.get(name, "").strip()
            if not text:
                continue
            kind = float if field.type is float else int
            try:
                value = kind(text)
            except ValueError:
                value = 0
            if not 0 < value < math.inf:
                wanted = "a number" if kind is float else "a whole number"
                raise ParameterError(f"{name} must be {wanted} above 0, not {text!r}.")
            chosen[field.name] = value
        return cls(**chosen)

    def require(self, field: str, amount: float, subject: str) -> None:
        """Refuse an `amount` above the limit. `subject` opens the message: 'It has 9 nodes'."""
        limit = getattr(self, field)
        if amount > limit:
            unit = " MB" if field.endswith("_mb") else ""
            raise LimitError(
                f"{subject}, above the limit of {limit:,.12g}{unit} ({variable_name(field)})."
            )


@dataclass(frozen=True)
class Limits(NumericSettings):
    max_upload_mb: float = 50
    max_unpacked_mb: float = 200
    max_nodes: int = 2_000_000
    max_edges: int = 10_000_000
    max_exact_nodes: int = 10_000
    max_steps: int = 1_000_000
    max_runs: int = 1_000_000_000
    max_one_way_nodes: int = 4_000
    max_compare_seconds: float = 3600


def limits() -> Limits:
    """The limits in force."""
    return Limits.from_environment(**(_OWN_FILES if _reads_own_files.get() else {}))


@contextmanager
def own_files() -> Iterator[None]:
    """A file from the user's own disk may by default be far larger than a visitor's upload."""
    token = _reads_own_files.set(True)
    try:
        yield
    finally:
        _reads_own_files.reset(token)
