"""The current network under several update rules at once."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from largesse.compute.coalescence import fits_exactly
from largesse.compute.estimation import effort
from largesse.compute.experiments.robustness import SECONDS as ANY_SECONDS
from largesse.compute.experiments.robustness import checked_rules, robust_rounds
from largesse.compute.scoring.allocation import Allocation
from largesse.server.results.coefficients import final_name
from largesse.server.runs.job import Job, JobNeeds, Task, needs_on
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.solving import coefficients_in

SECONDS = replace(ANY_SECONDS, highest=300)


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    network = visitor_data.network(params["network"])
    networks = [network.under(rule) for rule in checked_rules(params["rules"])]
    unsolved = [each for each in networks if not store().has("cache", final_name(each))]
    # The search seldom takes its whole time, but might, so it never runs inside a request.
    seconds = 0.2 + SECONDS.check(params["seconds"]) / 10 + 4e-6 * network.tie_count
    one = needs_on((unsolved or networks)[-1], seconds)
    held = 0 if fits_exactly(network) else len(networks) * effort.result_memory(network)
    return replace(one, memory=one.memory + held, solve_seconds=len(unsolved) * one.solve_seconds)


def _is_same(one: Allocation, other: Allocation) -> bool:
    return np.array_equal(one.amounts, other.amounts)


def _compare(job: Job) -> None:
    network, keep = job.visitor_data.network(job.params["network"]), job.visitor_data.refer_to
    coefficients = {
        rule: coefficients_in(job, network.under(rule))
        for rule in checked_rules(job.params["rules"])
    }
    caveats = {rule: each.repeats.caveat for rule, each in coefficients.items() if each.repeats}
    job.progress("Finding the robust allocation", 0.0)
    for found in robust_rounds(network, coefficients, job.params["seconds"]):
        rows = found.scores | {"robust": found.thresholds}
        facts = {
            "rows": {name: list(map(asdict, row.values())) for name, row in rows.items()},
            "standing": found.standing,
            "robust": keep(found.allocation),
            "agreed": keep(found.agreed),
            "arbitrary": found.arbitrary,
            "same_as": [x for x, own in found.optima.items() if _is_same(own, found.allocation)],
            "caveats": {rule: caveat for rule, caveat in caveats.items() if caveat},
        }
        job.publish(ArrayArchive(facts))
        job.progress("Finding the robust allocation", 0.0)


RULES = Task(_estimate, _compare)
