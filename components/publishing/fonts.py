"""Fonts for printed figures: a usual sans-serif, and others for the letters that it lacks."""

from contextlib import suppress
from functools import cache

from matplotlib.font_manager import fontManager, get_font

# Journals ask for the first two, and Liberation has their widths. DejaVu comes with Matplotlib.
_PREFERRED = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans")


@cache
def _files() -> dict[str, str]:
    """One file for each installed family. The last-resort font has only boxes."""
    usable = (each for each in fontManager.ttflist if "Last Resort" not in each.name)
    return {each.name: each.fname for each in usable if each.style == "normal"}


@cache
def _letters(family: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):
        font = get_font(_files()[family])
        return frozenset(font.get_charmap() if font.scalable else ())
    return frozenset()


def fonts_for(text: str) -> tuple[list[str], str]:
    """The families to use, and the letters that no installed font has."""
    families = [name for name in _PREFERRED if name in _files()]
    missing = {ord(letter) for letter in text if letter.isprintable()}
    missing = missing.difference(*map(_letters, families))
    for family in sorted(_files()):
        if missing and not missing.isdisjoint(_letters(family)):
            families.append(family)
            missing -= _letters(family)
    return [*families, "sans-serif"], "".join(map(chr, sorted(missing)))
