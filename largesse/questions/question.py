"""What a question declares: its settings, its computation, and what it makes of the facts."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from largesse.compute.coalescence.memory import total_memory
from largesse.compute.ensembles.engine import Ensemble, Measurement
from largesse.compute.exports.tables import Columns
from largesse.compute.population.contents import Contents
from largesse.compute.population.network import Network
from largesse.compute.support.types import Progress
from largesse.questions.finding import Finding
from largesse.questions.host import Host
from largesse.questions.settings import OneOf, Setting

# Plain JSON. Runs store it, so a question must keep reading what earlier releases wrote.
Facts = dict[str, Any]
# The share of the work that is done, and all facts so far.
Reports = Iterator[tuple[float, Facts]]

_SECONDS_PER_REPORT = 0.2


@dataclass(frozen=True)
class Effort:
    """The work beside the solves of `networks`, whose costs and gains a question starts from."""

    seconds: float
    networks: Sequence[Network] = ()
    memory: float = 0.0


class Question(ABC):
    """A subclass declares a question, and an instance is one asking of it.

    `name` is its address, its subcommand and its function. `plots` describe, by name, the figures
    that the page shows. `views` change how a finding looks, and need no new computation.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    asks: ClassVar[str]
    introduction: ClassVar[Sequence[str]]
    stage: ClassVar[str] = "Computing"
    settings: ClassVar[dict[str, Setting]] = {}
    views: ClassVar[dict[str, OneOf]] = {}
    plots: ClassVar[dict[str, str]] = {}
    draws_network: ClassVar[bool] = False
    # What it takes from the user: "network", that network's "rows", the current "allocation".
    uses: ClassVar[tuple[str, ...]] = ("network",)
    follows_rule: ClassVar[bool] = True
    # Whether what is `offered` depends on the data.
    adapts: ClassVar[bool] = False

    def __init__(self, host: Host, given: Mapping[str, Any]) -> None:
        self.host = host
        declared: dict[str, Setting] = {**self.settings, **self.views}
        self.chosen = {name: each.checked(given.get(name)) for name, each in declared.items()}

    @property
    def network(self) -> Network:
        return self.host.network

    @classmethod
    def to_stored(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Checked, under the names that a run's record has for them."""
        return {x.stored or name: x.checked(given.get(name)) for name, x in cls.settings.items()}

    @classmethod
    def from_stored(cls, params: Mapping[str, Any]) -> dict[str, Any]:
        return {name: params.get(x.stored or name) for name, x in cls.settings.items()}

    @classmethod
    def column_in(cls, given: Mapping[str, Any]) -> str | None:
        """The column that these settings pick rows by, so that a reader need not ask about it.

        It is empty if they need the rows, but no column.
        """
        return None

    @classmethod
    def reads_attributes(cls, params: Mapping[str, Any]) -> bool:
        """Whether its facts depend on more than the population: on rows, or on groups."""
        return "rows" in cls.uses

    @classmethod
    def offered(cls, contents: Contents, network: Network) -> dict[str, Setting]:
        """The settings that have something to do on such ties and that population, for a page."""
        return cls.settings

    @abstractmethod
    def effort(self) -> Effort:
        """It also refuses what cannot be done, before any wait."""

    @abstractmethod
    def compute(self) -> Reports: ...

    @abstractmethod
    def finding(self, facts: Facts, finished: bool) -> Finding: ...

    @abstractmethod
    def data(self, facts: Facts) -> dict[str, Columns]:
        """All its numbers, unrounded, as tables by name. The main one is "rows"."""

    def values(self, facts: Facts) -> dict[str, Any]:
        """Its headline numbers by name, for scripts."""
        return {}


class EnsembleQuestion(Question):
    """One that solves many networks. A case must depend on its number and the settings alone."""

    stage = "Solving networks"

    @cached_property
    def ensemble(self) -> Ensemble:
        return self.plan()

    @abstractmethod
    def plan(self) -> Ensemble: ...

    @abstractmethod
    def measure(self, case: int, progress: Progress) -> Measurement:
        """It may run in any thread, or on another machine."""

    def condensed(self, measurement: Measurement) -> Measurement:
        """What to keep of a case that has arrived. Cases arrive in any order."""
        return measurement

    @abstractmethod
    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        """Of the cases so far, which are in the order of their numbers."""

    def effort(self) -> Effort:
        ensemble, host = self.ensemble, self.host
        threads = ensemble.threads(host.cores, min(host.most_memory, total_memory()))
        ensemble.require_within(*host.time_limit, threads)
        networks = [self.network] if self.uses else []
        return Effort(ensemble.duration(threads), networks, threads * ensemble.memory)

    def compute(self) -> Reports:
        measured: dict[int, Measurement] = {}
        count, due = self.ensemble.count, 0.0

        def report() -> tuple[float, Facts]:
            return len(measured) / count, self.summarize(dict(sorted(measured.items())))

        try:
            for case, measurement in self.host.measured(self.measure, self.ensemble):
                measured[case], began = self.condensed(measurement), time.monotonic()
                if len(measured) == count or began >= due:
                    latest = report()
                    # However many cases there are, summaries take a small share of the time.
                    due = began + max(_SECONDS_PER_REPORT, 10 * (time.monotonic() - began))
                    yield latest
        except KeyboardInterrupt:
            if measured:
                yield report()
            raise
