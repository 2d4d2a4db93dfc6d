"""How large a printed figure is."""

from largesse.compute.support.ranges import Range

WIDTH = Range("The figure's width in mm", 170, 60, 400)
DOTS_PER_INCH = 300
MM_PER_INCH = 25.4


def pixels(width_mm: float) -> float:
    """The same width on a screen."""
    return 96 * WIDTH.check(width_mm) / MM_PER_INCH
