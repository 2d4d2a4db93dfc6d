"""The network and the plots of what the page is about, as a replay for the browser."""

from functools import lru_cache
from typing import Any

import numpy as np

from largesse.components.network.colorings import coloring_of
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.components.players.replay import Frame, Replay
from largesse.compute.population.network import Network
from largesse.pages.optimize.limits import marks_on
from largesse.pages.optimize.page_state import PageState
from largesse.plots import degrees
from largesse.plots.figures import Figure, blank, stamped
from largesse.plots.solutions import convergence_of

VIEW = NetworkView("donations-view", can_find=True)
REPLAY = Replay("optimize-replay", VIEW.name)
CONVERGENCE, SCATTER, COUNTS = "convergence", "degree-scatter", "recipient-counts"
CORRELATION = "correlation"

# A run shorter than this was over before anyone could follow it.
_WATCHABLE_SECONDS = 2.5


def draw(
    page_state: PageState, color: str, normalized: bool, center: object, marks: object = None
) -> list[Any]:
    """Values for the replay's output and then the view's."""
    allocation, recording, run = page_state.allocation, page_state.recording, page_state.run
    network = allocation.network
    outline = recording.outline if recording else allocation.edges
    drawing = drawing_of(page_state.dataset, outline, center)
    steps = recording.frame_steps.tolist() if recording else [0]
    weights = list(recording.weights.astype(float)) if recording else [allocation.amounts]

    figures = {
        CONVERGENCE: _convergence(page_state),
        SCATTER: degrees.scatter_figure(network, weights[-1], normalized),
    }
    if page_state.several:
        most = float(np.max([network.gifts.sum_by_source(amounts).max() for amounts in weights]))
        figures[COUNTS] = degrees.count_figure(network, weights[-1], most)
    figures = {name: stamped(each, network.update_rule) for name, each in figures.items()}
    too_fast = bool(run and not run.active and run.ended - run.started < _WATCHABLE_SECONDS)
    plotted = _plotted(network, np.array(weights, float).tobytes(), normalized, page_state.several)
    frames = [
        Frame(step, drawing.flow(amounts), *shown)
        for step, amounts, shown in zip(steps, weights, plotted, strict=True)
    ]
    replay = REPLAY.recording(run.token if run else "", figures, frames, too_fast)
    coloring = coloring_of(color, drawing, allocation)
    return [replay, *VIEW.show(drawing, coloring, allocation, marks_on(network, marks))]


@lru_cache(maxsize=2)
def _plotted(network: Network, weights: bytes, normalized: bool, several: bool) -> list[Any]:
    """Each frame's points and texts. A class runs one search, and a page draws it repeatedly."""
    frames = []
    for amounts in np.frombuffer(weights).reshape(-1, len(network.gifts)).copy():
        points = {SCATTER: degrees.scatter_points(network, amounts, normalized)}
        if several:
            points[COUNTS] = degrees.count_points(network, amounts)
        frames.append((points, {CORRELATION: degrees.correlation_text(network, amounts)}))
    return frames


def _convergence(page_state: PageState) -> Figure:
    solution = page_state.solution
    if solution is None or solution.course is None:
        waiting = "The curve starts as soon as the search does."
        return blank(waiting if page_state.running else "Press Optimize to watch the search.")
    return convergence_of(solution)
