"""Where a question is asked: what it is about, and how its work is done and kept."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from largesse.compute.ensembles.engine import Ensemble, Measure, Measurement, measurements
from largesse.compute.inputs.conversion import ties_in
from largesse.compute.population.building import ties_of
from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.population.updating import DEATH_BIRTH, UpdateRule
from largesse.compute.reading import load_file
from largesse.compute.reading.attachments.gifts import read_gifts
from largesse.compute.scoring.allocation import Allocation, held_allocation
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.solving.references import References
from largesse.compute.support.errors import NetworkError, ParameterError
from largesse.compute.support.limits import limits, own_files
from largesse.compute.support.threads import thread_count
from largesse.compute.support.types import Progress, no_progress
from largesse.questions.finding import Reference


@dataclass(eq=False)
class Host:
    """The caller's own process. The dashboard's server has a subclass.

    `population` is None for a question about generated networks, which only follows the `rule`.
    `source` are the ties that it was selected from, and `donations` any that came with it.
    """

    population: Network | None = None
    rule: UpdateRule = DEATH_BIRTH
    source: Ties | None = None
    donations: Allocation | None = None
    progress: Progress = no_progress
    most_memory: float = math.inf
    _kept: list[Allocation] = field(default_factory=list)
    _solved: dict[str, References] = field(default_factory=dict)

    @property
    def network(self) -> Network:
        assert self.population, "A question about generated networks has none."
        return self.population

    def rows(self) -> Ties:
        network = self.network
        if self.source:
            return self.source
        if not network.has_plain_ties or network.selection.changes_ties:
            raise ParameterError(
                "This question needs the rows that the population was made from, and they are not "
                "here. Give it their file or graph instead."
            )
        return ties_of(network)

    def attached(self, given: Any) -> Ties:
        """The ties in the value of a `TiesFile`."""
        if isinstance(given, Ties):
            return given
        if isinstance(given, str | PathLike):
            with own_files():
                return read_gifts(load_file(fspath(given)), Path(given).name, self.network)
        if isinstance(given, Network):
            raise NetworkError("A Network has no rows. Give the gifts as pairs, a graph or a file.")
        held = held_allocation(given)
        try:
            return ties_in(held.donations if held else given, None, selects=True)
        except NetworkError as error:
            raise NetworkError(f"The gifts are read as a network's ties are. {error}") from error

    def solved(self, network: Network | None = None) -> References:
        """Its costs and gains, with what follows from them. This may take long."""
        network = network or self.network
        if network.result_key not in self._solved:
            found = coefficients_of(network, self.progress)
            self._solved[network.result_key] = References(network, found)
        return self._solved[network.result_key]

    def known(self) -> References | None:
        """The same for the population, if it is at hand."""
        return self._solved.get(self.network.result_key)

    def keep(self, allocation: Allocation) -> Reference:
        self._kept.append(allocation)
        return {"name": allocation.name, "id": str(len(self._kept) - 1)}

    def kept(self, reference: Reference) -> Allocation:
        return self._kept[int(reference["id"])]

    def current(self) -> Allocation:
        """The donations that came with the network, or else its optimum."""
        return self.donations or self.solved().optimum("single").allocation

    def own_donations(self) -> list[tuple[Reference | None, Allocation]]:
        """What the user made or found before, which a ranking shows too."""
        return [(None, self.donations)] if self.donations else []

    def is_current(self, reference: Reference | None) -> bool:
        return False

    @property
    def cores(self) -> int:
        return thread_count()

    @property
    def time_limit(self) -> tuple[float, str]:
        """The most seconds that an ensemble may be expected to take, and the setting for that."""
        return limits().max_compare_seconds, "max_compare_seconds"

    def require_generated(self, networks: int, nodes: int) -> None:
        """A server has limits on them."""

    def measured(self, measure: Measure, ensemble: Ensemble) -> Iterator[tuple[int, Measurement]]:
        return measurements(measure, ensemble, self.most_memory)
