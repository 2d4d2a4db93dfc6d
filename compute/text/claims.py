"""What may be claimed of a result. The dashboard, the command and the library all ask here."""

from collections.abc import Sequence

from largesse.compute.optimization.optimum import Optimum
from largesse.compute.scoring.allocation import ALLOCATIONS, CARRIED
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.wording import joined
from largesse.compute.text.verdicts import (
    format_ratio,
    format_ratios,
    gap_sentence,
    unfavored_sentence,
)

BEYOND_LIMITS = "The other allocations need not be within the limits."
# Their donors choose no recipients, so the optimum is no measure of them.
UNMEASURED = ("everyone", "averaged", "split")
_MOST_TIED_NAMES = 3
_ORIGINS = {
    "custom": "are your own",
    "constrained": "were found earlier, under limits",
} | {name: f"were found under {rule} updating" for rule, name in CARRIED.items()}

# An allocation's title and its threshold.
Ranked = Sequence[tuple[str, Threshold]]


def standing(name: str, threshold: Threshold, optimum: Optimum | None, chosen_for: str = "") -> str:
    """How the allocation of kind `name` stands against `optimum`; empty if that says nothing."""
    if optimum is None or name in UNMEASURED:
        return ""
    conditions, best = optimum.conditions, optimum.threshold
    gap = against_optimum(threshold, optimum)
    if name == "robust":
        return f"{robust_choice(chosen_for)} {gap}"
    is_sought = ALLOCATIONS[name].whole or (name == "constrained" and conditions.constraints)
    if is_sought or not optimum.certified:
        return gap
    origin = f"These donations {_ORIGINS[name]}."
    if best.verdict != "favored" or (name == CARRIED.get(best.update) and threshold.ties(best)):
        return f"{origin} {gap}"
    return f"{origin} The certified optimum {conditions} is {format_ratio(best)}."


def robust_choice(chosen_for: str) -> str:
    rules = chosen_for or "several update rules, which were not recorded"
    return f"These donations were chosen for the highest worst B/C under {rules}."


def against_optimum(threshold: Threshold, optimum: Optimum) -> str:
    conditions, best = optimum.conditions, optimum.threshold
    if optimum.certified:
        return gap_sentence(threshold, best, conditions)
    if not best.estimated:
        return f"The best found {conditions} is {format_ratio(best)}; rounding left it unproved."
    if best.finding == "spite":
        return f"By our estimate, no donations favor cooperation {conditions}."
    if threshold.ties(best) or not best.is_sign_known:
        which = "These are" if threshold.ties(best) else "The sign is unknown even for"
        return f"{which} the best donations that the estimate finds {conditions}."
    doubt = ", too close to tell from these" if threshold.may_tie(best) else ""
    return f"The best that the estimate finds {conditions} is {format_ratio(best)}{doubt}."


def price_of_limits(limited: Threshold, free: Threshold) -> str:
    if limited.ties(free):
        return "The limits cost nothing." if not free.estimated else "The limits change nothing."
    return f"Without the limits: {format_ratios([free, limited])[0]}."


def ranking_sentence(entries: Ranked) -> str:
    """Who leads and who trails. Ties are ties, and only what favors cooperation can lead."""
    ranked = sorted(entries, key=lambda entry: -entry[1].efficiency)
    thresholds = [threshold for _, threshold in ranked]
    ratios, best, worst = format_ratios(thresholds), thresholds[0], thresholds[-1]
    opening = "These are estimates. " if best.estimated else ""
    unfavored = unfavored_sentence([each.finding for each in thresholds], "allocations")
    if best.finding != "favored":
        none = "is known to favor" if "unknown" in unfavored else "favors"
        return f"{opening}None of these {none} cooperation at any benefit. {unfavored}"
    tie = "are too close to call" if best.estimated else "tie"
    if best.may_tie(worst):
        return f"{opening}All {len(ranked)} allocations {tie}, with a C* of {ratios[0]}."
    first = _tied(ranked, best, "leads", f"{tie} for the lead")
    last = _tied(ranked, worst, "comes last", f"{tie} for last")
    return f"{opening}{first} with a C* of {ratios[0]}. {unfavored or f'{last} with {ratios[-1]}.'}"


def _tied(entries: Ranked, level: Threshold, alone: str, together: str) -> str:
    titles = [f"“{title}”" for title, threshold in entries if threshold.may_tie(level)]
    if len(titles) > _MOST_TIED_NAMES:
        return f"{len(titles)} of the {len(entries)} allocations {together}"
    return f"{joined(titles)} {alone if len(titles) == 1 else together}"
