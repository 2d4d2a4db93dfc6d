"""The best C* under a cap on what anyone receives."""

from largesse.components.cards import aside
from largesse.components.controls import Choice
from largesse.components.experiment import Experiment, Finding, Result
from largesse.compute.optimization.conditions import RECIPIENT_WORDS, Conditions
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import script
from largesse.compute.support.wording import counted
from largesse.compute.text.verdicts import UNFAVORED
from largesse.pages.compare.common import estimate_caveat
from largesse.plots.figures import axis, figure, line
from largesse.plots.ratio_scale import RatioScale, ratio_texts

RECIPIENTS = Choice(
    "fairness-recipients", "Recipients", {"single": "One each", "multiple": "Several"}
)


def _sentence(result: Result, possible: list[tuple[int, float]]) -> str:
    facts, rule = result.facts, result.dataset.network.update_rule
    conditions = Conditions(result.params["recipients"], update=rule.name)
    if facts["free"] <= 0:
        best = Threshold.of_efficiency(facts["free"])
        return (
            f"No cap has a price here. Even in the optimum {conditions}, {UNFAVORED[best.verdict]}."
        )
    cap, capped = possible[0] if possible else (facts["most"], facts["free"])
    free, limited = ratio_texts(facts["free"], capped, estimated=facts.get("estimated", False))
    opening = (
        f"An optimum with {RECIPIENT_WORDS[conditions.recipients]} has a C* of {free}, and gives "
        f"one node {counted(facts['most'], 'donation')}."
    )
    # On a large network only some caps are tried.
    is_tightest = cap == 1 or cap - 1 in facts["caps"]
    if cap == facts["most"]:
        return opening + (" No tighter cap can be met." if result.finished and is_tightest else "")
    which = "The tightest cap that can be met" if is_tightest else "The tightest cap found to work"
    outcome = (
        "it costs nothing"
        if free == limited and not facts.get("estimated")
        else f"the best is then {limited}"
    )
    return f"{opening} {which} is {cap:,}; {outcome}."


def _present(result: Result) -> Finding:
    facts = result.facts
    pairs = sorted(zip(facts["caps"], facts["best"], strict=True))
    possible = [(cap, best) for cap, best in pairs if best is not None]
    caps, values = [cap for cap, _ in possible], [best for _, best in possible]
    scale, ends = RatioScale.of(values, [facts["free"]]), (0.5, facts["most"] + 0.5)
    capped = line("With the cap", caps, scale.heights(values), ALLOCATIONS["constrained"].color)
    free = line(
        "Without a cap",
        ends,
        scale.heights([facts["free"]] * 2),
        ALLOCATIONS["optimal"].color,
        dash="dash",
    )
    x = axis(
        "Most donations that anyone may receive", span=ends, dtick=1 if facts["most"] < 12 else None
    )
    sentence = _sentence(result, possible) + estimate_caveat(result)
    code = script(
        result.dataset,
        f"for cap in {caps}:",
        "    fair = largesse.Constraints(max_received=cap)",
        f"    best = largesse.solve(network, {result.params['recipients']!r}, constraints=fair)",
        "    print(cap, best.critical_ratio)",
    )
    advice = aside("To see the donations under a cap, set it under Limits on the Optimize page.")
    shown = figure([free, capped | {"mode": "lines+markers"}], x, scale.axis())
    return Finding(sentence, [shown], code, advice)


EXPERIMENT = Experiment(
    "fairness",
    "What does fairness cost?",
    [
        "An optimum can shower a few hubs with donations. Cap what anyone may receive, and this "
        "is the best that remains."
    ],
    ["The best C* against the cap on donations received"],
    _present,
    {"recipients": RECIPIENTS},
)
