"""The network's optimum among those of random networks with the same degrees."""

from statistics import fmean
from typing import Any

import numpy as np

from largesse.compute.ensembles.engine import Ensemble, Measurement, case_generator
from largesse.compute.ensembles.rewiring import rewired
from largesse.compute.ensembles.statistics import Placing, spread_of
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.types import Progress
from largesse.compute.support.wording import counted
from largesse.plots.distributions import Mark, distribution_figure, histograms
from largesse.plots.palette import ORDERED_COLORS
from largesse.plots.ratio_scale import ratio_text, ratio_texts
from largesse.questions.finding import Finding, Table
from largesse.questions.phrases import (
    SPREAD_HEAD,
    median_of,
    percent,
    placing_sentence,
    ratio_columns,
    ratio_of,
    ratios_of,
    spread_row,
)
from largesse.questions.question import Facts
from largesse.questions.settings import RECIPIENTS, SEED
from largesse.questions.trust.variants import (
    DRAWS,
    UNSOLVABLE,
    VariantsQuestion,
    unsolved_cautions,
)

_CONCLUSIONS = {
    "better": "the real network suits cooperation better than its degrees explain",
    "worse": "the real network suits cooperation worse than its degrees explain",
    "alike": "a two-sided test at 5% cannot tell the real network from others with its degrees",
}


class Rewired(VariantsQuestion):
    name, title = "rewired", "Rewired"
    asks = "Is it more than the degrees?"
    introduction = (
        "Shuffle the ties at random, but keep every node's degree and keep the network connected. "
        "Each draw gets its own optimum, and the real one is placed among them.",
    )
    settings = {"draws": DRAWS, "recipients": RECIPIENTS, "seed": SEED}
    plots = {"distribution": "C* of rewired networks, and of the real one"}

    def plan(self) -> Ensemble:
        return Ensemble.like(self.network, self.chosen["draws"])

    def measure(self, case: int, progress: Progress) -> Measurement:
        variant = rewired(self.network, case_generator(self.chosen["seed"], case))
        try:
            threshold = self.solve(variant, progress)[1].threshold
        except UNSOLVABLE as error:
            return {"problem": str(error)}
        is_new = self.network.ties.find(variant.ties.sources, variant.ties.targets) < 0
        return {"efficiency": threshold.efficiency, "moved": float(is_new.mean())}

    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        solved = {case: each for case, each in measured.items() if "problem" not in each}
        return {
            "real": self.optimum.threshold.efficiency,
            "cases": list(solved),
            "drawn": [each["efficiency"] for each in solved.values()],
            "moved": [each["moved"] for each in solved.values()],
            "problems": [each["problem"] for each in measured.values() if "problem" in each],
        }

    def finding(self, facts: Facts, finished: bool) -> Finding:
        real, drawn, cautions = facts["real"], facts["drawn"], unsolved_cautions(facts["problems"])
        if not drawn:
            return Finding("No rewired network could be solved.", cautions=cautions)
        own, median = ratio_texts(real, median_of(drawn))
        placing, opening = Placing.of(real, drawn), f"The optimum's C* is {own}"
        if not any(facts["moved"]):
            sentence = (
                f"{opening}. No tie moved in {counted(len(drawn), 'draw')}: these degrees leave "
                "little or no choice of ties."
            )
        elif placing.as_good == placing.as_bad == placing.draws:
            sentence = f"{opening}, in the real network and in every rewired one."
        else:
            sentence = (
                f"{opening}, and its median in rewired networks is {median}. "
                f"{placing_sentence(placing, _CONCLUSIONS)}"
            )
        mark = Mark(f"Real network {ratio_text(real)}", real, ALLOCATIONS["optimal"].color, "solid")
        series = {"Rewired": ORDERED_COLORS[0]}
        shown = distribution_figure(histograms([np.array(drawn)], [real]), series, [mark])
        sorts = "" if self.network.has_plain_ties else " Each node keeps its ties of every sort."
        weights = " Weights move with their ties." if self.network.weighted else ""
        moved = f"On average {percent(fmean(facts['moved']))} of a draw's ties are new."
        return Finding(
            sentence,
            {"distribution": shown},
            [Table(["Networks", *SPREAD_HEAD], [["Rewired", *spread_row(drawn)]])],
            [f"{moved}{sorts}{weights} {self.conditions}"],
            cautions,
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        numbers = {"draw": [case + 1 for case in facts["cases"]]}
        return {"rows": numbers | ratio_columns(facts["drawn"]) | {"new_ties": facts["moved"]}}

    def values(self, facts: Facts) -> dict[str, Any]:
        drawn = facts["drawn"]
        placing = Placing.of(facts["real"], drawn)
        return {
            "critical_ratio": ratio_of(facts["real"]),
            "ratios": ratios_of(drawn),
            "median_ratio": ratio_of(spread_of(drawn)[2]) if drawn else None,
            "p": placing.p if drawn else None,
            "p_interval": placing.p_interval,
            "unsolved": len(facts["problems"]),
        }
