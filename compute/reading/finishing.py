"""From a reader's pairs to a `Network`: weights on or off, and the notes that all formats share."""

import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np

from compute.cleaning import build_network
from compute.network import Network
from compute.reading.attempt import PREVIEW_ROWS, Attempt, quoted
from compute.reading.ties import Ties
from compute.wording import counted


def show_ties(ties: Ties, attempt: Attempt) -> None:
    """Preview the first ties of a format that has no rows of its own to show."""

    def rows() -> Iterator[list[str]]:
        for pair in range(min(len(ties.sources), PREVIEW_ROWS)):
            weight = [] if ties.values is None else [f"{ties.values[pair]:g}"]
            yield [ties.labels[ties.sources[pair]], ties.labels[ties.targets[pair]], *weight]

    attempt.show_rows(rows(), ["Source", "Target", "Weight"][: 2 if ties.values is None else 3])


def to_network(ties: Ties, name: str, attempt: Attempt) -> Network:
    sources, targets, weights = ties.sources, ties.targets, ties.values
    if ties.directed:
        attempt.note("The file's ties have directions, which were dropped.")
    if weights is not None and not attempt.options.weighted:
        if absent := int(np.count_nonzero(weights == 0)):
            attempt.note(f"Took {counted(absent, 'pair')} of weight 0 as no tie.")
        if negative := int(np.count_nonzero(weights < 0)):
            attempt.note(f"Kept {counted(negative, 'pair')} of negative weight as tied.")
        sources, targets, weights = sources[weights != 0], targets[weights != 0], None
    elif weights is None and attempt.options.weighted:
        if _has_repeats(ties):
            attempt.note("The file has no weights, so a tie weighs as often as it is listed.")
            weights = np.ones(len(sources))
        else:
            attempt.note("The file has no weights, so every tie weighs the same.")
    _note_lookalikes(ties.labels, attempt)
    return build_network(ties.labels, sources, targets, weights, name=name, notes=attempt.notes)


def _has_repeats(ties: Ties) -> bool:
    low = np.minimum(ties.sources, ties.targets).astype(np.int64)
    pairs = np.sort(low * len(ties.labels) + np.maximum(ties.sources, ties.targets))
    return bool((pairs[1:] == pairs[:-1]).any())


def _note_lookalikes(labels: Sequence[str], attempt: Attempt) -> None:
    seen: dict[str, str] = {}
    alike = []
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split())
        plain = plain.replace("’", "'").removesuffix(".")
        if (first := seen.setdefault(plain, label)) != label:
            alike.append((first, label))
    if alike:
        more = f" (and {counted(len(alike) - 1, 'more such pair')})" if len(alike) > 1 else ""
        attempt.note(
            f"Kept {quoted(alike[0][0])} and {quoted(alike[0][1])} apart, "
            f"though they differ only in case, spacing or punctuation{more}."
        )
