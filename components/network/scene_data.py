"""A drawing with its colors, arrows and legend as plain data, for the browser or for a figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from largesse.components.network.colorings import Coloring, Key, by_degree
from largesse.components.network.drawing import Drawing, Overview
from largesse.compute.drawing.ways import AHEAD, BACK, BOTH, NEITHER, Ways
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.plots.palette import ADDED, BANNED, NEUTRAL

SceneData = dict[str, Any]
# Pairs of labels: "pinned" and "banned" donations, and "added" and "cut" ties.
Marks = Mapping[str, Sequence[Sequence[Any]]]

WAY_KEYS = {
    "copying": Key("copying only", NEUTRAL, "dashes"),
    "gifts": Key("gifts only", NEUTRAL, "dots"),
    "leans": Key("copies, one-way", NEUTRAL, "chevron", "copies"),
    "mostly": Key("copies, mostly one-way", NEUTRAL, "chevron", "copies"),
    "gives": Key("may give, one-way", NEUTRAL, "hollow", "may give"),
}


def scene_data(
    drawing: Drawing, coloring: Coloring, allocation: Allocation | None, marks: Marks | None = None
) -> SceneData:
    if isinstance(drawing, Overview):
        # One member's group or payoff does not speak for its class.
        coloring = by_degree(drawing)
    scene: SceneData = drawing.structure() | vars(coloring)
    scene["marks"] = _marked_ties(drawing, marks or {})
    legend = _tie_keys(scene["ways"], by_weight=bool(scene["heft"]))
    if allocation:
        color = ALLOCATIONS[allocation.name].color
        scene |= {"arrow": color, "flow": drawing.flow(allocation.amounts)}
        scene["pins"] = _places_in_flow(drawing, (marks or {}).get("pinned", ()))
        legend.append(Key("donation", color, "arrow"))
        keys = {"pinned": Key("pinned", color, "thick"), "banned": Key("banned", BANNED, "dashes")}
        keys |= {"added": Key("new tie", ADDED, "thick"), "cut": Key("cut", BANNED, "dashes")}
        legend += [key for kind, key in keys.items() if kind in scene["marks"].values()]
    size = Key("size: nodes") if scene.get("overview") else Key("size: degree", term="degree")
    legend += [*coloring.legend, size]
    if not (rule := drawing.dataset.network.update_rule).is_default:
        legend.append(Key(str(rule)))
    return scene | {"legend": list(map(vars, legend)), "caption": drawing.caption}


def _tie_keys(ways: Ways | None, *, by_weight: bool) -> list[Key]:
    plain = Key("tie, by weight" if by_weight else "tie", NEUTRAL, "line")
    if ways is None:
        return [plain]
    copies, leans, gives = (
        np.array(each) for each in (ways["copies"], ways["leans"], ways["gives"])
    )
    applies = {
        plain: (copies != NEITHER) & (gives != NEITHER),
        WAY_KEYS["copying"]: gives == NEITHER,
        WAY_KEYS["gifts"]: copies == NEITHER,
        WAY_KEYS["mostly" if leans[copies == BOTH].any() else "leans"]: leans != NEITHER,
        WAY_KEYS["gives"]: np.isin(gives, (AHEAD, BACK)),
    }
    return [key for key, ties in applies.items() if ties.any()]


def _marked_ties(drawing: Drawing, marks: Marks) -> dict[str, str]:
    """Each kind by the tie's place in the drawing."""
    network, found = drawing.dataset.network, dict[str, str]()
    for kind, pairs in marks.items():
        if pairs:
            ends = np.sort([list(map(network.position_of, pair)) for pair in pairs])
            places = np.flatnonzero(np.isin(drawing.scene.ties, network.ties.find(*ends.T)))
            found |= dict.fromkeys(map(str, places.tolist()), kind)
    return found


def _places_in_flow(drawing: Drawing, pairs: Sequence[Sequence[Any]]) -> list[int]:
    if not pairs:
        return []
    network = drawing.dataset.network
    is_marked = np.zeros(len(network.gifts), bool)
    is_marked[[network.edge_between(*pair) for pair in pairs]] = True
    return np.flatnonzero(drawing.along_ties(is_marked)).tolist()
