"""What may be claimed when update rules are compared."""

from collections.abc import Mapping, Sequence

from largesse.compute.optimization.conditions import RECIPIENT_WORDS
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.scoring.threshold import CLOSED_GAP, Threshold
from largesse.compute.support.wording import joined
from largesse.compute.text.verdicts import UNFAVORED, format_ratio, format_ratios

# By update rule.
Thresholds = Mapping[str, Threshold]


def survival_sentence(rule: str, scores: Mapping[str, Thresholds]) -> str:
    """How the optimum of `rule` does under the others. `scores[a][b]` is that of a under b."""
    own, best = scores[rule], {name: row[name] for name, row in scores.items()}
    others = [name for name in own if name != rule]
    opening = f"The {rule} optimum"
    if own[rule].estimated:
        opening = f"By our estimate, the {rule} optimum"
    if own[rule].finding != "favored":
        fails = "does not favor" if own[rule].is_sign_known else "is not known to favor"
        return f"{opening} {fails} cooperation even under its own rule."
    if failures := _failures({name: own[name] for name in others}):
        return (
            f"{opening} has a C* of {format_ratio(own[rule])}, but with its donations {failures}."
        )
    behind = [name for name in others if not own[name].may_tie(best[name])]
    if not behind:
        same = "cannot be told from the optimum" if own[rule].estimated else "is also an optimum"
        return f"{opening} {same} under {joined(others)}."
    furthest = max(behind, key=lambda name: best[name].efficiency / own[name].efficiency)
    reached, possible = format_ratios([own[furthest], best[furthest]])
    where = f". It is furthest from the best under {furthest}" if len(others) > 1 else ""
    return (
        f"{opening} also favors cooperation under {joined(others)}{where}, with a C* of {reached} "
        f"where the best is {possible}."
    )


def robust_purpose(rules: Sequence[str], constraints: Constraints) -> str:
    """To follow "chosen for"."""
    return f"{joined(rules)} updating, {_conditions(constraints)}"


def robust_sentence(
    thresholds: Thresholds, bound: float, gap: float, constraints: Constraints
) -> str:
    worst = min(thresholds.values(), key=lambda threshold: threshold.efficiency)
    rivals = f"under weak selection no allocation {_conditions(constraints)}"
    where = joined([name for name, each in thresholds.items() if each.ties(worst)])
    every = "both rules" if len(thresholds) == 2 else f"all {len(thresholds)} rules"
    found = (
        f"The robust allocation favors cooperation under {every} once b/c is "
        f"over {format_ratio(worst)}, its C* under {where}."
    )
    if failures := _failures(thresholds):
        found = f"With the robust allocation, {failures}."
    if worst.estimated:
        return f"{found} It is the best that the estimate finds, {_conditions(constraints)}."
    if gap > CLOSED_GAP:
        return (
            f"{found} The search stopped early: {rivals} has a lowest B/C above {_signed(bound)}, "
            f"and this one's is {_signed(worst.efficiency)}, a gap of {gap:.2g}."
        )
    if failures:
        return f"{found} It is certified that {rivals} favors cooperation under {every}."
    return f"{found} It is certified that {rivals} does better under its worst rule."


def _conditions(constraints: Constraints) -> str:
    limits = str(constraints or "no limits").split(", ")
    return f"with {joined([RECIPIENT_WORDS['single'], *limits])}"


def _failures(thresholds: Thresholds) -> str:
    rules = {
        words: [name for name, each in thresholds.items() if each.finding == finding]
        for finding, words in UNFAVORED.items()
    }
    return ", and ".join(
        f"{words} under {joined(names)}" for words, names in rules.items() if names
    )


def _signed(value: float) -> str:
    return f"{value:.7g}".replace("-", "−")
