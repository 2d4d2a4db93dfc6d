"""Each node as the first cooperator: its own C*, and its chance of taking over."""

from dataclasses import replace
from typing import Any

import numpy as np

from largesse.compute.exports.tables import Columns
from largesse.compute.improving.starts import start_terms
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import NEGLIGIBLE_BENEFIT, TIED, efficiency
from largesse.compute.simulation.parameters import BENEFIT, DELTA
from largesse.compute.support.wording import counted, shortened
from largesse.compute.text.explanations import tied_donors
from largesse.plots.figures import axis, figure, markers
from largesse.plots.ratio_scale import RatioScale, ratio_column, ratio_texts
from largesse.questions.finding import Drawn, Finding, Marking, Table
from largesse.questions.improvements.improvement import MOST_SHOWN, SHARED, Improvement
from largesse.questions.phrases import ratio_columns, ratios_of
from largesse.questions.question import Facts, Reports
from largesse.questions.settings import Amount


class First(Improvement):
    name, title = "first", "First cooperator"
    asks = "Who should start?"
    introduction = ("Give each node's own C*, and its chance of taking over if it starts.",)
    settings = {
        "benefit": Amount(
            replace(BENEFIT, label="Benefit b"),
            optional=True,
            term="b",
            help="For the chances. By default twice C*.",
        ),
        "delta": Amount(
            replace(DELTA, label="Selection δ"),
            term="δ",
            help="The selection strength, for the chances.",
        ),
        **SHARED,
    }
    plots = {"starts": "Each start's own C* against its degree"}

    @property
    def solves(self) -> float:
        return 3

    def compute(self) -> Reports:
        terms = start_terms(self.before.allocation, self.host.progress)
        benefit, level = self.chosen["benefit"], self.before.threshold.efficiency
        if benefit is None:
            benefit = float(f"{2 / level:.2g}") if level > 0 else BENEFIT.default
        chances = terms.chances(benefit, self.chosen["delta"])
        is_possible = bool(((chances >= 0) & (chances <= 1)).all())
        own = {
            "benefit": benefit,
            "levels": list(map(efficiency, terms.benefit.tolist(), terms.cost.tolist())),
            "tied": tied_donors(self.before.allocation, self.host.solved().coefficients),
            "neutral": terms.neutral.tolist(),
            "chances": chances.tolist() if is_possible else None,
        }
        yield 1.0, self.outcome(self.before) | own

    def best_start(self, facts: Facts) -> str:
        return self.network.labels[_best_first(np.array(facts["levels"]))[0]]

    def finding(self, facts: Facts, finished: bool) -> Finding:
        levels, chances, labels = np.array(facts["levels"]), facts["chances"], self.network.labels
        order, noise = _best_first(levels), TIED * np.abs(levels).max()
        best, worst, mean = ratio_texts(levels[order[0]], levels[order[-1]], facts["before"])
        sentence = f"C* is {mean} wherever cooperation starts."
        if np.ptp(levels) > noise:
            sentence = (
                f"The best start's own C* is {best}, at {shortened(labels[order[0]])}. The worst "
                f"one's is {worst}, and that of a random start {mean}."
            )
        if levels.max() <= NEGLIGIBLE_BENEFIT:
            sentence = "No start lets any benefit favor cooperation."
        shown = order[:MOST_SHOWN]
        setting = f"b/c = {facts['benefit']:g} and δ = {self.chosen['delta']:g}"
        if chances and np.ptp(chances) > TIED * max(chances):
            likeliest = _best_first(np.array(chances))[0]
            shown += [] if likeliest in shown else [likeliest]
            sentence += (
                f" At {setting}, {shortened(labels[likeliest])} is likeliest to take over, with a "
                f"chance of {chances[likeliest]:.3g}."
            )
        cautions = [] if chances else [f"The theory does not reach {setting}. Choose a smaller δ."]
        if facts.get("tied"):
            cautions.append(
                f"{counted(facts['tied'], 'donor has', 'donors have')} equally good recipients to "
                "choose from, and the starts' values depend on that choice."
            )
        rows = [
            [labels[x], ratio, f"{facts['neutral'][x]:.3g}", f"{chances[x]:.3g}" if chances else ""]
            for x, ratio in zip(shown, ratio_column(levels[shown].tolist()), strict=True)
        ]
        scale, color = RatioScale.of(levels), ALLOCATIONS["optimal"].color
        dots = markers("Starts", self.network.degrees, scale.heights(levels), color)
        marking = Marking(levels > facts["before"] + noise, "Starts", "beats random", "does not")
        return Finding(
            sentence,
            {"starts": figure([dots | {"text": list(labels)}], axis("Degree"), scale.axis())},
            [Table(["Start", "Own C*", "Neutral chance", "Chance"], rows, "The best starts")],
            [
                "A start's own C* is where it beats its own neutral chance. Chances are to first "
                f"order in δ, and so good only near the neutral ones. {self.conditions}"
            ],
            cautions,
            Drawn(self.allocation(facts), marking),
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        labels, levels = self.network.labels, facts["levels"]
        columns: Columns = {"node": labels, "degree": self.network.degrees.tolist()}
        columns |= ratio_columns(levels) | {"neutral_chance": facts["neutral"]}
        columns["chance"] = facts["chances"] or [None] * len(labels)
        order = _best_first(np.array(levels))
        rows: Columns = {name: [each[x] for x in order] for name, each in columns.items()}
        return {"rows": rows} | super().data(facts)

    def values(self, facts: Facts) -> dict[str, Any]:
        starts = dict(zip(self.network.labels, ratios_of(facts["levels"]), strict=True))
        return super().values(facts) | {"starts": starts, "benefit": facts["benefit"]}


def _best_first(values: np.ndarray) -> list[int]:
    """Rounding lets label order, and not noise, decide among equals."""
    steps = np.round(values / (TIED * np.abs(values).max() or 1))
    return list(np.argsort(-steps, kind="stable").tolist())
