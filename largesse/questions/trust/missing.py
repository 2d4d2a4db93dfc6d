"""What a survey that missed ties, or saw false ones, would have found and advised."""

from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np

from largesse.compute.ensembles import misreporting
from largesse.compute.ensembles.engine import Ensemble, Measurement, case_generator
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.scoring.carrying import carried_to, completed
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats, Ints, Mask, Progress
from largesse.compute.support.wording import counted
from largesse.compute.text.explanations import tied_donors
from largesse.plots.distributions import Mark, distribution_figure, histograms
from largesse.plots.palette import ORDERED_COLORS
from largesse.plots.ratio_scale import ratio_texts
from largesse.questions.finding import Drawn, Finding, Marking, Table, Text
from largesse.questions.phrases import (
    SPREAD_HEAD,
    median_of,
    percent,
    ratio_columns,
    ratio_of,
    ratios_of,
    spread_row,
)
from largesse.questions.question import Facts
from largesse.questions.settings import RECIPIENTS, SEED, Amount, OneOf
from largesse.questions.trust.variants import (
    DRAWS,
    UNSOLVABLE,
    VariantsQuestion,
    unsolved_cautions,
)

# Of the draws in which a donation is possible, the share that must choose it.
_STABLE = 0.9
_ENOUGH_DRAWS = 20
_SERIES = {"As found": ORDERED_COLORS[0], "On the whole network": ORDERED_COLORS[3]}


class Missing(VariantsQuestion):
    name, title = "missing", "Missing ties"
    asks = "What if ties were missed?"
    introduction = (
        "Hide some ties at random, or add false ones, and optimize what is then seen. That shows "
        "how far the number moves, and how well those donations do on the whole network.",
    )
    settings = {
        "change": OneOf(
            "Change",
            {"hide": "Hide ties", "add": "Add false ties"},
            help="Whether to hide true ties or to add false ones.",
        ),
        "share": Amount(Range("Share of the ties", 0.1, 0, 0.9), help="0.1 is a tenth."),
        "draws": DRAWS,
        "recipients": RECIPIENTS,
        "seed": SEED,
    }
    views = {
        "shown": OneOf(
            "Donations",
            {"all": "All donations", "stable": "Stable donations"},
            help="Those in the drawing of the network, which the bundle holds.",
        )
    }
    plots = {"distribution": "C* as found in each draw, and of its donations on the whole network"}
    draws_network = True

    @property
    def _count(self) -> int:
        share = self.chosen["share"]
        return max(1, round(share * self.network.tie_count)) if share else 0

    def plan(self) -> Ensemble:
        untied = misreporting.untied_pair_count(self.network)
        if self.chosen["change"] == "add" and self._count > untied:
            raise ParameterError(
                f"That share is {counted(self._count, 'false tie')}, but the network has room "
                f"for {untied:,}."
            )
        return Ensemble.like(self.network, self.chosen["draws"])

    def measure(self, case: int, progress: Progress) -> Measurement:
        network, draws = self.network, case_generator(self.chosen["seed"], case)
        is_hiding = self.chosen["change"] == "hide"
        change = misreporting.with_ties_hidden if is_hiding else misreporting.with_false_ties
        try:
            seen = change(network, self._count, draws)
            optimum = self.solve(seen, progress)[1]
        except UNSOLVABLE as error:
            return {"problem": str(error)}
        places, gifts = seen.positions_of(network.labels), network.gifts
        ends = places[gifts.sources], places[gifts.targets]
        return {
            "efficiency": optimum.threshold.efficiency,
            "nodes": seen.node_count,
            "edges": carried_to(network, optimum.allocation).allocation.edges.tolist(),
            "unseen": np.flatnonzero((ends[0] < 0) | (seen.gifts.find(*ends) < 0)).tolist(),
        }

    def condensed(self, measurement: Measurement) -> Measurement:
        if "problem" in measurement:
            return measurement
        edges, best = np.array(measurement.pop("edges"), int), self.optimum.allocation.edges
        carried = Allocation.from_edges(self.network, "custom", edges)
        stays, stranded = carried.amounts[best] > 0, self.network.gifts.is_source > carried.paid
        self._tally[0] += stays
        self._tally[1] += ~np.isin(best, measurement.pop("unseen"))
        on_whole = self.whole.threshold(completed(carried)).efficiency
        shares = {"unchanged": float(stays.mean()), "stranded": int(stranded.sum())}
        return measurement | {"on_whole": on_whole} | shares

    @cached_property
    def _tally(self) -> Ints:
        """For each donation of the optimum: the draws that chose it, and those that could have."""
        return np.zeros((2, len(self.optimum.allocation.edges)), int)

    @cached_property
    def _reference(self) -> dict[str, str]:
        return self.host.keep(self.optimum.allocation)

    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        solved = {case: each for case, each in measured.items() if "problem" not in each}
        names = ("efficiency", "on_whole", "nodes", "unchanged", "stranded")
        return {name: [each[name] for each in solved.values()] for name in names} | {
            "whole": self.optimum.threshold.efficiency,
            "optimum": self._reference,
            "cases": list(solved),
            "chosen": self._tally[0].tolist(),
            "possible": self._tally[1].tolist(),
            "problems": [each["problem"] for each in measured.values() if "problem" in each],
        }

    def finding(self, facts: Facts, finished: bool) -> Finding:
        whole, series = facts["whole"], (facts["efficiency"], facts["on_whole"])
        cautions = unsolved_cautions(facts["problems"])
        if not facts["cases"]:
            return Finding("No draw left a network that can be solved.", cautions=cautions)
        medians = list(map(median_of, series))
        own, found, scored = ratio_texts(whole, *medians)
        ties, is_stable = self.network.tie_count, _is_stable(facts)
        change = f"{self._count:,} of its {ties:,} ties hidden"
        if self.chosen["change"] == "add":
            change = f"{counted(self._count, 'false tie')} added to its {ties:,}"
        sentence = (
            f"The whole network's C* is {own}. With {change}, the median C* found is "
            f"{found}{_shift(medians[0], whole)}, and those donations score {scored}"
            f"{_shift(medians[1], whole)} on the whole network. Of the optimum's "
            f"{counted(len(is_stable), 'donation')}, {percent(fmean(facts['unchanged']))} stay on "
            f"average, and {counted(int(is_stable.sum()), 'is', 'are')} stable."
        )
        if forced := self._forced_count(facts, is_stable):
            sentence += f" For {forced:,} of these, the donor has no other choice."
        if finished and len(facts["cases"]) < _ENOUGH_DRAWS:
            cautions.append(f"It takes at least {_ENOUGH_DRAWS} draws to tell what is stable.")
        mark = Mark(f"Optimum {own}", whole, ALLOCATIONS["optimal"].color, "dash")
        drawn = histograms(list(map(np.array, series)), [whole])
        rows = [
            [Text(name, color=color), *spread_row(each)]
            for (name, color), each in zip(_SERIES.items(), series, strict=True)
        ]
        return Finding(
            sentence,
            {"distribution": distribution_figure(drawn, _SERIES, [mark])},
            [Table(["Each draw's donations", *SPREAD_HEAD], rows)],
            [" ".join(self._remarks(facts))],
            cautions,
            self._drawn(facts, is_stable),
        )

    def _forced_count(self, facts: Facts, is_stable: Mask) -> int:
        gifts, edges = self.network.gifts, self.host.kept(facts["optimum"]).edges
        return int((is_stable & (gifts.counts[gifts.sources[edges]] == 1)).sum())

    def _remarks(self, facts: Facts) -> list[str]:
        said = [
            f"A donation is stable if at least {_STABLE:.0%} of the draws that could choose it do."
        ]
        best, known = self.host.kept(facts["optimum"]), self.host.known()
        if tied := tied_donors(best, known.coefficients if known else None):
            donors = counted(tied, "donor has", "donors have")
            said.append(
                f"{donors} an equally good other choice, so what stays is partly arbitrary."
            )
        if lost := self.network.node_count - fmean(facts["nodes"]):
            said.append(f"Hidden ties cut off nodes: {lost:,.2f} in a draw, on average.")
        if any(facts["stranded"]):
            said.append("On the whole network, a donor who is left without a gift gives at random.")
        return [*said, self.conditions]

    def _drawn(self, facts: Facts, is_stable: Mask) -> Drawn:
        best = self.host.kept(facts["optimum"])
        amounts, unsure = np.zeros(len(best.amounts)), np.zeros(len(best.amounts))
        amounts[best.edges] = is_stable if self.chosen["shown"] == "stable" else _stays(facts)
        unsure[best.edges] = ~is_stable
        gifts = self.network.gifts
        is_sure = gifts.is_source & (gifts.sum_by_source(unsure) == 0)
        remark = "" if self.chosen["shown"] == "stable" else "stronger: stays more often"
        marking = Marking(is_sure, "Donations", "stable", "not stable", remark)
        return Drawn(Allocation(self.network, best.name, amounts), marking)

    def data(self, facts: Facts) -> dict[str, Columns]:
        draws: Columns = {"draw": [case + 1 for case in facts["cases"]], "nodes": facts["nodes"]}
        draws |= ratio_columns(facts["efficiency"]) | ratio_columns(facts["on_whole"], "_on_whole")
        donors, recipients = zip(*self.host.kept(facts["optimum"]).donations, strict=True)
        return {
            "rows": draws | {"unchanged": facts["unchanged"]},
            "donations": {
                "donor": donors,
                "recipient": recipients,
                "stays": _stays(facts).tolist(),
                "draws_chosen": facts["chosen"],
                "draws_possible": facts["possible"],
                "stable": _is_stable(facts).tolist(),
            },
        }

    def values(self, facts: Facts) -> dict[str, Any]:
        return {
            "critical_ratio": ratio_of(facts["whole"]),
            "ratios": ratios_of(facts["efficiency"]),
            "ratios_on_whole": ratios_of(facts["on_whole"]),
            "changed_ties": self._count,
            "unsolved": len(facts["problems"]),
        }


def _stays(facts: Facts) -> Floats:
    return np.array(facts["chosen"]) / max(len(facts["cases"]), 1)


def _is_stable(facts: dict[str, Sequence[int]]) -> Mask:
    chosen, possible = np.array(facts["chosen"]), np.array(facts["possible"])
    return (chosen > 0) & (chosen >= _STABLE * possible - 1e-9)


def _shift(efficiency: float, whole: float) -> str:
    """How C* differs from the whole network's, where a percentage means something."""
    if min(efficiency, whole) <= 0 or abs(change := whole / efficiency - 1) < 5e-4:
        return ""
    size = f"{abs(change):,.0%}" if abs(change) >= 0.1 else f"{abs(change):.1%}"
    return f" ({size} {'higher' if change > 0 else 'lower'})"
