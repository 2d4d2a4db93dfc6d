"""Each update rule's optimum under every rule, where they agree, and the robust allocation."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from largesse.compute.experiments.robustness import SECONDS, checked_rules, robust_rounds
from largesse.compute.exports.tables import Columns, donation_columns, threshold_columns
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.solving.search import check_request
from largesse.compute.support.wording import counted
from largesse.compute.text.rule_claims import survival_sentence
from largesse.compute.text.verdicts import format_interval, format_ratios
from largesse.plots.figures import Figure, axis, figure, markers
from largesse.plots.palette import ORDERED_COLORS
from largesse.plots.ratio_scale import RatioScale
from largesse.questions.finding import Drawn, Finding, Marking, Table, Text, term
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import Amount, Limits, OneOf, SomeOf

# By whose optimum it is, or "robust", and then by the rule that it is scored under.
Scores = dict[str, dict[str, Threshold]]


class Rules(Question):
    name, title = "rules", "Update rules"
    asks = "Does the update rule matter?"
    introduction = (
        "An ",
        term("update", "update rule"),
        " says how strategies are copied. Each has its own optimum with one recipient each, which "
        "is scored under every rule. The robust allocation is the one whose worst ",
        term("B/C"),
        " is highest. All keep to your pins, bans, cap on receiving and limit by group.",
    )
    stage = "Finding the robust allocation"
    settings = {
        "rules": SomeOf(
            "Update rules",
            {name: rule.title for name, rule in UPDATE_RULES.items()},
            control="rules-chosen",
            help="Two or more; all by default.",
        ),
        "seconds": Amount(replace(SECONDS, highest=300), help="For the robust allocation."),
        "constraints": Limits(help="The limits, as for `solve`."),
    }
    views = {
        "shown": OneOf(
            "Donations", {"agreed": "Where rules agree", "robust": "Robust"}, help="Those to draw."
        )
    }
    draws_network = True
    follows_rule = False

    @property
    def _limits(self) -> Constraints:
        return Constraints(**self.chosen["constraints"])

    def effort(self) -> Effort:
        check_request(self.network, "single", "exact", self._limits)
        networks = [self.network.under(rule) for rule in checked_rules(self.chosen["rules"])]
        # The search seldom takes its whole time, but might, so it never runs inside a request.
        return Effort(0.2 + self.chosen["seconds"] / 10 + 4e-6 * self.network.tie_count, networks)

    def compute(self) -> Reports:
        network, host = self.network, self.host
        coefficients = {
            rule: host.solved(network.under(rule)).coefficients
            for rule in checked_rules(self.chosen["rules"])
        }
        caveats = {rule: each.repeats.caveat for rule, each in coefficients.items() if each.repeats}
        host.progress(self.stage, 0.0)
        for found in robust_rounds(network, coefficients, self.chosen["seconds"], self._limits):
            rows, robust = found.scores | {"robust": found.thresholds}, found.allocation
            facts = {
                "rows": {name: list(map(asdict, row.values())) for name, row in rows.items()},
                "standing": found.standing,
                "robust": host.keep(robust),
                "agreed": host.keep(found.agreed),
                "arbitrary": found.arbitrary,
                "same_as": [
                    rule
                    for rule, own in found.optima.items()
                    if np.array_equal(own.amounts, robust.amounts)
                ],
                "caveats": {rule: caveat for rule, caveat in caveats.items() if caveat},
            }
            yield 0.0, facts
        yield 1.0, facts

    def finding(self, facts: Facts, finished: bool) -> Finding:
        scores = _scores(facts)
        optima = {name: cells for name, cells in scores.items() if name != "robust"}
        own = self.network.update_rule.name
        subject = own if own in optima else next(iter(optima))
        standing = facts["standing"] if finished else "The search for the best is not finished."
        agreed, shown = (self.host.kept(facts[name]) for name in ("agreed", self.chosen["shown"]))
        rules = f"({', '.join(optima)})"
        marking = Marking(agreed.paid > 0, "Rules", "rules agree", "rules differ", rules)
        return Finding(
            f"{survival_sentence(subject, optima)} {standing}",
            {"rules": _figure(scores)},
            [_table(scores, facts["robust"])],
            [" ".join(self._remarks(facts, agreed, scores["robust"][subject].estimated))],
            [f"{UPDATE_RULES[rule].title}: {text}" for rule, text in facts["caveats"].items()],
            # The drawing is about all the rules, so its legend must not name the current one.
            Drawn(shown.under(DEATH_BIRTH), marking),
        )

    def _remarks(self, facts: Facts, agreed: Allocation, estimated: bool) -> Iterator[str]:
        gifts, best = agreed.network.gifts, "optimum as estimated" if estimated else "optimum"
        yield f"The diagonal has each rule's own {best}."
        if limits := self._limits:
            yield f"All are within these limits: {limits}."
        yield from (f"The robust allocation is the {x} {best}." for x in facts["same_as"][:1])
        donors = self.host.kept(facts["robust"]).paid > 0
        forced = int((gifts.counts[donors] == 1).sum())
        yield (
            f"{'By our estimate, the' if estimated else 'The'} rules agree on a best recipient for "
            f"{len(agreed.edges):,} of {donors.sum():,} donors"
            + (f", of whom {counted(forced, 'has', 'have')} no choice." if forced else ".")
        )
        if facts["arbitrary"]:
            yield (
                f"{counted(facts['arbitrary'], 'donor has', 'donors have')} choices that tie under "
                "one rule but not under another, so the table depends on which is taken."
            )
        if estimated:
            yield "With each estimate is its 95% interval."

    def data(self, facts: Facts) -> dict[str, Columns]:
        cells = [(_title(name), x) for name, row in _scores(facts).items() for x in row.values()]
        robust = self.host.kept(facts["robust"]).under(DEATH_BIRTH)
        return {
            "rows": threshold_columns(cells),
            "donations": donation_columns(robust, self.network.labels),
        }


def _scores(facts: Facts) -> Scores:
    return {
        name: {each["update"]: Threshold(**each) for each in cells}
        for name, cells in facts["rows"].items()
    }


def _title(name: str) -> str:
    return f"{UPDATE_RULES[name].title} optimum" if name in UPDATE_RULES else "Robust"


def _table(scores: Scores, robust: dict[str, str]) -> Table:
    rules = list(scores["robust"])
    texts = {rule: format_ratios([cells[rule] for cells in scores.values()]) for rule in rules}

    def cell(place: int, name: str, rule: str) -> Text:
        threshold = scores[name][rule]
        style = threshold.finding + (" own" if name == rule else "")
        ratio = texts[rule][place].replace("≈ ", "≈\N{NO-BREAK SPACE}")
        return Text(ratio, style=style, aside=format_interval(threshold))

    offer = Text(_title("robust"), meaning=ALLOCATIONS["robust"].meaning, use=robust)
    rows = [
        [offer if name == "robust" else _title(name), *(cell(place, name, x) for x in rules)]
        for place, name in enumerate(scores)
    ]
    head = [Text(UPDATE_RULES[rule].title, meaning=UPDATE_RULES[rule].sentence) for rule in rules]
    return Table([term("C*", "C* under"), *head], rows, style="grid")


def _figure(scores: Scores) -> Figure:
    rules, rows = list(scores["robust"]), list(range(len(scores), 0, -1))
    values = {rule: [cells[rule].efficiency for cells in scores.values()] for rule in rules}
    scale, titles = RatioScale.of(*values.values()), list(map(_title, scores))
    traces = [
        markers(f"Under {rule}", scale.heights(values[rule]), rows, color, size=9, opacity=0.8)
        | {"meta": "row", "text": titles}
        for rule, color in zip(rules, ORDERED_COLORS, strict=False)
    ]
    y = axis("Donations", span=(0.4, len(rows) + 0.6), tickvals=rows, ticktext=titles)
    return figure(traces, scale.axis(), y)
