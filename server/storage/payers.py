"""Whose share the work at hand draws on, in a request or in the job that it started."""

from contextvars import ContextVar
from typing import NamedTuple


class Payer(NamedTuple):
    """`share` is a visitor, or the address itself for all there who bring no cookie of ours."""

    share: str = ""
    address: str = ""

    @property
    def is_common(self) -> bool:
        return bool(self.share) and self.share == self.address


NOBODY = Payer()
payer: ContextVar[Payer] = ContextVar("payer", default=NOBODY)


def share_of(owner: str) -> str:
    return payer.get().address if payer.get().is_common else owner
