"""One family of errors. Each message is written for the user and names the cause."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any


class LargesseError(Exception):
    """Base of every error that Largesse raises on purpose."""


class ReadError(LargesseError):
    """A file could not be understood."""


class AmbiguousError(ReadError):
    """A file can be read in several ways, or only in a doubtful one.

    Each of `offers` is a dict of keywords for `read_network`, and has a `sentence`, the `network`
    that it gives and the command's `flags`.
    """

    def __init__(self, message: str, offers: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.offers = list(offers)
        for offer in self.offers:
            self.add_note(f"{offer.summary}: {dict(offer)}")


class NetworkError(LargesseError):
    """The model cannot be applied to this network."""


class ParameterError(LargesseError):
    """An argument or a setting is outside its range."""


class InfeasibleError(LargesseError):
    """No allocation meets the constraints."""


class LimitError(LargesseError):
    """A request exceeds one of the configured limits."""


class SolverError(LargesseError):
    """A numerical method did not reach the accuracy it promises."""


class MissingPackageError(LargesseError, ImportError):
    """An optional package is not installed."""


class LargesseWarning(UserWarning):
    """A result that has no notes of its own left something out."""


def warn(message: str) -> None:
    """A `LargesseWarning` that points at the caller's own line, however deep it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("largesse."):
        frame, level = frame.f_back, level + 1
    warnings.warn(str(message), LargesseWarning, stacklevel=level)
