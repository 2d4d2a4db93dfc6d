"""The best C* under a cap on what anyone receives."""

from largesse.compute.experiments.tradeoffs import thresholds_by_cap
from largesse.compute.exports.tables import Columns
from largesse.compute.optimization.conditions import RECIPIENT_WORDS, Conditions
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.wording import counted
from largesse.compute.text.verdicts import UNFAVORED
from largesse.plots.figures import axis, figure, line
from largesse.plots.ratio_scale import RatioScale, ratio_texts
from largesse.questions.finding import Finding
from largesse.questions.phrases import estimate_caveat, ratio_columns
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import RECIPIENTS

_ADVICE = "To see the donations under a cap, set it as a limit and optimize."


class Fairness(Question):
    name, title = "fairness", "Fairness"
    asks = "What does fairness cost?"
    introduction = (
        "An optimum can shower a few hubs with donations. Cap what anyone may receive, and this "
        "is the best that remains.",
    )
    stage = "Optimizing under each cap"
    settings = {"recipients": RECIPIENTS}
    plots = {"caps": "The best C* against the cap on donations received"}

    def effort(self) -> Effort:
        return Effort(1e-3 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        solved, recipients = self.host.solved(), self.chosen["recipients"]
        free = solved.optimum(recipients)
        facts = {"free": free.threshold.efficiency, "most": int(free.allocation.received.max())}
        facts["estimated"] = solved.coefficients.estimated
        for done, caps, found in thresholds_by_cap(self.network, solved.coefficients, recipients):
            best = [each.efficiency if each else None for each in found]
            pairs = zip(caps, found, strict=True)
            bounds = [[cap, *each.bounds] for cap, each in pairs if each and each.bounds]
            yield done, facts | {"caps": caps, "best": best, "bounds": bounds}

    def finding(self, facts: Facts, finished: bool) -> Finding:
        pairs = zip(facts["caps"], facts["best"], strict=True)
        possible = [(cap, best) for cap, best in pairs if best is not None]
        caps, values = [cap for cap, _ in possible], [best for _, best in possible]
        bounds, color = facts.get("bounds", []), ALLOCATIONS["constrained"].color
        scale = RatioScale.of(values, [facts["free"]], [each[1:] for each in bounds])
        ends, level = (0.5, facts["most"] + 0.5), scale.heights([facts["free"]] * 2)
        traces = [
            line("Without a cap", ends, level, ALLOCATIONS["optimal"].color, dash="dash"),
            line("With the cap", caps, scale.heights(values), color) | {"mode": "lines+markers"},
            *scale.bands("95% interval", bounds, color),
        ]
        step = 1 if facts["most"] < 12 else None
        x = axis("Most donations that anyone may receive", span=ends, dtick=step)
        sentence = self._sentence(facts, possible, finished) + estimate_caveat(self.host, facts)
        return Finding(sentence, {"caps": figure(traces, x, scale.axis())}, remarks=[_ADVICE])

    def _sentence(self, facts: Facts, possible: list[tuple[int, float]], finished: bool) -> str:
        conditions = Conditions(self.chosen["recipients"], update=self.network.update_rule.name)
        if facts["free"] <= 0:
            verdict = UNFAVORED[Threshold.of_efficiency(facts["free"]).verdict]
            return f"No cap has a price here. Even in the optimum {conditions}, {verdict}."
        cap, capped = possible[0] if possible else (facts["most"], facts["free"])
        free, limited = ratio_texts(facts["free"], capped, estimated=facts.get("estimated", False))
        opening = (
            f"An optimum with {RECIPIENT_WORDS[conditions.recipients]} has a C* of {free}, and "
            f"gives one node {counted(facts['most'], 'donation')}."
        )
        # On a large network only some caps are tried.
        is_tightest = cap == 1 or cap - 1 in facts["caps"]
        if cap == facts["most"]:
            return opening + (" No tighter cap can be met." if finished and is_tightest else "")
        which = "that can be met" if is_tightest else "found to work"
        is_free = free == limited and not facts.get("estimated")
        outcome = "it costs nothing" if is_free else f"the best is then {limited}"
        return f"{opening} The tightest cap {which} is {cap:,}; {outcome}."

    def data(self, facts: Facts) -> dict[str, Columns]:
        possible = [best is not None for best in facts["best"]]
        return {"rows": {"cap": facts["caps"], "possible": possible} | ratio_columns(facts["best"])}
