"""The spread of C* over random allocations (Fig. 2c)."""

from largesse.compute import experiments
from largesse.compute.exports.tables import Columns
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import counted
from largesse.compute.text.verdicts import UNFAVORED
from largesse.plots.distributions import Mark, distribution_figure, histograms
from largesse.plots.palette import ORDERED_COLORS
from largesse.plots.ratio_scale import ratio_texts
from largesse.questions.finding import Finding, Table
from largesse.questions.phrases import estimate_caveat, ratios_of, spread_cells
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import SEED, Amount

_QUANTILES = ("best_ratio", "good_end_of_95", "median_ratio", "poor_end_of_95")


class Randomness(Question):
    name, title = "random", "Random giving"
    asks = "How good is giving at random?"
    introduction = (
        "Every donor picks its recipients by lot, or gives to all it can if it has too few. "
        "This is the spread of C* over many such draws.",
    )
    stage = "Drawing allocations"
    settings = {
        "draws": Amount(
            Range("Draws", 10_000, 100, 1_000_000, whole=True),
            stored="samples",
            control="random-samples",
            help="For each number of recipients.",
        ),
        "most": Amount(Range("Most recipients", 3, 1, 6, whole=True), help="Recipients each."),
        "seed": SEED,
    }
    plots = {"distribution": "The distribution of C* for each number of recipients"}

    def effort(self) -> Effort:
        most, size = self.chosen["most"], self.network.node_count
        return Effort(1e-8 * self.chosen["draws"] * size * most * (most + 1), [self.network])

    def compute(self) -> Reports:
        network, solved, chosen = self.network, self.host.solved(), self.chosen
        rule = solved.threshold(named_allocation(network, "rule")).efficiency
        facts = {"rule": rule, "estimated": solved.coefficients.estimated}
        for done, drawn in experiments.random_allocations(
            network,
            solved.coefficients,
            recipients=range(1, chosen["most"] + 1),
            samples=chosen["draws"],
            seed=chosen["seed"],
        ):
            yield done, facts | histograms(list(drawn.values()))

    def finding(self, facts: Facts, finished: bool) -> Finding:
        series, estimated = facts["series"], facts["estimated"]
        names = [counted(count, "recipient") for count in range(1, len(series) + 1)]
        rows = [
            [name, *spread_cells(each["quantiles"], estimated), f"{each['samples']:,}"]
            for name, each in zip(names, series, strict=True)
        ]
        highest = Threshold.of_efficiency(max(each["quantiles"][0] for each in series))
        best, rule = ratio_texts(highest.efficiency, facts["rule"], estimated=estimated)
        by_rule = f"Under the degree rule, C* is {rule}."
        if (verdict := Threshold.of_efficiency(facts["rule"]).verdict) != "favored":
            by_rule = f"Under the degree rule, {UNFAVORED[verdict]}."
        medians = ", ".join(f"{cells[1]} with {cells[0]}" for cells in rows)
        sentence = f"The median C* is {medians}. The best of all these draws is {best}. {by_rule}"
        if highest.verdict != "favored":
            hedge = ", by our estimate" if estimated else ""
            sentence = (
                f"In none of these draws does any benefit favor cooperation{hedge}: "
                f"at best {UNFAVORED[highest.verdict]}. {by_rule}"
            )
        mark = Mark("Degree rule", facts["rule"], ALLOCATIONS["rule"].color, "dot")
        shown = distribution_figure(facts, dict(zip(names, ORDERED_COLORS, strict=False)), [mark])
        return Finding(
            sentence + estimate_caveat(self.host, facts),
            {"distribution": shown},
            [Table(["Each gives to", "Median C*", "Middle 95%", "Best", "Draws"], rows)],
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        series = facts["series"]
        rows: Columns = {"recipients": range(1, len(series) + 1)}
        for place, name in enumerate(_QUANTILES):
            rows[name] = ratios_of(each["quantiles"][place] for each in series)
        return {"rows": rows | {"draws": [each["samples"] for each in series]}}
