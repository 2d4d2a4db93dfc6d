"""What can go wrong with stored things, in words for the user."""

from largesse.compute.support.errors import LargesseError


class StoreError(LargesseError):
    """Something could not be saved or opened."""


class MissingError(StoreError):
    """It has expired, never existed, or belongs to someone else: the visitor cannot tell which."""


class NewerRunError(MissingError):
    """A later version wrote the run's record, so to this one it is as good as missing."""


class TooFastError(LargesseError):
    """The same request will be taken after a pause."""
