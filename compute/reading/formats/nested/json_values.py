"""JSON's values as ids and as attributes."""

import math
from typing import Any


def whole_text(text: str) -> str:
    """JSON can spell half a character, which could never be written out again."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def scalar(value: Any) -> str | int | float | None:
    """Text or a finite number. A list or an object is a gap."""
    if isinstance(value, str):
        return whole_text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return None


def as_text(value: Any) -> str:
    """An id or value as text, under which 1, 1.0 and "1" are the same node."""
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        return value if value.isascii() else whole_text(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return f"({', '.join('…' if isinstance(v, list | dict) else as_text(v) for v in items)})"
    return str(value)
