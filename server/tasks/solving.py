"""A job's costs and gains. On a cluster, the repeats of an estimate spread over the workers."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from largesse.compute.estimation.repeating import Assignment, Values, run_apart
from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients
from largesse.server.results.coefficients import coefficients_for
from largesse.server.runs.job import Job, piece
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData, with_rule

# Each piece sets the network up anew, so it takes a repeat for each of two threads.
_REPEATS_PER_PIECE = 2


def coefficients_in(
    job: Job, network: Network, show: Callable[[Coefficients], None] | None = None
) -> Coefficients:
    # Other workers can open only the stored network, and not one that the job made of it.
    can_share = (
        job.has_helpers and job.visitor_data.network(job.params["network"]).digest == network.digest
    )
    scatter = partial(_scatter, job, network) if can_share else None
    return coefficients_for(network, job.progress, scatter, show)


def _scatter(job: Job, network: Network, work: Assignment) -> list[Values]:
    name = f"source-{job.run.id}-{work.seeds[0]}"
    store().put("cache", name, ArrayArchive({}, {"source": work.source}).pack())
    identifier = with_rule(job.params["network"], network.update_rule)
    common: dict[str, Any] = {"owner": job.run.owner, "network": identifier, "source": name}
    common |= {"horizon": work.horizon, "blocks": work.blocks, "refit": work.refit}
    starts = range(0, len(work.seeds), _REPEATS_PER_PIECE)
    items = [common | {"seeds": work.seeds[at : at + _REPEATS_PER_PIECE]} for at in starts]
    parts = {}
    try:
        for place, archive in job.split(repeats, items):
            parts[place] = zip(archive.arrays["costs"], archive.arrays["gains"], strict=True)
            job.progress(job.run.stage, job.run.fraction)
    finally:
        store().delete("cache", name)
    return [values for place in sorted(parts) for values in parts[place]]


@piece
def repeats(item: dict[str, Any]) -> ArrayArchive:
    network = VisitorData(item["owner"]).network(item["network"])
    source = ArrayArchive.unpack(store().get("cache", item["source"]) or b"").arrays["source"]
    work = Assignment(source, item["horizon"], item["blocks"], item["refit"], item["seeds"])
    costs, gains = zip(*run_apart(network, work), strict=True)
    return ArrayArchive({}, {"costs": np.array(costs), "gains": np.array(gains)})
