"""Thresholds in plain words."""

import math
from collections.abc import Sequence

from largesse.compute.optimization.conditions import Conditions
from largesse.compute.population.network import Network
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.wording import format_number as format_number
from largesse.compute.support.wording import joined

# What each verdict but the usual one means, to follow "with these donations".
UNFAVORED = {
    "spite": "only spite can spread",
    "never": "the benefit has no effect",
    "unknown": "the sign is unknown",
}

_MOST_PLACES = 9
_TAKES = "it would take "


def format_ratio(threshold: Threshold, places: int = 2) -> str:
    """C* for a table or a label: a number, and the verdict unless it is the usual one."""
    if not threshold.is_sign_known:
        return "sign unknown"
    if threshold.verdict == "never":
        return "≈ never" if threshold.estimated else "never"
    number = ("≈ " if threshold.estimated else "") + _number(threshold, places)
    return number if threshold.verdict == "favored" else f"spite ({number})"


def _number(threshold: Threshold, places: int = 2) -> str:
    """With the places of its interval, outside which it could otherwise seem to lie."""
    if threshold.interval and threshold.is_sign_known:
        places = max(places, _places_for(threshold.interval))
    return format_number(threshold.critical_ratio, places)


def _places_for(ends: Sequence[float]) -> int:
    return min(max(-math.floor(math.log10((ends[1] - ends[0]) / 3 or 1)), 2), _MOST_PLACES)


def format_ratios(thresholds: Sequence[Threshold]) -> list[str]:
    """Like `format_ratio`, with as many places as it takes for only ties to look alike.

    >>> format_ratios([Threshold(ratio, 1, 9) for ratio in (2.6651, 2.6667, 2.6667, 3)])
    ['2.665', '2.667', '2.667', '3.00']
    """

    def told_apart(one: Threshold) -> str:
        others = [other for other in thresholds if not (one.estimated or one.ties(other))]
        for places in range(2, _MOST_PLACES):
            text = format_ratio(one, places)
            if all(format_ratio(other, places) != text for other in others):
                return text
        return format_ratio(one, _MOST_PLACES)

    return list(map(told_apart, thresholds))


def format_interval(threshold: Threshold) -> str:
    """Rounded outward. It is of C*, or of B/C where C* could have either sign.

    >>> format_interval(Threshold(2.413, 1, 9, True, (1 / 2.4212, 1 / 2.4049)))
    '2.404 to 2.422'
    """
    ends = threshold.interval if threshold.is_sign_known else threshold.bounds
    if ends is None:
        return ""
    (low, high), places = ends, _places_for(ends)
    rounded = math.floor(low * 10**places), math.ceil(high * 10**places)
    text = " to ".join(f"{end / 10**places:z,.{places}f}" for end in rounded).replace("-", "−")
    return text if threshold.is_sign_known else f"B/C from {text}"


def format_with_interval(threshold: Threshold) -> str:
    interval = format_interval(threshold)
    return format_ratio(threshold) + (f" (95%: {interval})" if interval else "")


def format_degree_threshold(network: Network, places: int = 1) -> str:
    """N/4ξ, which looks like a whole number only if it is one, since degrees are held to it."""
    threshold = network.degree_threshold
    while round(threshold, places) % 1 == 0 and threshold % 1:
        places += 1
    return f"{threshold:,.{places}f}"


def verdict_sentence(threshold: Threshold) -> str:
    ratio = _number(threshold)
    interval = f" (95% interval: {format_interval(threshold)})" if threshold.bounds else ""
    if not threshold.is_sign_known:
        return (
            "By our estimate the sign is unknown: it cannot tell whether any benefit favors "
            f"cooperation{interval}."
        )
    if threshold.verdict == "favored":
        about = "an estimated " if threshold.estimated else ""
        return (
            f"Cooperation is favored once the benefit is over {about}{ratio} times the "
            f"cost{interval}."
        )
    opening = "By our estimate, no" if threshold.estimated else "No"
    if threshold.verdict == "spite":
        return (
            f"{opening} benefit makes cooperation favored with these donations: they help the "
            f"donors' rivals most. Only spite (paying to harm) can spread, as C* is "
            f"{ratio}{interval}."
        )
    if not threshold.cost:
        return (
            f"{opening} benefit makes cooperation favored with these donations: neither their "
            "cost nor their benefit changes its chance of spreading."
        )
    return (
        f"{opening} benefit makes cooperation favored with these donations: they help the "
        "donors' rivals exactly as much as their allies, so C* is infinite."
    )


def answer(
    threshold: Threshold,
    everyone: Threshold,
    noun: str = "neighbor",
    at_random: Threshold | None = None,
) -> str:
    """The verdict, set against giving to all and the expectation of giving to one `at_random`.

    `noun` is what a possible recipient is called.
    """
    opening = f"{verdict_sentence(threshold)} If everyone gave to all {noun}s"
    first = _outcome(everyone, threshold)
    if at_random is None:
        return f"{opening} {first}."
    second = _outcome(at_random, threshold)
    if first == second:
        return f"{opening} {first}; to one at random, likewise on average."
    if first.startswith(_TAKES):
        second = second.removeprefix(_TAKES)
    return f"{opening} {first}; to one at random, on average {second}."


def _outcome(other: Threshold, found: Threshold) -> str:
    if not other.is_sign_known:
        return "the sign would be unknown"
    if found.may_tie(other):
        return "C* might be the same" if other.estimated else "C* would be exactly the same"
    if other.verdict == "favored":
        about = "about " if other.estimated else ""
        return f"{_TAKES}{about}{format_number(other.critical_ratio)}"
    if other.verdict == "spite":
        return "only spite could spread"
    return "the benefit would have no effect"


def unfavored_sentence(verdicts: Sequence[str], subject: str) -> str:
    """Spite and never, counted apart.

    >>> unfavored_sentence(["favored", "spite", "never", "spite"], "allocations")
    'Of the 4 allocations, only spite can spread with 2 and the benefit has no effect with 1.'
    """
    counts = {verdict: verdicts.count(verdict) for verdict in UNFAVORED}
    for verdict, count in counts.items():
        if count == len(verdicts):
            return f"With all {count:,} {subject}, {UNFAVORED[verdict]}."
    parts = [f"{UNFAVORED[verdict]} with {count:,}" for verdict, count in counts.items() if count]
    return f"Of the {len(verdicts):,} {subject}, {joined(parts)}." if parts else ""


def gap_sentence(found: Threshold, best: Threshold, conditions: Conditions | None = None) -> str:
    """How a result stands against `best`, the certified optimum under `conditions`."""
    where = f" {conditions}" if conditions else ""
    if best.verdict != "favored":
        return (
            f"It is certified that no donations favor cooperation{where}. {_nearest(found, best)}"
        )
    if found.ties(best):
        return f"This is the certified optimum{where}."
    ratio = format_ratios([best, found])[0]
    if found.verdict != "favored":
        return f"The certified optimum{where} does favor cooperation, at a C* of {ratio}."
    if found.efficiency > best.efficiency:
        return f"The certified optimum{where} is {ratio}; these donations break those conditions."
    excess = 100 * (best.efficiency / found.efficiency - 1)
    share = f"{excess:,.2f}%" if excess >= 0.01 else "less than 0.01%"
    return f"This is {share} above {ratio}, the certified optimum{where}."


def _nearest(found: Threshold, best: Threshold) -> str:
    if best.verdict == "never":
        return "At best the benefit has no effect."
    if found.ties(best):
        return "These come closest: B/C is at its highest, but below 0."
    return f"The closest, with the highest B/C, is {format_ratios([best, found])[0]}."
