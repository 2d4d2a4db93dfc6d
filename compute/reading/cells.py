"""What a cell of text means: nothing, a number or a moment."""

import math
import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

import numpy as np

from largesse.compute.support.types import Floats
from largesse.compute.support.wording import quoted

# Matched exactly, since "Nan" and "Na" are people's names.
MISSING = frozenset(
    {"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"}
    | {"-", "–", "—", "?", "."}
    | {"#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}
)
_YES = "true yes x ✓ ✔ ☑ ja oui sí si sì sim tak evet да はい 是 wahr vrai verdadero vero waar ○"
_NO = "false no ☐ nein non não nao nee nej nie hayır нет いいえ 否 falsch faux falso onwaar"
_ANSWERS = dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)
_NUMBER = re.compile(r"[-+−]?(\d[\d.,'’\xa0\u202f]*( \d{3}[\d.,]*)*|[.,]\d+)([eE][-+]?\d+)?")
_ZERO = re.compile(r"[-+]?(0+[.,]?0*|[.,]0+)([eE][-+]?\d+)?")
_WHOLE = re.compile(r"[-+]?\d+(\.0*)?|\d(\.\d+)?[eE]\+\d\d")
_MOMENT = re.compile(r"\d{1,4}([-/.])(\d\d?|[A-Za-z]{3})\1\d{2,4}([ T]\d.*)?|\d\d?:\d\d.{0,15}")
_GROUPED_BY_COMMA = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_GROUPED_BY_POINT = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_GROUP_MARK = re.compile(r"(?<=\d)[ '’\xa0\u202f](?=\d{3}\b)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.'’ \xa0\u202f]\d{3})+")
_ODD_SPACE = re.compile(r"\s*[^\S ]\s*")
_INVISIBLE = re.compile("[\u200b\u2060\xad]")
_LONGEST_NUMBER = 60
# Quotes protect a cell only under the separator that we wrote. Under another, a new cell begins
# after any of these marks. Looking past apostrophes gives '=x a guard of its own, so that taking
# one off is always right.
_FORMULA = r"""['" ]*[=+\-@\t\r\n]"""
_FORMULA_PLACES = (
    rf"^{{0}}(?={_FORMULA})"
    rf"|(?<=[,;|\t\r\n]){{0}}(?={_FORMULA})"
    r"""|(?<= ){0}(?=['"]*=\S)"""
)
_UNGUARDED, _GUARD = (re.compile(_FORMULA_PLACES.format(mark)) for mark in ("", "'"))


def looks_like_formula(text: str) -> bool:
    return re.match(_FORMULA, text) is not None


def with_guard(text: str) -> str:
    return _UNGUARDED.sub("'", text)


def without_guard(cell: str) -> str:
    """The cell without the apostrophes that keep a spreadsheet from running it."""
    return _GUARD.sub("", cell) if "'" in cell else cell


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST_NUMBER and _NUMBER.fullmatch(cell) is not None


def is_whole(cell: str) -> bool:
    """True also for 3.0, 3.000e+00 and 1e+05, which is how pandas, NumPy and R write ids."""
    if len(cell) > _LONGEST_NUMBER or not _WHOLE.fullmatch(cell):
        return False
    return float(cell).is_integer()


def is_year(cell: str) -> bool:
    return len(cell) == 4 and cell.isdecimal() and cell[:2] in ("19", "20")


def as_id(cell: str) -> str:
    """3.0 and 3e+00 are node 3."""
    return str(int(float(cell))) if ("." in cell or "+" in cell) and is_whole(cell) else cell


def is_grouped(cell: str) -> bool:
    """Whether the cell could be a whole number with marks between its thousands."""
    return _THOUSANDS.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether the cell could say how strong a tie is."""
    return is_number(cell) or cell.lower() in _ANSWERS


def is_answer(cell: str) -> bool:
    """Whether the cell says yes or no."""
    return cell.lower() in _ANSWERS


def is_zero(cell: str) -> bool:
    """Whether the cell says 0 or no."""
    return _ZERO.fullmatch(cell) is not None or _ANSWERS.get(cell.lower()) == 0


def is_moment(cell: str) -> bool:
    return _MOMENT.fullmatch(cell) is not None


def present(cells: Iterable[str]) -> set[str]:
    return set(cells) - MISSING


def without_invisibles(text: str) -> str:
    return _INVISIBLE.sub("", text)


def plain_spaces(name: str) -> str:
    """A name with one ordinary space where it had a line break or a no-break space."""
    return _ODD_SPACE.sub(" ", without_invisibles(name)).strip()


def to_numbers(cells: Sequence[str], *, semicolons: bool = False) -> tuple[Floats, list[str]]:
    """The cells as numbers, with NaN for what is none, and notes on the convention taken.

    Files with `semicolons` between their cells mostly come from lands of the decimal comma.
    """
    distinct = set(cells)
    decimal_comma, notes = _convention(distinct, semicolons)
    numbers = {cell: _to_number(cell, decimal_comma) for cell in distinct}
    return np.fromiter(map(numbers.__getitem__, cells), np.float64, len(cells)), notes


def _convention(cells: set[str], semicolons: bool) -> tuple[bool, list[str]]:
    """Whether commas are decimal, and what to say about it."""
    commas = sorted(cell for cell in cells if "," in cell and is_number(cell))
    if not commas and not semicolons:
        return False, []
    if not all(map(_GROUPED_BY_COMMA.fullmatch, commas)):
        return True, ["Took commas in numbers as decimal commas."]
    points = sorted(cell for cell in cells if "." in cell and is_number(cell))
    if not all(map(_GROUPED_BY_POINT.fullmatch, points)) or any(c.count(",") > 1 for c in commas):
        return False, []
    # Only the likes of 1,234 and 1.234 are left, which either convention could have written.
    decimal_comma = semicolons and bool(commas)
    return decimal_comma, [
        f"Took {quoted(cell)} as {_to_number(cell, decimal_comma):g}, "
        "and other such numbers likewise."
        for cell in (commas or points)[:1]
    ]


def _to_number(cell: str, decimal_comma: bool) -> float:
    if "," in cell or decimal_comma:
        if not decimal_comma:
            cell = cell.replace(",", "") if _GROUPED_BY_COMMA.fullmatch(cell) else cell
        elif _GROUPED_BY_POINT.fullmatch(cell):
            cell = cell.replace(".", "").replace(",", ".")
        else:
            cell = cell.replace(",", ".")
    try:
        return math.nan if "_" in cell else float(cell)
    except ValueError:
        pass
    try:
        return float(
            _GROUP_MARK.sub("", normalize("NFKC", cell)).replace("−", "-").replace("_", "?")
        )
    except ValueError:
        return _ANSWERS.get(cell.strip().lower(), math.nan)
