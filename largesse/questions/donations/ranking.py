"""All allocations ranked on the network."""

from dataclasses import asdict, replace
from typing import get_args

from largesse.compute.exports.tables import Columns, threshold_columns
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.scoring.allocation import (
    NAMED_ALLOCATIONS,
    Recipients,
    expected_random_allocation,
    recipients_in,
)
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.text.claims import ranking_sentence
from largesse.compute.text.verdicts import format_interval, format_ratios
from largesse.plots.ranking import RankedAllocation, ranked, ranking_figure
from largesse.questions.finding import Finding, Table, Text, term
from largesse.questions.question import Effort, Facts, Question, Reports


class Ranking(Question):
    name, title = "ranking", "Ranking"
    asks = "Which way of giving helps cooperation most?"
    introduction = (
        "Each named ",
        term("allocation"),
        " on the network, best first. Random giving is shown by its expectation.",
    )

    def effort(self) -> Effort:
        return Effort(3e-6 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        network, solved = self.network, self.host.solved()
        rows = [(solved.optimum(kind).allocation, kind) for kind in get_args(Recipients)]
        rows += [(named_allocation(network, x), "") for x in NAMED_ALLOCATIONS if x != "random"]
        rows.append((expected_random_allocation(network), ""))
        entries = [
            {
                "reference": self.host.keep(allocation),
                "qualifier": "several" if kind == "multiple" else "",
                "threshold": asdict(solved.threshold(allocation)),
            }
            for allocation, kind in rows
        ]
        yield 1.0, {"entries": entries}

    def _entries(self, facts: Facts) -> list[RankedAllocation]:
        """The computed ones, and those that the user made on this network."""
        host = self.host
        found = [
            RankedAllocation(
                each["reference"]["name"],
                Threshold(**each["threshold"]),
                "multiple" if each["qualifier"] == "several" else "single",
                reference=each["reference"],
            )
            for each in facts["entries"]
        ]
        for reference, own in host.own_donations():
            if not (known := host.known()):
                break
            had_limits = "constrained" in (own.name, (reference or {}).get("was"))
            limits = (own.chosen_for or "limits that were not recorded") if had_limits else ""
            threshold = known.threshold(own)
            entry = RankedAllocation(
                own.name, threshold, recipients_in(own), False, reference, limits
            )
            # Carried donations may be kept both under their own name and under the carried one.
            if not any(entry.title == x.title and threshold.ties(x.threshold) for x in found):
                found.append(entry)
        return ranked([replace(x, current=host.is_current(x.reference)) for x in found])

    def finding(self, facts: Facts, finished: bool) -> Finding:
        entries = self._entries(facts)
        ratios = format_ratios([entry.threshold for entry in entries])
        rows = [
            [entry.title, Text(ratio, aside=format_interval(entry.threshold))]
            for entry, ratio in zip(entries, ratios, strict=True)
        ]
        return Finding(
            ranking_sentence([(entry.title, entry.threshold) for entry in entries]),
            {"ranking": ranking_figure(entries)},
            [Table(["Allocation", "C*"], rows, ranked=entries)],
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        return {"rows": threshold_columns([(x.title, x.threshold) for x in self._entries(facts)])}
