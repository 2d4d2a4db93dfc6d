"""Room codes, and the brake on guessing them."""

import json
import re
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from largesse.compute.support.errors import ParameterError
from largesse.server.errors import MissingError, TooFastError
from largesse.server.settings import settings
from largesse.server.storage.store import store

# Without vowels a code spells no word, and has no letter that looks like a digit.
_LETTERS, _LENGTH = "BCDFGHJKLMNPQRTVWXZ", 6
_TALLY = "wrong-codes"


def new_code() -> str:
    return "".join(secrets.choice(_LETTERS) for _ in range(_LENGTH))


def is_code(text: str) -> bool:
    return len(text) == _LENGTH and set(text) <= set(_LETTERS)


def typed_code(text: object) -> str:
    code = re.sub(r"[\s-]", "", str(text)).upper()
    if not is_code(code):
        raise ParameterError(
            f"That is not a room's code. A code has {_LENGTH} letters, and no vowels or digits."
        )
    return code


@contextmanager
def guessing(visitor: str, address: str) -> Iterator[None]:
    """A `MissingError` in the block is a wrong code. After too many in a minute, no code is tried.

    A browser is stopped long before its address is, so that one pupil does not stop the school.
    """
    allowed, minute = settings(), int(time.time() / 60)
    with store().lock(_TALLY):
        then, counts = json.loads(store().get("system", _TALLY) or b"[0, {}]")
        wrong = Counter[str](counts if then == minute else {})
        if wrong[visitor] >= allowed.max_wrong_codes:
            raise TooFastError("Too many wrong codes. Wait a minute, or scan the QR code.")
        if wrong[address] >= allowed.max_address_wrong_codes:
            raise TooFastError(
                "Too many wrong codes came from your network. Wait a minute, or scan the QR code."
            )
        try:
            yield
        except MissingError:
            wrong.update([visitor, address])
            store().put("system", _TALLY, json.dumps([minute, wrong]).encode())
            raise
