"""Signs that a list of ties was cut short, in formats that do not mark their end."""

from collections.abc import Sequence

import numpy as np

from largesse.compute.support.deferred import special
from largesse.compute.support.types import Floats, Ints

_FEWEST_ROWS = 5
# The log of a likelihood ratio: two lone nodes at the end of a class of 24 just reach it.
_SURPRISE = 6.5


def doubt(sign: str) -> list[str]:
    return [f"The file may be cut short: {sign}."]


def last_line_notes(text: str, widths: Sequence[int]) -> list[str]:
    """`widths` counts the entries in each row, where the rows run to the end of `text`."""
    if text.endswith("\n") or len(widths) <= _FEWEST_ROWS or widths[-1] >= min(widths[:-1]):
        return []
    return doubt("its last line stops before the others do")


def coverage_notes(sources: Ints, targets: Ints, sizes: Sequence[int]) -> list[str]:
    """For ties between numbered nodes. `sizes` counts the nodes of each kind, in their order."""
    lone = np.ones(sum(sizes), bool)
    lone[sources] = lone[targets] = False
    in_order = len(sizes) == 1 and len(sources) and (np.diff(sources) >= 0).all()
    unlisted = len(lone) - 1 - int(sources[-1]) if in_order else 0
    kind = "nodes" if len(sizes) == 1 else "nodes of one kind"
    for block in np.split(lone, np.cumsum(sizes)[:-1]):
        if tail := _lonely_tail(block, unlisted):
            count = int(block[-tail:].sum())
            share = "" if count == tail else f"{count:,} of "
            return doubt(f"{share}its last {tail:,} {kind} have no ties")
    if unlisted and _stops_answering(sources, targets, len(lone)):
        return doubt("it lists ties from both ends, but its last nodes list none")
    return []


def _lonely_tail(lone: np.ndarray, unlisted: int) -> int:
    """How many of the last nodes lack ties far more often than the others; 0 if none do.

    Less of a difference will do for the `unlisted` nodes, which come after the last row's.
    """
    if lone.sum() < 2 or lone.all():
        return 0
    tails = np.arange(1, len(lone))
    heads = len(lone) - tails
    late = np.cumsum(lone[::-1])[:-1]
    early = lone.sum() - late
    gain = _fit(late, tails) + _fit(early, heads) - _fit(lone.sum(), len(lone))
    times = np.where(tails == unlisted, 2, 10)
    gain[(late < 2) | ((late < tails) & (late / tails < times * early / heads))] = 0
    return int(tails[gain.argmax()]) if gain.max() > _SURPRISE else 0


def _fit(hits: Ints | np.integer, trials: Ints | int) -> Floats:
    return special.xlogy(hits, hits / trials) + special.xlogy(trials - hits, 1 - hits / trials)


def _stops_answering(sources: Ints, targets: Ints, size: int) -> bool:
    """Whether each tie is listed from both ends up to the last row, in rows that go in order."""
    if targets.max() <= sources[-1]:
        return False
    done = (sources < sources[-1]) & (targets < sources[-1]) & (sources != targets)
    one, other = sources[done], targets[done]
    mirrored = np.array_equal(np.sort(one * size + other), np.sort(other * size + one))
    return mirrored and len(one) >= 2 * _FEWEST_ROWS
