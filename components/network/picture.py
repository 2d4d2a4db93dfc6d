"""A still picture of a network, with its names and its legend. One unit is one pixel."""

import base64
from typing import Any

import numpy as np

from largesse.components.network.colorings import checked_coloring, coloring_of
from largesse.components.network.drawing import Drawing
from largesse.components.network.labels import Ink, Label, place_labels, text_width
from largesse.components.network.scene_data import SceneData, scene_data
from largesse.compute.drawing.ways import AHEAD, BACK, NEITHER
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.solving.solve import LeftOut
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import printable, shortened
from largesse.plots.figures import Figure, Trace, axis, figure, line, markers, numbers
from largesse.plots.palette import ADDED, BANNED, NEUTRAL, blend, translucent

DEFAULT_COLOR = LeftOut("threshold")

_WHITE, _INK = "#FFFFFF", "#39424E"
# Beyond this many ties, marks of direction would blot out the picture.
_MOST_HEADS = 2500
_LEGEND_ROOM = 60
_KEY_LINES: dict[str, dict[str, Any]] = {
    "line": {"width": 1},
    "arrow": {"width": 1.5},
    "thick": {"width": 3.5},
    "dashes": {"width": 1.5, "dash": "dash"},
    "dots": {"width": 1.5, "dash": "dot"},
    "chevron": {"width": 1},
    "hollow": {"width": 1},
}
_KEY_HEADS: dict[str, dict[str, Any]] = {
    "arrow": {"symbol": "triangle-right", "size": 8},
    "chevron": {"symbol": "y-right-open", "size": 9, "color": _INK},
    "hollow": {"symbol": "triangle-right-open", "size": 8},
}
_SYMBOLS = {"round-rectangle": "square", "square": "square", "round-diamond": "diamond"}


def picture_coloring(color: object, network: Network) -> str:
    """The coloring that a caller means. One who chose none sees the groups, if there are any."""
    if color is DEFAULT_COLOR and len(set(network.groups or ())) > 1:
        return "group"
    return checked_coloring(color, network)


def picture_of(
    allocation: Allocation, drawing: Drawing, color: str, width: float, limits: Constraints | None
) -> Figure:
    marks = {"pinned": limits.pinned, "banned": limits.banned} if limits else {}
    scene = scene_data(drawing, coloring_of(color, drawing, allocation), allocation, marks)
    return network_figure(scene, width)


def network_figure(scene: SceneData, width: float = 800) -> Figure:
    labels = [
        shortened(printable(label.replace("\n", ", ")), 40 if scene.get("overview") else 28)
        for label in scene["labels"]
    ]
    font = float(np.clip(width / 60, 8, 12))
    margin = 0.04 * width + min(max(text_width(label, font) for label in labels), width / 4) / 4
    points, height = _fitted(np.column_stack([scene["x"], scene["y"]]), width, margin)
    radii = _radii(np.array(scene["degrees"]), points, width * height)
    if scene.get("overview"):
        radii = width / 25 * np.maximum(scene["bulk"], 0.2)
    stroke = float(np.clip(np.median(radii) / 4, 0.35 if len(points) > 500 else 0.6, 1.8))
    quiet = {"showlegend": False, "hoverinfo": "skip", "meta": "decoration"}
    arrows, directions = _arrows(scene, points, radii, stroke), []
    keys = list(scene.get("legend", ()))
    if scene.get("ways") and len(scene["sources"]) <= _MOST_HEADS:
        directions = _heads(scene, points, radii, stroke)
    elif marks := [key for key in keys if key.get("shape") in ("chevron", "hollow")]:
        keys = [key for key in keys if key not in marks]
        keys.append({"label": "too many ties to show their directions"})
    heads = [*directions, *(each for each in arrows if "fill" in each)]
    recipients = _ends(scene)[:, ::-1].ravel()
    received = np.bincount(recipients, _amounts(scene), len(points)).astype(float)
    ink = _ink(scene, points, radii, heads)
    named = place_labels(labels, received, ink, font, np.array([width, height]))
    if len(named) < len(labels):
        keys.append({"label": f"{len(named):,} of {len(labels):,} nodes are named"})
    if caption := scene.get("caption"):
        keys.append({"label": caption})
    under = [*_ties(scene, points, stroke), *directions, *arrows]
    traces = [*(each | quiet for each in under), _nodes(scene, points, radii)]
    traces += [each | quiet for each in (*_backing(named, font), _names(named, labels, font))]
    x, y = (axis(name, span=(0, end), visible=False) for name, end in (("x", width), ("y", height)))
    return figure(
        [*traces, *map(_key, keys)],
        x,
        y | {"scaleanchor": "x"},
        width=width,
        height=height + _LEGEND_ROOM,
        margin={"l": 0, "r": 0, "t": _LEGEND_ROOM, "b": 0},
    )


def _ink(scene: SceneData, points: Floats, radii: Floats, heads: list[Trace]) -> Ink:
    shapes = np.array(_symbols(scene))
    halves = np.outer(radii * np.where(shapes == "diamond", np.sqrt(2), 1), (1, 1))
    boxes = [np.stack([points, halves], axis=1)[shapes != "circle"], *map(_boxes_around, heads)]
    lines, is_used = points[_ends(scene)], _amounts(scene).reshape(-1, 2).any(axis=1)
    return Ink(points, radii, np.concatenate(boxes), lines[is_used], lines[~is_used])


def _boxes_around(paths: Trace) -> Floats:
    """The center and half the size of each of the `_paths`, with the width of its line."""
    corners = np.array([paths["x"], paths["y"]], dtype=float).T
    if not len(corners):
        return np.empty((0, 2, 2))
    corners = corners.reshape(np.isnan(corners[:, 0]).sum(), -1, 2)[:, :-1]
    low, high = corners.min(axis=1), corners.max(axis=1)
    return np.stack([low + high, high - low + paths["line"]["width"]], axis=1) / 2


def _names(named: dict[int, Label], labels: list[str], font: float) -> Trace:
    x, y = np.array([each.center for each in named.values()]).reshape(-1, 2).T
    text = {"text": [labels[node] for node in named], "textfont": {"size": font}}
    return {"mode": "text", "x": numbers(x), "y": numbers(y)} | text


def _backing(named: dict[int, Label], font: float) -> list[Trace]:
    """Lines fade behind a name, and a leader joins it to a node that it does not plainly touch."""
    outside = [each for each in named.values() if not each.is_inside]
    strips = [each.center + np.outer((-1, 1), each.half * (1, 0)) for each in outside]
    leaders = [each.leader for each in outside if each.leader is not None]
    return [
        _paths(name, list(np.stack(lines, axis=1)), color, width=width)
        for name, lines, color, width in (
            ("Backing", strips, translucent(_WHITE, 0.8), font),
            ("Leaders", leaders, _WHITE, font / 5),
            ("Leaders", leaders, "#000000", font / 14),
        )
        if lines
    ]


def _fitted(positions: Floats, width: float, margin: float) -> tuple[Floats, float]:
    """The points in a frame of this width, and its height. On a screen, y points down."""
    spans = np.maximum(np.ptp(positions, axis=0), 1e-9)
    scale = min((width - 2 * margin) / spans[0], (0.9 * width - 2 * margin) / spans[1])
    height = max(scale * spans[1] + 2 * margin, 0.25 * width)
    middle = (positions.max(axis=0) + positions.min(axis=0)) / 2
    return (positions - middle) * (scale, -scale) + (width / 2, height / 2), float(height)


def _radii(degrees: Floats, points: Floats, area: float) -> Floats:
    base = np.clip(0.1 * np.sqrt(area / max(len(points), 12)), 0.7, 13)
    return base * (0.62 + 1.15 * (degrees / max(degrees.max(), 8)) ** 0.6)


def _paths(name: str, corners: list[Floats], color: str, **style: Any) -> Trace:
    """One path for each row of the corners, with gaps between them."""
    gaps = np.full_like(corners[0], np.nan)
    x, y = np.stack([*corners, gaps], axis=1).reshape(-1, 2).T
    return line(name, x, y, color, **style)


def _ends(scene: SceneData) -> np.ndarray:
    return np.array([scene["sources"], scene["targets"]], dtype=int).T


def _marked(scene: SceneData, kind: str) -> np.ndarray:
    marks = scene.get("marks") or {}
    chosen = [int(tie) for tie, mark in marks.items() if mark == kind]
    return np.isin(np.arange(len(scene["sources"])), chosen)


def _ties(scene: SceneData, points: Floats, stroke: float) -> list[Trace]:
    ends, added = _ends(scene), _marked(scene, "added")
    banned = _marked(scene, "banned") | _marked(scene, "cut")
    heft = np.array(scene.get("heft") or [2] * len(ends))
    shade = float(np.clip(1.5 - 0.4 * np.log10(len(ends) + 1), 0.25, 0.7))
    # Ties step back behind donations.
    color = blend(_WHITE, NEUTRAL, max(0.65 * shade, 0.22) if _amounts(scene).any() else shade)

    def drawn(chosen: np.ndarray, color: str, **style: Any) -> Trace:
        return _paths("Ties", list(points[ends[chosen].T]), color, **style)

    dashes = np.full(len(ends), "solid")
    if ways := scene.get("ways"):
        dashes[np.equal(ways["gives"], NEITHER)] = "dash"
        dashes[np.equal(ways["copies"], NEITHER)] = "dot"
        heft[dashes == "dot"] = 3
    traces = [
        drawn(chosen, color, width=stroke * (0.2 + 0.2 * level), dash=dash)
        for level in np.unique(heft).tolist()
        for dash in np.unique(dashes).tolist()
        if (chosen := (heft == level) & (dashes == dash) & ~banned).any()
    ]
    if added.any():
        traces.append(drawn(added, ADDED, width=3 * stroke + 1))
    return traces + ([drawn(banned, BANNED, width=stroke, dash="dash")] if banned.any() else [])


def _heads(scene: SceneData, points: Floats, radii: Floats, stroke: float) -> list[Trace]:
    """A mark halfway along for copying, and a hollow head for a one-way gift that is not made."""
    ends, length = _ends(scene), 3 * stroke + 1.5
    is_unused = ~_amounts(scene).reshape(-1, 2).any(axis=1)
    traces = []
    for kind, shown in (("leans", True), ("gives", is_unused)):
        ways = np.where(shown, scene["ways"][kind], NEITHER)
        starts, stops = np.concatenate([ends[ways == AHEAD], ends[ways == BACK, ::-1]]).T
        along = _unit(points[stops] - points[starts])
        across = along[:, ::-1] * (1, -1) * length
        if kind == "leans":
            tip = (points[starts] + points[stops] + along * length / 2) / 2
            neck = tip - 0.6 * length * along
            corners, color = [neck + 0.45 * across, tip, neck - 0.45 * across], _INK
        else:
            tip = points[stops] - along * (radii[stops, None] + 1)
            neck = tip - length * along
            corners, color = [tip, neck + 0.38 * across, neck - 0.38 * across, tip], NEUTRAL
        traces.append(_paths("Directions", corners, color, width=0.6 * stroke))
    return traces


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)


def _amounts(scene: SceneData) -> Floats:
    if not scene.get("flow"):
        return np.zeros(2 * len(scene["sources"]))
    return np.frombuffer(base64.b64decode(scene["flow"]), np.uint8) / 255


def _arrows(scene: SceneData, points: Floats, radii: Floats, stroke: float) -> list[Trace]:
    amounts, ends = _amounts(scene), _ends(scene)
    donors, recipients = ends.ravel(), ends[:, ::-1].ravel()
    # Plotly styles a whole trace alike, so amounts are drawn in five steps.
    levels = np.ceil(5 * amounts) / 5
    levels[[place for place in scene.get("pins", ()) if amounts[place]]] = 2.3
    traces = []
    for level in np.unique(levels[levels > 0]).tolist():
        start, end = points[donors[levels == level]], points[recipients[levels == level]]
        along = _unit(end - start)
        width = stroke * (0.3 + 0.7 * level)
        length = 3 * width + min(2.5, 4 * stroke)
        across = along[:, ::-1] * (1, -1) * 0.38 * length
        tip = end - along * (radii[recipients[levels == level], None] + 0.5)
        neck = tip - along * length
        tail = start + along * (radii[donors[levels == level], None] + 0.5)
        # Where both give, the tail would blunt the other's arrowhead.
        is_mutual = amounts.reshape(-1, 2)[:, ::-1].ravel()[levels == level] > 0
        tail += along * length * is_mutual[:, None]
        color = blend(_WHITE, scene["arrow"], min(1.0, 0.3 + 0.7 * level))
        heads = _paths("Donations", [tip, neck + across, neck - across, tip], color, width=0)
        traces.append(_paths("Donations", [tail, neck], color, width=width))
        traces.append(heads | {"fill": "toself", "fillcolor": color})
    return traces


def _symbols(scene: SceneData) -> list[str]:
    return [_SYMBOLS.get(x, "circle") for x in scene.get("shapes") or [""] * len(scene["x"])]


def _nodes(scene: SceneData, points: Floats, radii: Floats) -> Trace:
    look = {
        "size": numbers(2 * radii, 3),
        "line": {"color": _WHITE, "width": min(0.7, float(radii.min()) / 3)},
        "opacity": 1,
    }
    look["symbol"] = _symbols(scene)
    trace = markers("Nodes", points[:, 0], points[:, 1], scene["colors"], **look)
    return trace | {"text": scene["labels"], "hoverinfo": "text", "showlegend": False}


def _key(key: dict[str, Any]) -> Trace:
    label, color, shape = printable(key["label"]), key.get("color"), key.get("shape", "dot")
    if color and shape in _KEY_LINES:
        trace = line(label, [None], [None], color, **_KEY_LINES[shape])
        if shape in _KEY_HEADS:
            trace |= {"mode": "lines+markers", "marker": _KEY_HEADS[shape]}
    else:
        look = {"symbol": _SYMBOLS.get(shape, "circle"), "size": 10}
        trace = markers(label, [None], [None], color or "rgba(0,0,0,0)", **look)
    return trace | {"meta": "decoration"}
