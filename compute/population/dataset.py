"""A network together with what is known about it besides its ties."""

from dataclasses import dataclass, field, replace
from typing import Any

from largesse.compute.population.network import Network
from largesse.compute.population.updating import UpdateRule
from largesse.compute.support.types import Floats


@dataclass(frozen=True, eq=False)
class Dataset:
    """`origin["kind"]` is sample, generator, file or drawing; its other keys say how to remake it.

    `groups` and `positions` have one entry per node, where the user gave them.
    """

    network: Network
    origin: dict[str, Any] = field(default_factory=dict)
    groups: tuple[str, ...] | None = None
    positions: Floats | None = None

    def under(self, update: str | UpdateRule) -> "Dataset":
        return replace(self, network=self.network.under(update))
