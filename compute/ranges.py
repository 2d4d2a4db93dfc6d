"""Numbers that come from users, checked in one way everywhere."""

import math
from dataclasses import dataclass
from numbers import Real

from compute.errors import ParameterError


@dataclass(frozen=True)
class Range:
    label: str
    default: float
    lowest: float
    highest: float = 1e15
    whole: bool = False

    def check(self, value: object) -> float:
        """The value as a number (an int if `whole`), or a ParameterError that names it."""
        number = math.nan
        if isinstance(value, Real | str) and not isinstance(value, bool):
            try:
                number = float(value)
            except (ValueError, OverflowError):
                number = math.nan
        if not self.lowest <= number <= self.highest or (self.whole and number % 1):
            kind = "a whole number" if self.whole else "a number"
            span = (
                f"of at least {self.lowest:,.12g}"
                if self.highest == Range.highest and not number > self.highest
                else f"from {self.lowest:,.12g} to {self.highest:,.12g}"
            )
            raise ParameterError(f"{self.label} must be {kind} {span}.")
        return int(number) if self.whole else number


SEED = Range("Seed", 1, 0, 2**32 - 1, whole=True)
