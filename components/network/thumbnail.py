"""A small, still picture of a network. It holds no text."""

import base64
from collections.abc import Sequence

import numpy as np
from dash import html

from largesse.plots.palette import NEUTRAL, ORDERED_COLORS

_SIDE = 200
_MARGIN = 8


def thumbnail(points: Sequence[Sequence[float]], pairs: Sequence[Sequence[int]]) -> html.Img:
    places = np.array(points) - np.min(points, axis=0)
    places = (places * _SIDE / max(places.max(), 1e-9) + _MARGIN).round(1)
    width, height = places.max(axis=0) + _MARGIN
    spots = [f"{x:g} {y:g}" for x, y in places]
    ties = "".join(f"M{spots[one]}L{spots[other]}" for one, other in pairs)
    nodes = "".join(f"M{spot}h0" for spot in spots)
    tie_width = np.clip(10 / np.sqrt(len(pairs)), 0.35, 1.3)
    node_width = np.clip(45 / np.sqrt(len(spots)), 2.5, 10)
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" '
        'fill="none" stroke-linecap="round">'
        f'<path d="{ties}" stroke="{NEUTRAL}" stroke-width="{tie_width:.2f}"/>'
        f'<path d="{nodes}" stroke="{ORDERED_COLORS[0]}" stroke-width="{node_width:.2f}"/></svg>'
    )
    source = f"data:image/svg+xml;base64,{base64.b64encode(picture.encode()).decode()}"
    return html.Img(src=source, alt="", className="thumbnail")
