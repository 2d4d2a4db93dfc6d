"""Strict JSON, and typed access to its fields with messages that name the field."""

import json
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from largesse.compute.reading.sizes import require_records
from largesse.compute.support.errors import LimitError, ReadError
from largesse.compute.support.types import Floats, Ints

_DEEPEST = 20
_LARGEST_OPAQUE = 1_000_000
_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false"}

T = TypeVar("T")


def parse_json(data: bytes | str, subject: str) -> Any:
    def refuse(constant: str) -> None:
        raise ReadError(f"The {subject} holds {constant}, which is not a JSON number.")

    try:
        text = data if isinstance(data, str) else data.decode(json.detect_encoding(data))
        require_records((text.count("{") + text.count("[")) // 2, "JSON objects")
        return json.loads(text, parse_constant=refuse)
    except json.JSONDecodeError as error:
        if error.pos >= len(error.doc.rstrip()) or not error.doc.rstrip().endswith(("}", "]")):
            raise ReadError(f"The {subject} is cut short at line {error.lineno:,}.") from error
        place = f"Line {error.lineno:,}, column {error.colno:,}"
        raise ReadError(f"{place} of the {subject} is not valid JSON: {error.msg}.") from error
    except UnicodeError as error:
        raise ReadError(f"The {subject} is not valid Unicode text.") from error
    except RecursionError as error:
        raise ReadError(f"The {subject} is nested too deeply.") from error
    except ValueError as error:
        raise ReadError(f"The {subject} holds a number with thousands of digits.") from error


def to_json(document: object) -> bytes:
    text = json.dumps(document, allow_nan=False, ensure_ascii=False, separators=(",", ":"))
    return text.encode()


@dataclass(frozen=True)
class Fields:
    """A JSON object. `subject` says what the document is, and `path` where in it we are."""

    content: dict[str, Any]
    subject: str
    path: str = ""

    def fault(self, key: str, problem: str) -> ReadError:
        return ReadError(f'The {self.subject} is damaged: "{self.path}{key}" {problem}.')

    def has(self, key: str) -> bool:
        return self.content.get(key) is not None

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        value = self.content[key] if self.has(key) else default
        if not isinstance(value, kind):
            raise self.fault(key, "is missing" if value is None else f"must be {_KINDS[kind]}")
        if isinstance(value, str):
            self._require_unicode(key, value)
        return value

    def part(self, key: str) -> "Fields":
        return Fields(self.get(key, dict), self.subject, f"{self.path}{key}.")

    def texts(self, key: str, count: int | None = None) -> tuple[str, ...]:
        items = self._items(key, {str}, "text", count)
        self._require_unicode(key, "".join(items))
        return tuple(items)

    def numbers(self, key: str, count: int, *, signed: bool = False) -> Floats:
        items = self._items(key, {int, float}, "numbers", count)
        try:
            values = np.array(items, dtype=np.float64)
        except OverflowError:
            values = np.array([np.inf])
        with np.errstate(over="ignore"):
            if not np.isfinite(2 * np.abs(values).sum()):
                raise self.fault(key, "holds a number that is too large")
        if not signed and (values < 0).any():
            raise self.fault(key, "holds a negative number")
        return values

    def nodes(self, key: str, node_count: int, count: int | None = None) -> Ints:
        items = self._items(key, {int}, "whole numbers", count)
        if items and not 0 <= min(items) <= max(items) < node_count:
            raise self.fault(key, f"must hold node numbers from 0 to {node_count - 1:,}")
        return np.array(items, dtype=np.int64)

    def opaque(self, key: str) -> dict[str, Any]:
        """An object whose content is the caller's business, within bounds."""
        value = self.get(key, dict, {})
        level: list[Any] = [value]
        seen = 0
        for _ in range(_DEEPEST):
            inside = (each.values() if isinstance(each, dict) else each for each in level)
            level = [x for items in inside for x in items if isinstance(x, dict | list | tuple)]
            if (seen := seen + len(level)) > _LARGEST_OPAQUE:
                break
        if level and seen <= _LARGEST_OPAQUE:
            raise self.fault(key, f"is nested more than {_DEEPEST} levels deep")
        try:
            too_large = bool(level) or len(to_json(value)) > _LARGEST_OPAQUE
        except (TypeError, ValueError) as error:
            raise self.fault(key, "holds a value that strict JSON cannot express") from error
        if too_large:
            raise LimitError(f'The {self.subject}\'s "{key}" is above the limit of 1 MB.')
        return value

    def _items(self, key: str, kinds: set[type], wanted: str, count: int | None) -> list[Any]:
        items = self.get(key, list)
        if count is not None and len(items) != count:
            raise self.fault(key, f"must have {count:,} entries, not {len(items):,}")
        if not kinds.issuperset(map(type, items)):
            raise self.fault(key, f"must hold only {wanted}")
        return items

    def _require_unicode(self, key: str, text: str) -> None:
        # JSON can spell half a character, which could never be written out again.
        try:
            text.encode()
        except UnicodeError as error:
            raise self.fault(key, "holds a broken character") from error
