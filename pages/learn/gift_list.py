"""What a gift to each neighbor would do. Neighbors who are alike share a tile."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from dash import html

from largesse.compute.simulation.alliances import Gift


def _described(gift: Gift, labels: Sequence[str]) -> tuple[str, str, str]:
    """The tile's kind, its verdict, and whom it sways."""
    swayed = {
        "converts": [node for node in gift.converts if node != gift.donor],
        "keeps": [node for node in gift.converts if node == gift.donor],
        "loses": gift.loses,
    }
    effects = [
        f"{effect} {' '.join(labels[node] for node in nodes)}"
        for effect, nodes in swayed.items()
        if nodes
    ]
    kind = "helps" if gift.helps else "rival" if gift.backfires else "neutral"
    return kind, gift.comparison, ", ".join(effects)


def gift_list(gifts: Sequence[Gift], labels: Sequence[str]) -> list[Any]:
    alike = defaultdict(list)
    for gift in gifts:
        alike[_described(gift, labels)].append(labels[gift.recipient])
    tiles = [
        html.Li(
            [html.Strong(f"{' '.join(names)}: {kind}, "), comparison, html.Div(effects)],
            className=kind,
        )
        for (kind, comparison, effects), names in alike.items()
    ]
    giver = labels[gifts[0].donor]
    caption = (
        f"Gifts from {giver}, best first: how often each is {giver}'s ally vs its competitors, and "
        f"whom the gift converts to cooperating. Tap {giver} again for the plans."
    )
    return [html.Div(caption, className="caption"), html.Ol(tiles, className="gifts")]
