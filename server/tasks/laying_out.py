"""The job that places the nodes of a large network."""

from typing import Any

from compute.drawing.scenes import fits_whole
from compute.errors import ParameterError
from server.errors import StoreError
from server.results.layouts import layout_name, layout_of, needs_job
from server.runs.job import Estimate, Job, Task
from server.settings import settings
from server.storage.visitor_data import VisitorData


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> Estimate:
    network = visitor_data.network(params["network"])
    if not fits_whole(network, settings().max_drawn_ties):
        raise ParameterError("This network is too large to draw whole.")
    return Estimate(1, 50e6, layout_name(network.adjacency))


def _lay_out(job: Job) -> None:
    job.progress("Laying out the network", 0.0)
    skeleton = job.visitor_data.network(job.params["network"]).adjacency
    layout_of(skeleton)
    if needs_job(skeleton):
        raise StoreError("The server has no room to keep the drawing. Try again later.")


LAY_OUT = Task(_estimate, _lay_out)
