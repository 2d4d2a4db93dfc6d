"""The job that places the nodes of a large network."""

from typing import Any

from largesse.compute.drawing.scenes import fits_whole, skeleton_of
from largesse.compute.support.errors import ParameterError
from largesse.server.errors import StoreError
from largesse.server.results.layouts import layout_name, layout_of, needs_job
from largesse.server.runs.job import Job, JobNeeds, Task
from largesse.server.settings import settings
from largesse.server.storage.visitor_data import VisitorData


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    network = visitor_data.network(params["network"])
    if not fits_whole(network, settings().max_drawn_ties):
        raise ParameterError("This network is too large to draw whole.")
    return JobNeeds(1, 50e6, layout_name(skeleton_of(network)))


def _lay_out(job: Job) -> None:
    job.progress("Laying out the network", 0.0)
    skeleton = skeleton_of(job.visitor_data.network(job.params["network"]))
    layout_of(skeleton)
    if needs_job(skeleton):
        raise StoreError("The server has no room to keep the drawing. Try again later.")


LAY_OUT = Task(_estimate, _lay_out)
