"""Numbers as people type them: with thousands separators, an exponent or a decimal comma."""

import re
import unicodedata
from decimal import Decimal

from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import quoted

_PARTS = re.compile(r"([-+]?)([\d.,' _]*\d[.,]?)(?:\s*e\s*([-+]?\d{1,3}))?", re.IGNORECASE)
_LOOKALIKES = str.maketrans("−–’‘`", "--'''")
# Groups of three, or the Indian groups of two before the last.
_GROUPED = r"[1-9]\d{0,2}(?P<mark>[^\d])(?:(?:\d{3}(?P=mark))*|(?:\d{2}(?P=mark))*)\d{3}"


def typed_number(text: str, label: str, *, whole: bool = False) -> Decimal | None:
    """None if it is no number. In a `whole` one, three digits after a mark are thousands.

    >>> [float(typed_number(x, "b")) for x in ("1e-6", "2,5", "1 000", "1.234,5", "1.837")]
    [1e-06, 2.5, 1000.0, 1234.5, 1.837]
    >>> typed_number("50,000", "Nodes", whole=True), typed_number("many", "Nodes")
    (Decimal('50000'), None)
    """
    parts = _PARTS.fullmatch(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).strip())
    if not parts:
        return None
    sign, digits, exponent = parts.groups()
    found = {mark: _with_decimal_mark(digits, mark) for mark in ".,"}
    # Before an exponent, a lone mark is the decimal one.
    if exponent and not re.search(r"\D.*\D", digits):
        found = {mark: each for mark, each in found.items() if mark in digits} or found
    readings = sorted({Decimal(f"{sign}{x}e{exponent or 0}") for x in found.values() if x}, key=abs)
    if len(readings) < 2 or whole:
        return readings[-1] if readings else None
    # This product writes 1.837, and must read that back. Only nobody needs the zeros of 1.000.
    if "." in digits and not digits.endswith("000"):
        return readings[0]
    small, large = (f"{each.normalize():f}" for each in readings)
    raise ParameterError(
        f"{label}: {quoted(text.strip())} could mean {small} or {large}. Type one of those."
    )


def _with_decimal_mark(digits: str, mark: str) -> str | None:
    before, _, after = digits.partition(mark)
    is_sound = re.fullmatch(rf"\d*|{_GROUPED}", before) and re.fullmatch(r"\d*", after)
    return re.sub(r"\D", "", before) + f".{after}" if is_sound else None
