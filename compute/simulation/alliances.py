"""Why a donation helps, in chances that a class can follow. For death-birth on a small network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.simulation.chain import ally_chances
from largesse.compute.support.types import Floats

# Chances closer than this differ by the solver's rounding alone.
_TIED = 1e-8


@dataclass(frozen=True)
class Gift:
    """While the donor cooperates: how often the recipient does, and how often its competitors do.

    Those are whom its neighbors could copy, itself included. The gift sways each such neighbor:
    on balance it `converts` some, drawing them toward cooperating, and `loses` others.
    """

    donor: int
    recipient: int
    ally: float
    competitors: float
    converts: list[int]
    loses: list[int]
    # The donation's gain, up to one factor for the whole network.
    worth: float

    @property
    def comparison(self) -> str:
        """The two chances, with a place more if they would look alike."""
        places = int(f"{self.ally:.0%}" == f"{self.competitors:.0%}")
        return f"{100 * self.ally:.{places}f} vs {self.competitors:.{places}%}"

    @property
    def helps(self) -> bool:
        return self.ally - self.competitors > _TIED

    @property
    def backfires(self) -> bool:
        return self.competitors - self.ally > _TIED


@dataclass(frozen=True, eq=False)
class Alliances:
    network: Network

    @cached_property
    def _chances(self) -> tuple[Floats, Floats, Floats]:
        """By donor and node: that it is an ally, that whom it copies is, and two steps on."""
        steps = self.network.adjacency.toarray() / self.network.strengths[:, None]
        allies = ally_chances(self.network)
        return allies, allies @ steps.T, allies @ (steps @ steps).T

    def gifts(self, donor: int) -> list[Gift]:
        """One for each neighbor, the most helpful first."""
        allies, copied, competitors = (each[donor] for each in self._chances)

        def gift(to: int) -> Gift:
            around = self._neighbors(to)
            pulls = allies[to] - copied[around]
            swayed = around[pulls > _TIED].tolist(), around[pulls < -_TIED].tolist()
            worth = float(self.network.strengths[to] * (allies[to] - competitors[to]))
            return Gift(donor, to, float(allies[to]), float(competitors[to]), *swayed, worth)

        gifts = map(gift, self._neighbors(donor).tolist())
        return sorted(gifts, key=lambda each: -round(each.worth, 7))

    def _neighbors(self, node: int) -> np.ndarray:
        return self.network.ties.targets[self.network.ties.of(node)]
