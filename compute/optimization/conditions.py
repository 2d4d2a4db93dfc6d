"""What an optimum is the best of."""

from dataclasses import dataclass, field, replace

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
        each, limits = RECIPIENT_WORDS[self.recipients], self.constraints
        if most := limits.most_per_donor:
            # With one recipient each, a cap on recipients adds nothing.
            if self.recipients == "multiple":
                each = f"1 to {most:,} recipients each" if most > 1 else RECIPIENT_WORDS["single"]
            limits = replace(limits, most_per_donor=None)
        others = limits or ("no other limits" if most else "no limits")
        return f"with {each}, {others}, and {self.update} updating under weak selection"
