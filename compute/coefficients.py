"""The O(E) numbers that are all the model needs to know about a network."""

from dataclasses import dataclass

from compute.network import Network
from compute.types import Floats


@dataclass(frozen=True, eq=False)
class Coefficients:
    """What one donation adds to C (`cost`, by donor) and to B (`gain`, by edge)."""

    cost: Floats
    gain: Floats
    estimated: bool = False

    @property
    def tolerance(self) -> float:
        """Gains closer than this differ by rounding alone, and count as equal."""
        return 1e-10 * float(self.cost.mean())


def approximate_coefficients(network: Network) -> Coefficients:
    """Costs and gains from degrees alone: Eqs. 3 and 4 of Meng, Cornelius, Liu and Li."""
    degrees, threshold = network.degrees, network.degree_threshold
    total = degrees.sum()
    cost = (2 * threshold - 1) * degrees / total
    pull = threshold / degrees[network.donors] - 1
    return Coefficients(cost, (threshold + degrees[network.recipients] * pull) / total, True)
