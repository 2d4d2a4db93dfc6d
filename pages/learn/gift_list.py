"""What a gift to each neighbor would do. Neighbors who are alike share a tile."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from dash import html

from compute.simulation.alliances import Gift


def _described(gift: Gift, labels: Sequence[str]) -> tuple[str, str, str]:
    """The tile's kind and its two lines."""
    places = int(f"{gift.ally:.0%}" == f"{gift.competitors:.0%}")
    chances = f"ally {gift.ally:.{places}%}, competitors {gift.competitors:.{places}%}"
    others = " ".join(labels[node] for node in gift.converts if node != gift.donor)
    effects = [f"converts {others}"] * bool(others)
    effects += [f"keeps {labels[gift.donor]} giving"] * (gift.donor in gift.converts)
    kind = "helps" if gift.helps else "backfires" * gift.backfires
    return kind, chances, ", ".join(effects) or "converts no one"


def gift_list(gifts: Sequence[Gift], labels: Sequence[str]) -> list[Any]:
    alike = defaultdict(list)
    for gift in gifts:
        alike[_described(gift, labels)].append(labels[gift.recipient])
    tiles = [
        html.Li([html.Strong(" ".join(names)), *map(html.Span, lines)], className=kind)
        for (kind, *lines), names in alike.items()
    ]
    giver = labels[gifts[0].donor]
    caption = f"Gifts from {giver}, best first. Tap {giver} again to see the plans."
    return [html.Div(caption, className="caption"), html.Ol(tiles, className="gifts")]
