"""The network and the plots of a situation, as a film that the browser can play."""

from typing import Any

import numpy as np
from dash import html

from components import degree_plots
from components.colorings import coloring_of
from components.convergence_plot import convergence_figure
from components.drawing import Drawing
from components.figures import Figure, blank
from components.film import Film, Frame
from components.network_view import NetworkView
from compute.types import Floats
from pages.optimize.limits import marks_on
from pages.optimize.situation import Situation

VIEW = NetworkView("donations-view")
FILM = Film("optimize-film", VIEW.name)
CONVERGENCE, SCATTER, COUNTS = "convergence", "degree-scatter", "recipient-counts"
CORRELATION = "correlation"

_MARK_KEYS = {"pinned": "thick: pinned", "banned": "red dashes: banned"}
# A run shorter than this was over before anyone could follow it.
_WATCHABLE_SECONDS = 2.5


def draw(
    situation: Situation, color: str, normalized: bool, center: object, marks: object = None
) -> list[Any]:
    """Values for the film's output and then the view's."""
    allocation, recording, run = situation.allocation, situation.recording, situation.run
    network = allocation.network
    outline = recording.outline if recording else allocation.edges
    drawing = Drawing.of(situation.dataset, outline, center)
    steps = recording.frame_steps.tolist() if recording else [0]
    weights = list(recording.weights.astype(float)) if recording else [allocation.amounts]

    def frame(step: int, amounts: Floats) -> Frame:
        points = {SCATTER: degree_plots.scatter_points(network, amounts, normalized)}
        if situation.several:
            points[COUNTS] = degree_plots.count_points(network, amounts)
        texts = {CORRELATION: degree_plots.correlation_text(network, amounts)}
        return Frame(step, drawing.flow(amounts), points, texts)

    figures = {
        CONVERGENCE: _convergence(situation),
        SCATTER: degree_plots.scatter_figure(network, weights[-1], normalized),
    }
    if situation.several:
        most = float(np.max([network.sum_by_donor(amounts).max() for amounts in weights]))
        figures[COUNTS] = degree_plots.count_figure(network, weights[-1], most)
    too_fast = bool(run and not run.active and run.ended - run.started < _WATCHABLE_SECONDS)
    frames = [frame(step, amounts) for step, amounts in zip(steps, weights, strict=True)]
    reel = FILM.reel(run.token if run else "", figures, frames, too_fast)
    marked = _marked_ties(drawing, marks)
    scene, legend = VIEW.show(
        drawing, coloring_of(color, drawing, allocation), allocation, marks=marked
    )
    legend += [html.Span(words) for kind, words in _MARK_KEYS.items() if kind in marked.values()]
    return [reel, scene, legend]


def _marked_ties(drawing: Drawing, marks: object) -> dict[str, str]:
    """Pinned or banned, by the tie's place in the drawing."""
    network = drawing.dataset.network
    marked: dict[str, str] = {}
    for kind, pairs in marks_on(network, marks).items():
        edges = [network.edge_between(*pair) for pair in pairs]
        either_way = np.isin(drawing.scene.ties, [*edges, *network.reverse_edges[edges]])
        marked |= {str(tie): kind for tie in np.flatnonzero(either_way)}
    return marked


def _convergence(situation: Situation) -> Figure:
    recording, yardsticks = situation.recording, situation.yardsticks
    if recording is None or yardsticks is None:
        waiting = "The curve starts as soon as the search does."
        return blank(waiting if situation.running else "Press Optimize to watch C* fall.")
    references = {"rule": yardsticks.baselines["rule"]}
    if situation.optimum:
        references["optimal"] = situation.optimum.threshold
    whole = recording.steps, recording.whole
    fine = (recording.fine_steps, recording.fractional) if recording.method == "rmsprop" else None
    return convergence_figure(situation.allocation.name, whole, fine, references)
