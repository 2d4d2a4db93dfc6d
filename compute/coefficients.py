"""The O(E) numbers that are all the model needs to know about a network."""

from dataclasses import dataclass, replace

from compute.display import Displayed, Rows
from compute.errors import ParameterError
from compute.network import Network
from compute.types import Floats
from compute.uncertainty import Repeats
from compute.updating import DEATH_BIRTH


@dataclass(frozen=True, eq=False, repr=False)
class Coefficients(Displayed):
    """What one donation adds to C (`cost`, by donor) and to B (`gain`, by edge).

    `digest` is that of their network, and `update` names their rule. Of a large-network estimate,
    these are the values to choose by, and `repeats` are the ones to score by.
    """

    cost: Floats
    gain: Floats
    estimated: bool = False
    digest: str | None = None
    repeats: Repeats | None = None
    update: str = DEATH_BIRTH.name

    @property
    def for_choosing(self) -> "Coefficients":
        return replace(self, repeats=None)

    def require_for(self, network: Network, *, any_rule: bool = False) -> None:
        fits = (len(self.cost), len(self.gain)) == (network.node_count, 2 * network.tie_count)
        if not fits or self.digest not in (None, network.digest):
            raise ParameterError("Those coefficients were computed for a different network.")
        if not any_rule and self.update != network.update_rule.name:
            raise ParameterError(
                f"Those coefficients are for {self.update} updating, and the network is under "
                f"{network.update_rule}. Use network.under({self.update!r})."
            )

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("cost", f"an array for {len(self.cost):,} donors"),
            ("gain", f"an array for {len(self.gain):,} possible donations"),
        ]
        rows += [("update", self.update)] * (self.update != DEATH_BIRTH.name)
        return f"{'Estimated' if self.estimated else 'Exact'} coefficients", rows

    @property
    def tolerance(self) -> float:
        """Gains closer than this differ by rounding alone, and count as equal."""
        return 1e-10 * float(self.cost.mean())


def require_approximable(network: Network) -> None:
    if not network.update_rule.is_default:
        raise ParameterError(
            f"The paper's approximation is derived for {DEATH_BIRTH}, and says nothing about "
            f"{network.update_rule}."
        )


def approximate_coefficients(network: Network) -> Coefficients:
    """Costs and gains from degrees alone: Eqs. 3 and 4 of Meng, Cornelius, Liu and Li."""
    require_approximable(network)
    degrees, threshold = network.degrees, network.degree_threshold
    total = degrees.sum()
    cost = (2 * threshold - 1) * degrees / total
    pull = threshold / degrees[network.donors] - 1
    gain = (threshold + degrees[network.recipients] * pull) / total
    return Coefficients(cost, gain, True, network.digest)
