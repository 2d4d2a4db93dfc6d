"""The output of reading a file: how it was understood, and any question that it drew."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from largesse.compute.drawing.scenes import choose_scene
from largesse.compute.population.network import Network
from largesse.compute.population.notes import of_kind
from largesse.compute.reading import Offer, Preview
from largesse.compute.support.errors import AmbiguousError, LargesseError
from largesse.server.results.layouts import layout_of
from largesse.server.runs.records import Run
from largesse.server.storage.packing import ArrayArchive

_MOST_THUMBNAIL_TIES = 800


@dataclass(frozen=True)
class StoredOffer:
    """`options` leave the weights to their switch. `points` and `pairs` are its thumbnail."""

    options: dict[str, Any]
    sentence: str
    caution: str | None
    nodes: int
    ties: int
    points: list[list[float]]
    pairs: list[list[int]]

    @classmethod
    def of(cls, offer: Offer) -> "StoredOffer":
        network = offer.network
        size = network.node_count, network.tie_count
        return cls(
            but_weights(offer), offer.sentence, _leaves_out(network), *size, *_thumbnail(network)
        )


@dataclass(frozen=True)
class Question:
    text: str
    offers: list[StoredOffer]

    @classmethod
    def of(cls, error: LargesseError) -> "Question | None":
        if isinstance(error, AmbiguousError) and error.offers:
            return cls(str(error), [StoredOffer.of(offer) for offer in error.offers])
        return None


@dataclass(frozen=True)
class Findings:
    preview: Preview = field(default_factory=Preview)
    question: Question | None = None

    @classmethod
    def of(cls, run: Run) -> "Findings":
        output = run.output()
        facts = dict(output.facts) if output else {}
        if question := facts.pop("question", None):
            offers = [StoredOffer(**offer) for offer in question["offers"]]
            question = Question(question["text"], offers)
        return cls(Preview(**facts), question)

    def archive(self) -> ArrayArchive:
        asked = {"question": asdict(self.question)} if self.question else {}
        return ArrayArchive(asdict(self.preview) | asked)


def _leaves_out(network: Network) -> str | None:
    return " ".join(of_kind(network.notes, "caution")) or None


def but_weights(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name != "weighted"}


def _thumbnail(network: Network) -> tuple[list[list[float]], list[list[int]]]:
    # Around its largest hub, any large network would look like a star.
    typical = int(np.argsort(network.degrees, kind="stable")[network.node_count // 2])
    every_edge = np.arange(len(network.gifts))
    scene = choose_scene(network, every_edge, _MOST_THUMBNAIL_TIES, typical)
    ends = np.column_stack([network.ties.sources[scene.ties], network.ties.targets[scene.ties]])
    points = layout_of(scene.skeleton).round(2)
    return points.tolist(), np.searchsorted(scene.nodes, ends).tolist()
