"""Drawings as this server makes them: within its limit, and with the layouts that it keeps."""

from dataclasses import replace

import numpy as np

from components.network.drawing import Drawing
from components.state import Values
from compute.dataset import Dataset
from compute.types import Ints
from server.results.layouts import layout_of
from server.settings import settings


def drawing_of(dataset: Dataset, donations: Ints, center: object = None) -> Drawing:
    """`donations` and `center` matter only above the drawing limit."""
    network = dataset.network
    node = center if isinstance(center, int) and 0 <= center < network.node_count else None
    return Drawing.of(dataset, donations, settings().max_drawn_ties, node, layout_of)


def as_arranged(dataset: Dataset, values: Values, *, only_if_moved: bool = False) -> Dataset:
    """The dataset with the positions that the user sees, dragged nodes included."""
    if dataset.network.tie_count > settings().max_drawn_ties:
        return dataset
    drawing, moved = drawing_of(dataset, np.arange(0)), values.get("moved") or {}
    dragged = moved.get("nodes", {}) if moved.get("key") == drawing.key else {}
    if only_if_moved and not dragged:
        return dataset
    positions = drawing.positions.copy()
    for node, place in dragged.items():
        positions[int(node)] = place
    return replace(dataset, positions=positions)
