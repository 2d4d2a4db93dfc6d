"""Gifts that people really made, between chance and the best."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np

from largesse.compute.ensembles.statistics import Placing
from largesse.compute.experiments.observed import ObservedGifts
from largesse.compute.experiments.sampling import draws_with_counts
from largesse.compute.exports.tables import Columns
from largesse.compute.population.conditions import in_words, overridden, parts_of
from largesse.compute.population.contents import Contents, tie_columns
from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note, of_kind
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold, efficiency, evaluate
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import counted, listed, shortened
from largesse.compute.text.verdicts import format_interval, format_ratios
from largesse.plots.distributions import Mark, distribution_figure, histograms
from largesse.plots.ratio_scale import ratio_column
from largesse.questions.finding import Finding, Table
from largesse.questions.phrases import placing_sentence, ratio_columns, spread_cells
from largesse.questions.question import Effort, Facts, Question, Reports
from largesse.questions.settings import NO_TEXT, SEED, Amount, OneOf, Setting, Texts, TiesFile

# Of more gifts, those at the two ends are kept.
_MOST_LISTED, _MOST_SHOWN = 20_000, 3
_LEVELS = {
    "observed": ("Observed", ALLOCATIONS["custom"].color, "solid"),
    "chance": ("Chance", ALLOCATIONS["random"].color, "dot"),
    "best": ("Best", ALLOCATIONS["optimal"].color, "dash"),
}
_CONCLUSIONS = {
    "better": "these gifts serve cooperation better than chance",
    "worse": "these gifts serve cooperation worse than chance",
    "alike": "a two-sided test at 5% cannot tell these gifts from chance",
}
_WAYS = {
    "forward": "A row from a to b is a gift from a to b.",
    "backward": "A row from a to b is a gift from b to a.",
    "either": "Each row is a gift both ways.",
}


class Observed(Question):
    name, title = "observed", "Real gifts"
    asks = "Do people give well?"
    introduction = (
        "Hold observed gifts against chance and against the best choice, when each donor keeps "
        "its number of gifts. They come from a second file, or from rows of the network's own.",
    )
    stage = "Drawing gifts"
    settings = {
        "gifts": TiesFile(
            "File of gifts", help="The observed gifts. By default, the network's own rows."
        ),
        "gifts_where": Texts(
            "Gifts",
            "COLUMN=VALUE",
            several=True,
            help="The rows that are gifts, as for `where`. By default, all that are selected.",
        ),
        "gifts_direction": OneOf(
            "A row a→b means",
            {"forward": "a gave to b", "backward": "b gave to a", "either": "Both gave"},
            help="Forward: a row a→b is a gift from a to b.",
        ),
        "draws": Amount(Range("Draws", 10_000, 1, 1_000_000, whole=True), help="Of chance."),
        "seed": SEED,
    }
    plots = {"distribution": "C* of gifts drawn by chance, with the observed and the best"}
    uses = ("network", "rows")
    adapts = True

    @classmethod
    def column_in(cls, given: Mapping[str, Any]) -> str | None:
        conditions = cls.settings["gifts_where"].checked(given.get("gifts_where"))
        columns = [way.column for text in conditions for way in parts_of(text) if way.sign == "="]
        return None if given.get("gifts") is not None else next(iter(columns), "")

    @classmethod
    def offered(cls, contents: Contents, network: Network) -> dict[str, Setting]:
        kinds = sorted(contents.columns, key=lambda column: not column.is_relation)
        options = {
            f"{column.key}={value}": shortened(f"{column.title}: {value}")
            for column in kinds
            for value in column.values
        }
        offered = dict(
            cls.settings, gifts_where=OneOf("Gifts", {NO_TEXT: "All selected rows"} | options)
        )
        return {name: each for name, each in offered.items() if options or name != "gifts_where"}

    @cached_property
    def _gifts(self) -> ObservedGifts:
        chosen, host = self.chosen, self.host
        where, reading = chosen["gifts_where"], list[Note]()
        if chosen["gifts"] is None:
            ties, source = host.rows(), "the network's own ties"
            selection = self.network.selection
            where = overridden([selection.where, selection.give_where, where], tie_columns(ties))
        else:
            ties, source = host.attached(chosen["gifts"]), "the gifts that you added"
            reading = of_kind(ties.notes, "reading", "caution")
        found = ObservedGifts.of(self.network, ties, where, chosen["gifts_direction"])
        rows = f"the rows with {in_words(where, bare=False)}" if where else "all rows"
        origin = f"Of {source}, {rows} count. {_WAYS[chosen['gifts_direction']]}"
        return replace(found, notes=[origin, *reading, *found.notes])

    def effort(self) -> Effort:
        made = self._gifts.allocation
        return Effort(1e-8 * self.chosen["draws"] * len(made.edges), [made.network])

    def compute(self) -> Reports:
        gifts, draws, seed = self._gifts, self.chosen["draws"], self.chosen["seed"]
        network = gifts.allocation.network
        coefficients = self.host.solved(network).coefficients
        compared = gifts.allocation, gifts.chance, gifts.best(coefficients)
        # An estimate scores on other probes than it chooses by. Draws are held against the latter.
        own, *others = (evaluate(each, coefficients.for_choosing) for each in compared)
        facts: Facts = {
            name: asdict(evaluate(each, coefficients))
            for name, each in zip(_LEVELS, compared, strict=True)
        }
        facts |= {
            name: getattr(gifts, name)
            for name in ("beyond", "unknown", "unmatched", "notes", "has_choice", "is_unordered")
        }
        facts |= {"count": len(gifts.allocation.edges), "idle": int((gifts.counts == 0).sum())}
        facts |= {"z": gifts.z_score(coefficients), "gifts": self._listing(coefficients, own)}
        marks = [each.efficiency for each in (own, *others)]
        for done, drawn in draws_with_counts(network, coefficients, {0: gifts.counts}, draws, seed):
            placing = asdict(Placing.of(own.efficiency, drawn[0]))
            yield done, facts | {"placing": placing, "drawn": histograms([drawn[0]], marks)}

    def _listing(self, coefficients: Coefficients, own: Threshold) -> Facts:
        """The most helpful first, each with B/C if its donor's average gift took its place."""
        made, excess = self._gifts.allocation, self._gifts.excess(coefficients)
        edges = made.edges[np.argsort(-excess[made.edges], kind="stable")]
        edges = np.delete(edges, slice(_MOST_LISTED // 2, -_MOST_LISTED // 2))
        gifts, labels = made.network.gifts, self.network.labels
        return {
            "donor": [labels[node] for node in gifts.sources[edges].tolist()],
            "recipient": [labels[node] for node in gifts.targets[edges].tolist()],
            "gain_over_average": excess[edges].tolist(),
            "instead": [efficiency(own.benefit - x, own.cost) for x in excess[edges].tolist()],
        }

    def finding(self, facts: Facts, finished: bool) -> Finding:
        levels = [Threshold(**facts[name]) for name in _LEVELS]
        observed, chance, best = texts = format_ratios(levels)
        placing, estimated = Placing(**facts["placing"]), levels[0].estimated
        sentence = f"C* is {observed} for the {counted(facts['count'], 'observed gift')}."
        if estimated:
            sentence = f"By our estimate, {sentence[:-1]} (95%: {format_interval(levels[0])})."
        if not facts["has_choice"]:
            sentence += (
                " Each donor gives to all whom it can, which leaves no choice to judge. Add a file "
                "of gifts, or pick the rows that are gifts."
            )
        elif facts["z"] is None:
            sentence += " With each donor's number of gifts kept, every other choice does the same."
        else:
            sentence += (
                f" With each donor's number of gifts kept, chance gives {chance} and the best "
                f"choice {best}. {placing_sentence(placing, _CONCLUSIONS)}"
            )
        marks = [
            Mark(f"{title} {text}", level.efficiency, color, dash)
            for (title, color, dash), level, text in zip(
                _LEVELS.values(), levels, texts, strict=True
            )
        ]
        shown = distribution_figure(facts["drawn"], {"Draws": _LEVELS["chance"][1]}, marks)
        tables = [] if facts["z"] is None else [_extremes(facts["gifts"], levels[0])]
        return Finding(
            sentence, {"distribution": shown}, tables, _remarks(facts), list(_cautions(facts))
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        gifts = dict(facts["gifts"])
        instead = ratio_columns(gifts.pop("instead"), "_with_average_instead")
        return {"rows": gifts | instead}

    def values(self, facts: Facts) -> dict[str, Any]:
        observed, chance, best = (Threshold(**facts[name]) for name in _LEVELS)
        placing = Placing(**facts["placing"])
        return {
            "critical_ratio": observed.critical_ratio,
            "chance_ratio": chance.critical_ratio,
            "best_ratio": best.critical_ratio,
            "estimated": observed.estimated,
            "interval": observed.interval and list(observed.interval),
            "p": placing.p,
            "p_interval": placing.p_interval,
            "z": facts["z"],
            "draws": placing.draws,
            "gifts": facts["count"],
            "unknown_names": facts["unknown"],
            "unmatched_gifts": facts["unmatched"],
        }


def _extremes(gifts: Facts, observed: Threshold) -> Table:
    excess = np.array(gifts["gain_over_average"])
    ends = np.flatnonzero(excess > 0)[:_MOST_SHOWN], np.flatnonzero(excess < 0)[::-1][:_MOST_SHOWN]
    shown = [(words, x) for words, end in zip(("Helps", "Hurts"), ends, strict=True) for x in end]
    instead = [gifts["instead"][place] for _, place in shown]
    ratios = ratio_column([*instead, observed.efficiency], observed.estimated)
    rows = [
        [words, gifts["donor"][place], gifts["recipient"][place], ratio]
        for (words, place), ratio in zip(shown, ratios, strict=False)
    ]
    head = ["Effect", "Donor", "Recipient", "C* with the donor's average gift instead"]
    return Table(head, rows, "The gifts that help and hurt most")


def _remarks(facts: Facts) -> list[str]:
    said = list(facts["notes"])
    if facts["z"] is not None:
        middle = spread_cells(facts["drawn"]["series"][0]["quantiles"])[1]
        side = "above" if facts["z"] > 0 else "below"
        said.append(
            f"The middle 95% of the draws have a C* of {middle}. The observed gain is "
            f"{abs(facts['z']):.2f} standard deviations {side} their mean."
        )
    if facts["beyond"]:
        gifts = counted(facts["beyond"], "gift was", "gifts were")
        said.append(f"{gifts} not among the population's possible ones, which were widened.")
    if facts["idle"]:
        said.append(f"{counted(facts['idle'], 'node gives', 'nodes give')} nothing.")
    return [" ".join(said)]


def _cautions(facts: Facts) -> Iterator[str]:
    if facts["unknown"]:
        yield (
            f"Left out {counted(facts['unmatched'], 'gift')}, since the population lacks "
            f"{counted(len(facts['unknown']), 'name')}: {listed(facts['unknown'], 12)}."
        )
    if facts["is_unordered"]:
        yield (
            "The rows may have no direction, since no pair is listed both ways. If so, they do not "
            "say who gave to whom."
        )
