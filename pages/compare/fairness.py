"""The best C* under a cap on what anyone receives."""

from components.cards import aside
from components.controls import Choice
from components.experiment import Experiment, Finding, Result
from components.plots.figures import axis, figure, line
from components.plots.ratio_scale import RatioScale, ratio_text
from components.snippets import script
from compute.allocation import ALLOCATIONS
from compute.wording import counted

RECIPIENTS = Choice(
    "fairness-recipients", "Recipients", {"single": "One each", "multiple": "Several"}
)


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
        "Most gifts that anyone may receive", span=ends, dtick=1 if facts["most"] < 12 else None
    )
    sentence = (
        f"In the optimum of {ratio_text(facts['free'])}, “{facts['favorite']}” receives "
        f"{counted(facts['most'], 'gift')}."
    )
    if possible and caps[0] < facts["most"]:
        sentence += f" The tightest cap that can be met is {caps[0]:,}; the best is then "
        sentence += f"{ratio_text(values[0])}."
    elif result.finished:
        sentence += " No tighter cap can be met."
    if facts["free"] <= 0:
        sentence = "Nothing here: with or without a cap, no benefit favors cooperation."
    code = script(
        result.dataset,
        f"for cap in {caps}:",
        "    fair = compute.Constraints(max_received=cap)",
        f"    best = compute.solve(network, {result.params['recipients']!r}, constraints=fair)",
        "    print(cap, best.critical_ratio)",
    )
    advice = aside("To see the donations under a cap, set it under Limits on the Optimize page.")
    shown = figure([free, capped | {"mode": "lines+markers"}], x, scale.axis())
    return Finding(sentence, [shown], code, advice)


EXPERIMENT = Experiment(
    "fairness",
    "What does fairness cost?",
    [
        "The optimum tends to shower a few hubs with gifts. Cap what anyone may receive, and this "
        "is the exact best that remains."
    ],
    ["The best C* against the cap on gifts received"],
    _present,
    {"recipients": RECIPIENTS},
)
