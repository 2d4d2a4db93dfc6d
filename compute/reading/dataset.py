"""A network together with what is known about it besides its ties."""

from dataclasses import dataclass, field, replace
from typing import Any

from largesse.compute.population.network import Network
from largesse.compute.population.updating import UpdateRule
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.support.types import Floats

ORIGINS = ("sample", "generator", "file", "drawing", "changed")


@dataclass(frozen=True, eq=False)
class Dataset:
    """`origin["kind"]` is one of `ORIGINS`, and its other keys say how to remake it.

    `groups` and `positions` have one entry per node, where the user gave them. The network
    takes the groups too. `source` holds the ties that it was selected from.
    """

    network: Network
    origin: dict[str, Any] = field(default_factory=dict)
    groups: tuple[str, ...] | None = None
    positions: Floats | None = None
    source: PackedTies | None = None

    def __post_init__(self) -> None:
        if self.groups is None:
            object.__setattr__(self, "groups", self.network.groups)
        elif tuple(self.groups) != self.network.groups:
            object.__setattr__(self, "network", self.network.with_groups(self.groups))

    @property
    def is_private(self) -> bool:
        """Whether it stems from a user's file."""
        is_upload = self.origin.get("kind") == "file" and not self.origin.get("public")
        return is_upload or bool(self.origin.get("private"))

    def under(self, update: str | UpdateRule) -> "Dataset":
        return replace(self, network=self.network.under(update))
