"""Drawings as this server makes them: within its limit, and with the layouts that it keeps."""

from dataclasses import replace

import numpy as np

from largesse.components.network.drawing import Drawing, Overview, Redrawn, drawing_for
from largesse.components.state import Values
from largesse.compute.drawing.scenes import FEW_TIES, fits_whole
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import LimitError
from largesse.compute.support.types import Ints
from largesse.server.results.layouts import layout_of, needs_job
from largesse.server.settings import settings


def drawing_of(dataset: Dataset, donations: Ints, center: object = None) -> Drawing:
    """`donations` and `center` matter only above the drawing limit."""
    network = dataset.network
    node = center if isinstance(center, int) and 0 <= center < network.node_count else None
    return drawing_for(dataset, donations, settings().max_drawn_ties, node, layout_of)


def drawing_with(dataset: Dataset, allocation: Allocation, center: object = None) -> Drawing:
    """Of donations on the dataset's nodes, whose ties, rates or rule may be others."""
    network = allocation.network
    own = drawing_of(replace(dataset, network=network), allocation.edges, center)
    if network.digest == dataset.network.digest or not fits_whole(
        network, settings().max_drawn_ties
    ):
        return own
    return Redrawn(own.dataset, own.scene, own.layout, drawing_of(dataset, np.arange(0)))


def is_placed(drawing: Drawing) -> bool:
    """Whether it can be shown without waiting for the job that lays it out."""
    if isinstance(drawing, Redrawn):
        return is_placed(drawing.first)
    has_positions = isinstance(drawing, Overview) or drawing.dataset.positions is not None
    return has_positions or not needs_job(drawing.scene.skeleton)


def require_editable(ties: int, subject: str) -> None:
    """Each tie of a drawing that is edited or played has to be tappable."""
    settings().require("max_drawn_ties", ties, f"{subject} would have {ties:,} ties")
    if ties > FEW_TIES:
        raise LimitError(f"{subject} would have {ties:,} ties, and can have {FEW_TIES:,}.")


def as_arranged(dataset: Dataset, values: Values, *, only_if_moved: bool = False) -> Dataset:
    """The dataset with the positions that the user sees, dragged nodes included."""
    if not fits_whole(dataset.network, settings().max_drawn_ties):
        return dataset
    drawing, moved = drawing_of(dataset, np.arange(0)), values.get("moved") or {}
    if not is_placed(drawing):
        return dataset
    dragged = moved.get("nodes", {}) if moved.get("key") == drawing.key else {}
    if only_if_moved and not dragged:
        return dataset
    positions = drawing.positions.copy()
    for node, place in dragged.items():
        positions[int(node)] = place
    return replace(dataset, positions=positions)
