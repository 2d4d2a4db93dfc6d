"""Declared questions as jobs. On a cluster, the cases of an ensemble spread over the workers."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from largesse.compute.coalescence import fits_exactly
from largesse.compute.ensembles.engine import Ensemble, Measure, Measurement
from largesse.compute.estimation.effort import result_memory
from largesse.compute.population.network import Network
from largesse.compute.population.ties import Ties
from largesse.compute.population.updating import DEATH_BIRTH, update_rule
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.solving.references import References
from largesse.compute.support.errors import LargesseError, ParameterError
from largesse.compute.support.limits import MEGABYTE
from largesse.compute.support.threads import core_count, one_thread
from largesse.compute.support.types import no_progress
from largesse.questions import DECLARED
from largesse.questions.finding import Reference
from largesse.questions.host import Host
from largesse.questions.question import EnsembleQuestion, Question
from largesse.server.results.coefficients import final_name
from largesse.server.results.references import references_of
from largesse.server.runs.job import Job, JobNeeds, Task, needs_on, piece
from largesse.server.runs.records import load_run
from largesse.server.settings import settings
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import Current, VisitorData, is_same_population
from largesse.server.tasks.selecting import ROWS_MISSING, can_change_ties, source_ties
from largesse.server.tasks.solving import coefficients_in

# Each piece for another worker costs a few messages, so it holds at least this much work.
_SECONDS_PER_PIECE = 0.2


class ServerHost(Host):
    """Only one with a `job` can solve. `others` are the visitor's earlier allocations."""

    def __init__(
        self,
        visitor_data: VisitorData,
        params: Mapping[str, Any],
        job: Job | None = None,
        others: tuple[Current, ...] = (),
    ) -> None:
        network = visitor_data.network(params["network"]) if "network" in params else None
        rule = network.update_rule if network else update_rule(params.get("update", DEATH_BIRTH))
        memory = settings().max_job_memory_mb * MEGABYTE
        super().__init__(network, rule, None, None, job.progress if job else no_progress, memory)
        self._visitor_data, self._params, self._job = visitor_data, params, job
        self._others = others

    def rows(self) -> Ties:
        dataset = self._visitor_data.dataset(self._params["network"])
        if not can_change_ties(dataset):
            raise ParameterError(ROWS_MISSING)
        return source_ties(dataset)

    def attached(self, given: Any) -> Ties:
        return self._visitor_data.attachment(given["id"]).unpacked()

    def solved(self, network: Network | None = None) -> References:
        assert self._job
        network = network or self.network
        return References(network, coefficients_in(self._job, network))

    def known(self) -> References | None:
        return references_of(self.network)

    def keep(self, allocation: Allocation) -> Reference:
        return self._visitor_data.refer_to(allocation)

    def kept(self, reference: Reference) -> Allocation:
        selection = {"network": self._params["network"], "allocation": reference}
        return self._visitor_data.allocation(selection)

    def current(self) -> Allocation:
        return self.kept(self._params["allocation"])

    def own_donations(self) -> list[tuple[Reference | None, Allocation]]:
        found: list[tuple[Reference | None, Allocation]] = []
        for each in self._others:
            if is_same_population(each["network"], self._params["network"]):
                with suppress(LargesseError):
                    found.append((each["allocation"], self.kept(each["allocation"])))
        return found

    def is_current(self, reference: Reference | None) -> bool:
        return reference == self._params.get("allocation")

    @property
    def cores(self) -> int:
        return core_count()

    @property
    def time_limit(self) -> tuple[float, str]:
        return min(super().time_limit, (settings().max_job_seconds, "max_job_seconds"))

    def require_generated(self, networks: int, nodes: int) -> None:
        settings().require("max_sweep_nodes", nodes, f"Each network would have {nodes:,} nodes")
        settings().require("max_sweep_networks", networks, f"That is {networks:,} networks")

    def measured(self, measure: Measure, ensemble: Ensemble) -> Iterator[tuple[int, Measurement]]:
        if not (self._job and self._job.has_helpers):
            yield from super().measured(measure, ensemble)
            return
        cases, size = range(ensemble.count), math.ceil(_SECONDS_PER_PIECE / ensemble.seconds)
        items = [[self._job.run.id, list(cases[at : at + size])] for at in cases[::size]]
        for place, archive in self._job.split(measure_cases, items):
            yield from zip(items[place][1], archive.facts["measured"], strict=True)


def asked_in(task: str, host: ServerHost, params: Mapping[str, Any]) -> Question:
    return DECLARED[task](host, DECLARED[task].from_stored(params))


@lru_cache(maxsize=1)
def _asked_by(run_id: str) -> Question:
    run = load_run(run_id)
    return asked_in(run.task, ServerHost(VisitorData(run.owner), run.params), run.params)


@piece
def measure_cases(item: list[Any]) -> ArrayArchive:
    run_id, cases = item
    question = _asked_by(run_id)
    assert isinstance(question, EnsembleQuestion)
    with one_thread():
        return ArrayArchive({"measured": [question.measure(case, no_progress) for case in cases]})


def _estimate(task: str, visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    if DECLARED[task].uses and "network" not in params:
        raise KeyError("network")
    effort = asked_in(task, ServerHost(visitor_data, params), params).effort()
    if not (networks := effort.networks):
        return JobNeeds(effort.seconds, effort.memory)
    unsolved = [each for each in networks if not store().has("cache", final_name(each))]
    one = needs_on((unsolved or networks)[-1], effort.seconds)
    held = sum(result_memory(each) for each in networks[1:] if not fits_exactly(each))
    # The solves of an ensemble come after that of the network itself, and take its place.
    memory = one.memory + held + max(effort.memory - one.solve_memory * bool(unsolved), 0)
    return replace(one, memory=memory, solve_seconds=len(unsolved) * one.solve_seconds)


def _work(job: Job) -> None:
    host = ServerHost(job.visitor_data, job.params, job)
    question = asked_in(job.run.task, host, job.params)
    job.stream(question.stage, question.compute())


TASKS = {name: Task(partial(_estimate, name), _work) for name in DECLARED}
