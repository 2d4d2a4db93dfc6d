"""Small helpers for the sentences that the command and the dashboard share."""

from decimal import Decimal


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "tie"), counted(1200, "tie")
    ('1 tie', '1,200 ties')
    """
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def printable(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def plain_number(value: float) -> str:
    """
    >>> plain_number(5e-05), plain_number(2.0)
    ('0.00005', '2')
    """
    return f"{Decimal(f'{value:g}'):f}"
