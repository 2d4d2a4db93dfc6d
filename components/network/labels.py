"""Where the names of a picture's nodes go, so that they cover neither nodes nor each other."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from largesse.compute.support.types import Floats, Ints

# Up to this many nodes all are named, even where a name must overlap something.
_ALWAYS_NAMED = 80
_MOST_NAMED = 200
# Of the free sides of a node, its name takes the one that the fewest of these many ties cross.
_MOST_AVOIDED = 500
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])


def text_width(text: str, font: float) -> float:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return font * (0.58 * (len(text) - wide) + wide)


def place_labels(
    labels: Sequence[str], points: Floats, radii: Floats, ties: Ints, font: float, frame: Floats
) -> dict[int, Floats]:
    """The center of each name that has room, by node. The largest nodes choose first."""
    starts, ends = points[ties[:: len(ties) // _MOST_AVOIDED + 1].T]
    ink = np.linspace(starts, ends, 40).reshape(-1, 2)
    centers, halves = list(points), [np.full(2, 0.85 * radius) for radius in radii]
    placed: dict[int, Floats] = {}
    for node in np.argsort(-radii, kind="stable")[
        : _MOST_NAMED if len(labels) < 1000 else 30
    ].tolist():
        half = np.array([text_width(labels[node], font), 1.1 * font]) / 2
        if np.hypot(half[0], 0.3 * font) <= radii[node]:
            placed[node] = points[node]
            continue
        reach = radii[node] / np.linalg.norm(_SIDES, axis=1, keepdims=True) + half + 1
        spots = np.clip(points[node] + _SIDES * reach, half, frame - half)
        spans = np.array(halves) + half - np.abs(spots[:, None] - np.array(centers))
        covered = spans.clip(0).prod(axis=2).sum(axis=1)
        if covered.min() == 0 or len(labels) <= _ALWAYS_NAMED:
            near = ink[(np.abs(ink - points[node]) < reach.max(axis=0) + half).all(axis=1)]
            crossed = (np.abs(spots[:, None] - near) < half).all(axis=2).sum(axis=1)
            placed[node] = spots[np.lexsort((crossed, covered))[0]]
            centers.append(placed[node])
            halves.append(half)
    return placed
