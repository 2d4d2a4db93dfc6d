"""Numbers that come from users, checked in one way everywhere."""

import math
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from typing import cast

from largesse.compute.support.errors import ParameterError
from largesse.compute.support.typed_numbers import typed_number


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
            with suppress(ValueError, OverflowError):
                # A long whole number would lose digits on its way through a float.
                is_exact = self.whole and (isinstance(value, Integral) or str(value).isdecimal())
                number = int(cast(int, value)) if is_exact else float(value)
            if isinstance(value, str) and number != number:
                number = self._read(value)
        if not self.lowest <= number <= self.highest or (self.whole and number % 1):
            kind = "a whole number" if self.whole else "a number"
            span = (
                f"of at least {self.lowest:,.12g}"
                if self.highest >= Range.highest and not number > self.highest
                else f"from {self.lowest:,.12g} to {self.highest:,.12g}"
            )
            raise ParameterError(f"{self.label} must be {kind} {span}.")
        return int(number) if self.whole else number

    def typed(self, text: str) -> float:
        """As `check`, for what a person typed and may have meant otherwise than Python reads it."""
        return self.check(self._read(text))

    def _read(self, text: str) -> float:
        if (number := typed_number(text, self.label, whole=self.whole)) is None:
            return math.nan
        return int(number) if self.whole and number == int(number) else float(number)


SEED = Range("Seed", 1, 0, math.inf, whole=True)
