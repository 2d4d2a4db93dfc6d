"""Small helpers for the sentences that the command and the dashboard share."""

from collections.abc import Sequence
from decimal import Decimal
from unicodedata import category


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "tie"), counted(1200, "tie")
    ('1 tie', '1,200 ties')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def printable(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def joined(parts: Sequence[str]) -> str:
    """
    >>> joined(["a"]), joined(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def format_number(value: float, places: int = 2) -> str:
    """
    >>> format_number(31.3008), format_number(-3000.7), format_number(0.04321)
    ('31.30', '−3,000.70', '0.0432')
    """
    text = f"{value:,.{places}f}" if abs(value) >= 0.1 else f"{value:.{places + 1}g}"
    return text.replace("-", "−")


def plain_number(value: float) -> str:
    """
    >>> plain_number(5e-05), plain_number(2.0)
    ('0.00005', '2')
    """
    return f"{Decimal(f'{value:g}'):f}"


def shortened(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(value: object) -> str:
    """Text from a file, short and on one line, for use in a message."""
    text = shortened(str(value))
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def listed(names: Sequence[str], most: int = 5) -> str:
    """
    >>> listed(["a", "b", "c"], most=2)
    '"a", "b" and 1 more'
    """
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def duration(seconds: float) -> str:
    """
    >>> duration(0.2), duration(200), duration(3600), duration(1e6)
    ('1 second', '3 minutes', '60 minutes', '12 days')
    """
    units = {"year": 31_557_600, "day": 86_400, "hour": 3600, "minute": 60}
    unit = next((name for name, size in units.items() if seconds >= 2 * size), "second")
    return counted(max(1, round(seconds / units.get(unit, 1))), unit)


def file_stem(name: str) -> str:
    """A network's name, in any script, as the start of a file's.

    >>> file_stem("班级"), file_stem("Barabási–Albert, seed 1"), file_stem("../")
    ('班级', 'Barabási-Albert_seed_1', 'network')
    """
    kept = (x if category(x)[0] in "LMN" or x in "-." else " " for x in name.replace("–", "-"))
    return "_".join("".join(kept).split()).strip("._-")[:60] or "network"
