"""What the questions share that hold a network's optimum against those of its variants."""

from functools import cached_property

from largesse.compute.coalescence import exact_coefficients
from largesse.compute.optimization.conditions import Conditions
from largesse.compute.optimization.optimum import Optimum, find_optimum
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.references import References
from largesse.compute.support.errors import NetworkError, SolverError
from largesse.compute.support.ranges import Range
from largesse.compute.support.threads import one_thread
from largesse.compute.support.types import Progress
from largesse.compute.support.wording import counted
from largesse.questions.question import EnsembleQuestion, Reports
from largesse.questions.settings import Amount

DRAWS = Amount(Range("Draws", 200, 1, whole=True), help="How many networks to draw and solve.")
# What can go wrong with one variant, and need not end the others.
UNSOLVABLE = (NetworkError, SolverError)


class VariantsQuestion(EnsembleQuestion):
    @cached_property
    def whole(self) -> References:
        # On one thread like the variants, so that no digit depends on the cores.
        with one_thread():
            return self.host.solved()

    @property
    def optimum(self) -> Optimum:
        return self.whole.optimum(self.chosen["recipients"])

    def solve(self, variant: Network, progress: Progress) -> tuple[Coefficients, Optimum]:
        """Past every cache, which variants would only flood."""
        coefficients = exact_coefficients(variant, progress=progress)
        return coefficients, find_optimum(variant, coefficients, self.chosen["recipients"])

    def compute(self) -> Reports:
        self.whole.optimum(self.chosen["recipients"])
        self.host.progress(self.stage, 0.0)
        yield from super().compute()

    @property
    def conditions(self) -> str:
        conditions = Conditions(self.chosen["recipients"], update=self.network.update_rule.name)
        return f"Each optimum is exact, {conditions}."


def unsolved_cautions(problems: list[str]) -> list[str]:
    if not problems:
        return []
    draws = counted(len(problems), "draw")
    return [f"Left out {draws} that could not be solved. The first: {problems[0]}"]
