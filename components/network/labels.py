"""Where the names of a picture's nodes go, so that they cover no node, arrowhead or other name."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from largesse.compute.support.types import Floats

# Beyond this many nodes, names get a share of the picture. If all need more, recipients get it.
_SMALL, _SHARE = 50, 0.045
_MOST_NAMED, _FOREMOST = 200, 8
# How far from its node a name may stand, in font sizes: any name, and one of the foremost.
_NEAR = (0.15, 0.6, 1.1, 1.7, 2.4)
_FAR = (*_NEAR, 3.2, 4.2, 5.5, 7, 9, 11.5, 14.5, 18)
_MOST_AVOIDED = 500
# Below, above, right and left come first, and win among equals.
_TURNS = np.pi / 8 * np.array([12, 4, 0, 8, 14, 10, 2, 6, *range(1, 16, 2)])
_SIDES = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]).round(9)
# In font sizes, for the widest of the fonts that figures use.
_WIDTHS = {"ijlI.,:;'| ": 0.34, "frt!()[]-/": 0.42, "mwMW@%&#+<=>^~": 1.0}
_WIDTHS |= {"æœжфшщю—…": 1.02, "ÆŒЖШЩЮ": 1.1}


@dataclass(frozen=True, eq=False)
class Ink:
    """What a picture holds. A box is its center and half its size, and a line is its two ends."""

    points: Floats
    radii: Floats
    boxes: Floats
    donations: Floats
    ties: Floats


@dataclass(frozen=True, eq=False)
class Label:
    """`leader` is a line from the node, where it would not be plain whose name this is."""

    center: Floats
    half: Floats
    is_inside: bool = False
    leader: Floats | None = None


def text_width(text: str, font: float) -> float:
    return font * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    usual = (0.79 if letter.isupper() else 0.64) + (0 if letter.isascii() else 0.15)
    return next((width for letters, width in _WIDTHS.items() if letter in letters), usual)


def place_labels(
    labels: Sequence[str], received: Floats, ink: Ink, font: float, frame: Floats
) -> dict[int, Label]:
    """Each name that has room, by node. Those who receive most choose first, then the largest."""
    halves = np.array([(text_width(label, font), 1.1 * font) for label in labels]) / 2
    areas, order = 4 * halves.prod(axis=1), np.lexsort((-ink.radii, -received))
    room = np.inf if len(labels) <= _SMALL else _SHARE * frame.prod()
    if areas.sum() > room and received.any():
        order = order[received[order] > 0]
    page, placed = _Page(ink, font, frame), {}
    for rank, node in enumerate(order[: _MOST_NAMED if len(labels) < 1000 else 30].tolist()):
        half, reach = halves[node], _FAR if rank < _FOREMOST else _NEAR
        if room > 0 and (label := page.inside(node, half) or page.outside(node, half, reach)):
            placed[node] = label
            page.add(label)
            room -= areas[node]
    return placed


class _Page:
    def __init__(self, ink: Ink, font: float, frame: Floats) -> None:
        self.points, self.radii, self.boxes = ink.points, ink.radii, ink.boxes
        self.font, self.frame, self.names = font, frame, np.empty((0, 2, 2))
        self.cell = max(font / 4, frame.max() / 500)
        # Ink by cell, added up from the corner, so that four look-ups give that under any box.
        self.totals = (self._grid(ink.donations) + self._grid(ink.ties) / 20).cumsum(0).cumsum(1)

    def add(self, label: Label) -> None:
        spaced = label.half + np.array([self.font / 5, 0])
        self.names = np.concatenate([self.names, [(label.center, label.half)]])
        self.boxes = np.concatenate([self.boxes, [(label.center, spaced)]])
        if label.leader is not None:
            dots = _dotted(label.leader[None], 2)
            self.boxes = np.concatenate([self.boxes, np.stack([dots, np.ones_like(dots)], axis=1)])

    def inside(self, node: int, half: Floats) -> Label | None:
        center = self.points[node]
        # Arrowheads stop half a pixel short of their node.
        if np.hypot(*half) > self.radii[node] + 0.5:
            return None
        touched = _distances(center[None], half, self.points) < self.radii
        is_clear = touched.sum() == 1 and not _overlaps(center[None], half, self.names).any()
        return Label(center, half, is_inside=True) if is_clear else None

    def outside(self, node: int, half: Floats, reach: Sequence[float]) -> Label | None:
        """The free spot that is nearest, and has the least ink under it."""
        center, radius = self.points[node], self.radii[node]
        span = radius + (reach[-1] + 1) * self.font + 2 * half
        spots = self._spots(node, half, reach, span)
        is_near = (np.abs(self.points - center) < span + self.radii[:, None]).all(axis=1)
        is_near[node] = False
        points, radii = self.points[is_near], self.radii[is_near]
        own = _distances(spots, half, center[None])[:, 0] - radius
        other = (_distances(spots, half, points) - radii).min(axis=1, initial=np.inf)
        is_plain = (own < 0.4 * self.font) & (other > own + 0.2 * self.font)
        # A leader needs some length to be seen.
        free = np.flatnonzero((np.minimum(own, other) > 0) & (is_plain | (own > 0.5 * self.font)))
        faults = np.where(is_plain, 0, 6 + 4 * own / self.font) + self._ink_under(spots, half)
        last_resort = None
        for spot in free[np.argsort(faults[free].round(6), kind="stable")]:
            if is_plain[spot]:
                return Label(spots[spot], half)
            end = np.clip(center, spots[spot] - half, spots[spot] + half)
            leader = np.array([center + (end - center) * radius / (radius + own[spot]), end])
            dots, label = _dotted(leader[None], 1), Label(spots[spot], half, leader=leader)
            if _overlaps(dots, np.zeros(2), self.names).any():
                continue
            # Across another node, a leader could be taken for that one's.
            passed = np.abs(points - leader.mean(axis=0)).max(axis=1) < own[spot] / 2 + radii + 1
            if (_distances(dots, np.zeros(2), points[passed]) > radii[passed] + 0.5).all():
                return label
            last_resort = last_resort or label
        return last_resort if reach == _FAR else None

    def _spots(self, node: int, half: Floats, reach: Sequence[float], span: Floats) -> Floats:
        """Centers around a node, for a name that stays in the frame and off every box."""
        center, gaps = self.points[node], np.repeat(reach, len(_SIDES))[:, None] * self.font
        sides = np.tile(_SIDES, (len(reach), 1))
        spots = center + sides * (self.radii[node] + gaps) + np.clip(2 * sides, -1, 1) * half
        spots = spots[((spots >= half) & (spots <= self.frame - half)).all(axis=1)]
        near = self.boxes[_overlaps(center[None], span, self.boxes)[0]]
        for some in np.array_split(near, len(near) // 2000 + 1):
            spots = spots[~_overlaps(spots, half, some).any(axis=1)]
        return spots

    def _grid(self, lines: Floats) -> Floats:
        dots = _dotted(lines[:: len(lines) // _MOST_AVOIDED + 1], self.cell)
        edges = [self.cell * np.arange(-1, end // self.cell + 3) for end in self.frame]
        return np.histogram2d(dots[:, 0], dots[:, 1], edges)[0]

    def _ink_under(self, spots: Floats, half: Floats) -> Floats:
        (left, low), (right, high) = (
            (corners // self.cell).astype(int).T
            for corners in (spots - half, spots + half + self.cell)
        )
        totals = self.totals
        ink = totals[right, high] - totals[left, high] - totals[right, low] + totals[left, low]
        return np.minimum(ink, 12)


def _dotted(lines: Floats, step: float) -> Floats:
    """Points along the lines, at most `step` apart."""
    counts = (np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) / step).astype(int) + 2
    dots = [np.linspace(ends[0], ends[1], count) for ends, count in zip(lines, counts, strict=True)]
    return np.concatenate([np.empty((0, 2)), *dots])


def _distances(centers: Floats, half: Floats, points: Floats) -> Floats:
    """From a box at each center to each point."""
    return np.linalg.norm((np.abs(centers[:, None] - points) - half).clip(0), axis=2)


def _overlaps(centers: Floats, half: Floats, boxes: Floats) -> np.ndarray:
    return (np.abs(centers[:, None] - boxes[:, 0]) - half - boxes[:, 1]).max(axis=2) < 0
