"""Conditions such as `relation=Advice` or `1>=500000`, and the rows that meet them."""

import operator
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from largesse.compute.population.ties import Column
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats, Mask
from largesse.compute.support.wording import counted, listed, quoted, shortened

_SIGN = re.compile(r"!=|>=|<=|==|=|>|<")
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_SIGN_WORDS = {"!=": "≠", ">=": "≥", "<=": "≤"}
_DECIMAL_COMMA = re.compile(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))")
_THOUSANDS = re.compile(r"[-+]?\d{1,3}(,\d{3}){2,}(\.\d*)?|[-+]?\d{1,3},\d{3}\.\d*")
_ONE_COMMA = re.compile(r"[-+]?\d{1,3},\d{3}")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_LOCAL_DATE = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})(?: (\d\d?)(:\d\d(?::\d\d)?))?")
_YEAR_FIRST = re.compile(r"(\d{4})[/.](\d\d)[/.](\d\d)(?=$| )")
_WORDED_DATES = ("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y")
_WORDED = re.compile(r"(\d\d?[ -][A-Za-z]+|[A-Za-z]+ \d\d?,)[ -]\d{4}")
_GAPS = frozenset({"", "NA", "N/A", "NaN", "nan", "null", "NULL", "None"})
_MOST_LISTED = 30


class NothingLeftError(ParameterError):
    """The conditions make sense, but no row meets them."""


class Condition(NamedTuple):
    column: str
    sign: str
    value: str


def parts_of(text: str) -> list[Condition]:
    """Each way to split it, since a heading may hold a sign too."""
    return [
        Condition(
            text[: sign.start()].strip(), sign[0].replace("==", "="), text[sign.end() :].strip()
        )
        for sign in _SIGN.finditer(text)
        if text[: sign.start()].strip()
    ]


def in_words(conditions: Sequence[str], *, bare: bool = True) -> str:
    """With `bare`, a value that is a word stands without its column.

    >>> in_words(["kind=Advice", "kind=Support", "wave=2", "1>=500"])
    'Advice or Support, wave 2, column 1 ≥ 500'
    """
    values: dict[tuple[str, str], list[str]] = {}
    for column, sign, value in (parts_of(text)[0] for text in conditions):
        title = f"column {column}" if column.isdecimal() else shortened(column, 30)
        values.setdefault((title, sign), []).append(shortened(value, 30) or "empty")
    phrases = []
    for (title, sign), some in values.items():
        if sign != "=":
            phrases.append(f"{title} {_SIGN_WORDS.get(sign, sign)} {', '.join(some)}")
        elif bare and all(
            sum(map(str.isalpha, value)) > 3 and value.lower() not in _PLAIN for value in some
        ):
            phrases.append(" or ".join(some))
        else:
            phrases.append(f"{title} {' or '.join(some)}")
    return ", ".join(phrases)


_PLAIN = ("true", "false", "none", "empty", "other")


def column_named(name: str, columns: Sequence[Column]) -> Column | None:
    """By its heading, then by that in any case, then by its number."""
    for matches in (
        lambda column: column.name.strip() == name,
        lambda column: column.name.strip().casefold() == name.casefold(),
        lambda column: str(column.number) == name,
    ):
        found = list(filter(matches, columns))
        if len(found) > 1 and all(column.number for column in found):
            numbers = " or ".join(str(column.number) for column in found)
            raise ParameterError(f"Several columns are headed {quoted(name)}. Use {numbers}.")
        if found:
            return found[0]
    return None


def require_column(name: str, columns: Sequence[Column], subject: str) -> Column:
    """`subject` is "ties" or "nodes"."""
    if column := column_named(name, columns):
        return column
    names = [quoted(each.name) if each.name else str(each.number) for each in columns]
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    known = f"They have {', '.join(names[:_MOST_LISTED])}{more}." if names else "They have none."
    if subject == "nodes" and not names:
        known = "They have none; a node table gives them some."
    kind = "attribute" if subject == "nodes" else "column"
    raise ParameterError(f"The {subject} have no {kind} {quoted(name)}. {known}")


def resolved(text: str, columns: Sequence[Column], subject: str) -> tuple[Column, Condition]:
    ways = parts_of(text)
    condition = next((way for way in ways if column_named(way.column, columns)), ways[0])
    return require_column(condition.column, columns, subject), condition


def overridden(layers: Sequence[Sequence[str]], columns: Sequence[Column]) -> list[str]:
    """The conditions of all `layers`. On each column, only the last layer that names it counts."""
    by_column: dict[Column, list[str]] = {}
    for layer in layers:
        named = [resolved(text, columns, "ties")[0] for text in layer]
        by_column |= {
            column: [text for text, its in zip(layer, named, strict=True) if its is column]
            for column in named
        }
    return [text for texts in by_column.values() for text in texts]


def meeting(
    conditions: Sequence[str], columns: Sequence[Column], among: Mask, subject: str
) -> Mask:
    """Those of `among` that meet all conditions, but any one of several `=` on one column."""
    demands: dict[object, tuple[list[str], list[Mask]]] = {}
    for text in conditions:
        column, condition = resolved(text, columns, subject)
        texts, masks = demands.setdefault(column if condition.sign == "=" else text, ([], []))
        texts.append(text)
        masks.append(_meets(column, condition)[column.coded[1]])
    for texts, masks in demands.values():
        left = among & np.logical_or.reduce(masks)
        if not left.any():
            things = counted(int(among.sum()), "row" if subject == "ties" else "node")
            which = "" if among.all() else " that the other conditions leave"
            raise NothingLeftError(
                f"Nothing is left: {' or '.join(map(quoted, texts))} holds for none of the "
                f"{things}{which}."
            )
        among = left
    return among


def _meets(column: Column, condition: Condition) -> Mask:
    """For each of the column's distinct values."""
    if condition.sign in _ORDERS:
        return _in_order(column, condition)
    texts, wanted = column.coded[0], condition.value
    found = np.array([text.strip() == wanted for text in texts], bool)
    # "2" and "2.0" are one wave, but "007" and "7" may be two people.
    if (number := number_in(wanted)) is not None:
        alike = np.array([number_in(text) == number for text in texts], bool)
        found |= (
            alike & np.array(["." in text + wanted for text in texts]) if found.any() else alike
        )
    if _DAY.fullmatch(wanted):
        moments = _as_iso([text.strip() for text in texts])
        found |= np.array([x[:11] in (wanted, f"{wanted} ", f"{wanted}T") for x in moments], bool)
    if not found.any():
        found = np.array([text.strip().casefold() == wanted.casefold() for text in texts], bool)
    if not found.any() and wanted:
        values = sorted(filter(None, texts), key=lambda text: (number_in(text) or 0, text))
        raise ParameterError(
            f"{_titled(column)} has no value {quoted(wanted)}. It has "
            f"{listed(values, _MOST_LISTED) or 'none'}."
        )
    return found if condition.sign == "=" else ~found


def _in_order(column: Column, condition: Condition) -> Mask:
    """A gap meets no such condition."""
    sign, text = condition.sign, condition.value
    values, are_dates = measures_of(column)
    bound = bound_in(text, column, values, are_dates)
    if are_dates and _DAY.fullmatch(text) and sign in ("<=", ">"):
        # Up to a day includes all of that day.
        bound += 86_400 - 1e-3
    return _ORDERS[sign](values, bound)


def bound_in(text: str, column: Column, values: Floats, are_dates: bool) -> float:
    """What to compare a column with, whose `values` are from `measures_of`."""
    bound = moment_in(text) if are_dates else number_in(text)
    if bound is None and not are_dates and _ONE_COMMA.fullmatch(text):
        # Nobody compares whole numbers with a bound of three decimals.
        if (np.nan_to_num(values) % 1).any():
            ways = " or ".join(text.replace(",", mark) for mark in ("", "."))
            raise ParameterError(f"{quoted(text)} could mean two things. Write {ways}.")
        bound = float(text.replace(",", ""))
    if bound is None:
        wanted = "a date such as 2024-03-01" if are_dates else "a number such as 1500 or 2.5"
        raise ParameterError(f"{_titled(column)} is compared with {wanted}, not {quoted(text)}.")
    return bound


def is_gap(text: str) -> bool:
    return text.strip() in _GAPS


def measures_of(column: Column) -> tuple[Floats, bool]:
    """Its distinct values as numbers, with NaN for gaps, and whether they are dates in seconds."""
    texts = _as_iso([text.strip() for text in column.coded[0]])
    first = next((text for text in texts if text not in _GAPS), "")
    are_dates = number_in(first) is None and moment_in(first) is not None
    measure = moment_in if are_dates else number_in
    values = [np.nan if text in _GAPS else measure(text) for text in texts]
    if None in values:
        raise ParameterError(
            f"{_titled(column)} has {quoted(texts[values.index(None)])}, which is not plainly a "
            "number such as 1500 or 2.5, or a date such as 2024-03-01."
        )
    return np.array(values, np.float64), are_dates


def _as_iso(texts: list[str]) -> list[str]:
    """Dates that end in the year are rewritten, if their values tell the day from the month.

    >>> _as_iso(["11/22/2024 9:30", "1/2/2024"]), _as_iso(["1/2/2024"])
    (['2024-11-22 09:30', '2024-01-02'], ['1/2/2024'])
    """
    if any(_YEAR_FIRST.match(text) or _WORDED.fullmatch(text) for text in texts[:3]):
        return list(map(_plain_date_as_iso, texts))
    if not any(map(_LOCAL_DATE.fullmatch, texts[:3])):
        return texts
    dates = {text: found.groups("") for text in texts if (found := _LOCAL_DATE.fullmatch(text))}
    days = [at for at in (0, 1) if any(int(parts[at]) > 12 for parts in dates.values())]
    if len(days) != 1:
        return texts
    written = {
        text: f"{year}-{pair[1 - days[0]]:0>2}-{pair[days[0]]:0>2}"
        + (f" {hour:0>2}{rest}" if hour else "")
        for text, (*pair, year, hour, rest) in dates.items()
    }
    return [written.get(text, text) for text in texts]


def _plain_date_as_iso(text: str) -> str:
    """
    >>> [_plain_date_as_iso(x) for x in ("2024/03/11 09:30", "11 Mar 2024", "March 1, 2024", "NA")]
    ['2024-03-11 09:30', '2024-03-11', '2024-03-01', 'NA']
    """
    for layout in _WORDED_DATES if _WORDED.fullmatch(text) else ():
        with suppress(ValueError):
            return datetime.strptime(text, layout).date().isoformat()
    return _YEAR_FIRST.sub(r"\1-\2-\3", text)


def number_in(text: str) -> float | None:
    """None also where a comma could mean two things.

    >>> [number_in(text) for text in ("1e3", "2,5", "1,000,000", "1,000", "nan")]
    [1000.0, 2.5, 1000000.0, None, None]
    """
    if "," in text and _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(",", ".")
    elif "," in text and _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    with suppress(ValueError):
        number = float(text)
        return number if number - number == 0 else None
    return None


def moment_in(text: str) -> float | None:
    """Seconds since 1970 for an ISO date, in UTC unless it names a zone."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return None


def _titled(column: Column) -> str:
    return quoted(column.name) if column.name else f"Column {column.number}"
