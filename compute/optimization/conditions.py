"""What an optimum is the best of."""

from dataclasses import dataclass, field

from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.feasible import Recipients
from largesse.compute.population.updating import DEATH_BIRTH

RECIPIENT_WORDS = {"single": "one recipient each", "multiple": "one or more recipients each"}


@dataclass(frozen=True)
class Conditions:
    """Prints as the phrase that every claim about an optimum carries.

    >>> print(Conditions("single", Constraints(total=40)))
    with one recipient each, 40 donations in all, and death-birth updating under weak selection
    """

    recipients: Recipients = "single"
    constraints: Constraints = field(default_factory=Constraints)
    update: str = DEATH_BIRTH.name

    def __str__(self) -> str:
        limits = self.constraints or "no limits"
        process = f"{self.update} updating under weak selection"
        return f"with {RECIPIENT_WORDS[self.recipients]}, {limits}, and {process}"
