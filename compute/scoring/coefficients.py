"""The O(E) numbers that are all the model needs to know about a network."""

from dataclasses import dataclass, replace

from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.scoring.uncertainty import Repeats
from largesse.compute.support.display import Displayed, Rows
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Coefficients(Displayed):
    """What one donation adds to C (`cost`, by donor) and to B (`gain`, by edge).

    `digest` and `result_key` are those of their network, and `update` names their rule. Of a
    large-network estimate, these are the values to choose by, and `repeats` are those to score by.
    """

    cost: Floats
    gain: Floats
    estimated: bool = False
    digest: str | None = None
    repeats: Repeats | None = None
    update: str = DEATH_BIRTH.name
    result_key: str | None = None

    @classmethod
    def of(
        cls, network: Network, cost: Floats, gain: Floats, repeats: Repeats | None = None
    ) -> "Coefficients":
        known = network.digest, repeats, network.update_rule.name, network.result_key
        return cls(cost, gain, repeats is not None, *known)

    @property
    def for_choosing(self) -> "Coefficients":
        return replace(self, repeats=None)

    def require_for(self, network: Network, *, any_rule: bool = False) -> None:
        fits = (len(self.cost), len(self.gain)) == (network.node_count, len(network.gifts))
        if not fits or self.digest not in (None, network.digest):
            raise ParameterError("Those coefficients were computed for a different network.")
        if any_rule:
            return
        if self.update != network.update_rule.name:
            raise ParameterError(
                f"Those coefficients are for {self.update} updating, and the network is under "
                f"{network.update_rule}. Use network.under({self.update!r})."
            )
        if self.result_key not in (None, network.result_key):
            raise ParameterError(f"Those coefficients are for another rule named {self.update!r}.")

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("cost", f"an array for {len(self.cost):,} donors"),
            ("gain", f"an array for {len(self.gain):,} possible donations"),
        ]
        if self.update != DEATH_BIRTH.name:
            rows.append(("update", self.update))
        return f"{'Estimated' if self.estimated else 'Exact'} coefficients", rows

    @property
    def tolerance(self) -> float:
        """Gains closer than this differ by rounding alone, and count as equal."""
        return 1e-10 * float(self.cost.mean())
