"""From one recipient each to all (Fig. 6e-f), with the exact floor under every order."""

from dataclasses import asdict

import numpy as np

from largesse.compute.experiments import tradeoffs
from largesse.compute.experiments.paths import bounds_along_paths, paths_to_all
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.text.verdicts import UNFAVORED
from largesse.plots.figures import axis, figure, line
from largesse.plots.palette import ORDERED_COLORS, translucent
from largesse.plots.ratio_scale import RatioScale, ratio_texts
from largesse.questions.finding import Finding
from largesse.questions.phrases import estimate_caveat, gap_remarks, ratio_columns
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import SCALE, SEED

_CURVES = {
    "paper": ("The paper's order", ORDERED_COLORS[0], "solid"),
    "reverse": ("Its reverse", ORDERED_COLORS[2], "dash"),
    "floor": ("Best possible", ALLOCATIONS["optimal"].color, "solid"),
}
_RULE_OF_THUMB = (
    "The paper's order starts from the degree rule and follows it. For this population that is "
    "only a rule of thumb."
)


class Paths(Question):
    name, title = "paths", "More donations"
    asks = "Do more donations help?"
    introduction = (
        "Start with one donation each and add one at a time until every possible one is made. "
        "The order matters. No order can beat the best for each total.",
    )
    stage = "Finding the best for each total"
    settings = {"seed": SEED}
    views = {"scale": SCALE}
    plots = {"paths": "C* against the total number of donations"}

    def effort(self) -> Effort:
        return Effort(5e-4 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        network, coefficients = self.network, self.host.solved().coefficients
        facts = asdict(paths_to_all(network, coefficients, seed=self.chosen["seed"]))
        facts |= {"estimated": coefficients.estimated, "floor": [[], []]}
        yield 0.0, facts
        if coefficients.estimated:
            facts = facts | {"bounds": bounds_along_paths(network, coefficients)}
        for done, *floor in tradeoffs.best_by_total(network, coefficients):
            yield done, facts | {"floor": floor}

    def finding(self, facts: Facts, finished: bool) -> Finding:
        curves, bounds = _curves(facts), facts.get("bounds", {})
        scale = RatioScale.of(*(values for _, values in curves.values()), view=self.chosen["scale"])
        faint = translucent(ALLOCATIONS["random"].color, 0.45)
        traces = [
            line(f"Random order {number}", facts["totals"], scale.heights(order), faint, width=1)
            | ({"name": "Random orders"} if number == 1 else {"showlegend": False})
            for number, order in enumerate(facts["random"], 1)
        ]
        for name, (totals, values) in curves.items():
            title, color, dash = _CURVES[name]
            bands = scale.bands(f"{title}, 95% interval", bounds.get(name, ()), color)
            traces += [band | {"showlegend": False} for band in bands]
            traces.append(line(title, totals, scale.heights(values), color, dash=dash))
        remarks = gap_remarks(scale) + (["Bands are 95% intervals."] if bounds else [])
        return Finding(
            _sentence(facts, finished) + estimate_caveat(self.host, facts),
            {"paths": figure(traces, axis("Donations in all"), scale.axis())},
            remarks=remarks + ([] if self.network.is_simple else [_RULE_OF_THUMB]),
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        curves = _curves(facts).items()
        rows: Columns = {
            "order": [_CURVES[name][0] for name, (totals, _) in curves for _ in totals],
            "donations": [total for _, (totals, _) in curves for total in totals],
        }
        return {"rows": rows | ratio_columns([x for _, (_, values) in curves for x in values])}


def _curves(facts: Facts) -> dict[str, tuple[list[int], list[float]]]:
    curves = {name: (facts["totals"], facts[name]) for name in ("paper", "reverse")}
    return curves | ({"floor": tuple(facts["floor"])} if facts["floor"][0] else {})


def _sentence(facts: Facts, finished: bool) -> str:
    totals, paper, (floor_totals, floor) = facts["totals"], facts["paper"], facts["floor"]
    best = Threshold.of_efficiency(max(paper + floor))
    if best.verdict != "favored":
        # Only the whole floor speaks for every allocation.
        where = "Whatever the number of donations" if floor and finished else "In the paper's order"
        hedge = ", by our estimate" if facts["estimated"] else ""
        return f"{where}, no benefit favors cooperation{hedge}: at best {UNFAVORED[best.verdict]}."
    marks = (paper[0], paper[-1], max(paper), max(floor or paper))
    first, last, lowest, possible = ratio_texts(*marks, estimated=facts["estimated"])
    if Threshold.of_efficiency(min(paper)).ties(best):
        return (
            f"The number of donations makes no difference: in the paper's order C* stays {first}."
        )
    sentence = (
        f"In the paper's order C* goes from {first} with one donation each to {last} with all "
        f"{totals[-1]:,}."
    )
    if max(paper) > 0:
        sentence += f" Its best on the way is {lowest}, at {totals[np.argmax(paper)]:,} donations."
    if floor and finished:
        sentence += f" The best possible is {possible}, at {floor_totals[np.argmax(floor)]:,}."
    return sentence
