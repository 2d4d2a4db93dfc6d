"""The ties to add or to cut, one at a time."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from largesse.compute.exports.tables import Columns
from largesse.compute.improving.tie_changes import Change, TieRules, changed, new_weight
from largesse.compute.improving.tie_search import STAGE, Round, TieSearch, leader_count
from largesse.compute.population.contents import Contents
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import counted, plain_number, shortened
from largesse.plots.figures import axis, figure, line
from largesse.plots.ratio_scale import RatioScale, ratio_column, ratio_text
from largesse.questions.finding import Finding, Table
from largesse.questions.improvements.changes_drawn import drawn_changes
from largesse.questions.improvements.improvement import MOST_SHOWN, SHARED, Improvement
from largesse.questions.phrases import change_phrase, ratio_columns
from largesse.questions.question import Facts, Reports
from largesse.questions.settings import Amount, NodePairs, OneOf, Setting

_MOST_CHANGES, _MOST_SPELLED = 100, 3
_AMONG = OneOf(
    "Between",
    {
        "anyone": "Anyone",
        "within": "Members of one group",
        "across": "Members of two groups",
        "friends-of-friends": "Friends of friends",
    },
    help="Whom a new tie may join: within or across groups, or friends of friends.",
)
_PROTECT = NodePairs("Protected ties", help="A tie that is never cut.")


class TieChanges(Improvement):
    change: ClassVar[Change]
    # The advice for some pairs, and what one change is called.
    advice: ClassVar[str]
    noun: ClassVar[str]

    stage = STAGE
    plots = {"steps": "C* after each change"}

    @property
    @abstractmethod
    def rules(self) -> TieRules: ...

    @property
    def solves(self) -> float:
        # Listing the candidates also refuses rules that do not fit the network.
        candidates = len(self.rules.candidates(self.network))
        return self.chosen[self.name] * (3 + min(leader_count(self.network) or np.inf, candidates))

    def improved(self, facts: Facts) -> Network:
        pairs = [each["best"][0][:2] for each in facts["rounds"] if each["helps"]]
        return changed(self.network, self.change, pairs) if pairs else self.network

    def compute(self) -> Reports:
        host, count, best, rounds = self.host, self.chosen[self.name], self.before, []
        asked = self.chosen["recipients"], self.limits, host.progress, host.most_memory
        search = TieSearch(self.network, self.rules, *asked)
        for done in search.rounds(best, count, leader_count(self.network)):
            best = done.optimum or best
            rounds.append(_described(done))
            share = len(rounds) / count if done.optimum else 1.0
            yield share, self.outcome(best) | {"rounds": list(rounds)}

    def _named(self, row: list[Any]) -> list[str]:
        return [self.network.labels[node] for node in row[:2]]

    def finding(self, facts: Facts, finished: bool) -> Finding:
        made, first = _made(facts), facts["rounds"][0]
        levels = [facts["before"], *(row[2] for row in made)]
        ratios = ratio_column([row[2] for row in first["best"][:MOST_SHOWN]])
        rows = [[*self._named(row), x] for row, x in zip(first["best"], ratios, strict=False)]
        tables = [Table(["Node", "Other node", "C*"], rows, f"The best for one {self.noun}")]
        if len(made) > 1:
            steps = zip(made, ratio_column(levels[1:]), strict=True)
            rows = [[*self._named(row), ratio] for row, ratio in steps]
            tables.insert(0, Table(["Node", "Other node", "C* then"], rows, "In this order"))
        scale = RatioScale.of(levels)
        curve = line("C*", range(len(levels)), scale.heights(levels), ALLOCATIONS["optimal"].color)
        x = axis(f"{self.noun.capitalize()}s", dtick=1 + len(made) // 10)
        failed = sum(each["failed"] for each in facts["rounds"])
        return Finding(
            self._sentence(facts),
            {"steps": figure([curve | {"mode": "lines+markers"}], x, scale.axis())} if made else {},
            tables if first["best"] else [],
            [" ".join(self._remarks(facts))],
            [f"Left out {counted(failed, 'change')} that could not be solved."] if failed else [],
            drawn_changes(self.network, self.allocation(facts)),
        )

    def _sentence(self, facts: Facts) -> str:
        made, last = _made(facts), facts["rounds"][-1]
        noun = f"further {self.noun}" if made else self.noun
        end = f"No {noun} is allowed."
        if last["best"]:
            end = f"No {noun}{'' if last['is_exhaustive'] else ' that was solved'} helps."
        if not made:
            return f"{end} C* stays {ratio_text(facts['before'])}."
        pairs = [" and ".join(map(shortened, self._named(row))) for row in made]
        advice = self.advice.format(", then ".join(pairs))
        if len(made) > _MOST_SPELLED:
            advice = f"Make {counted(len(made), self.noun)}"
        outcome = f"{advice}: C* {change_phrase(facts['before'], facts['after'])}."
        return outcome if last["helps"] else f"{outcome} {end}"

    def _remarks(self, facts: Facts) -> Iterator[str]:
        first, count = facts["rounds"][0], len(_made(facts))
        if not first["is_exhaustive"]:
            yield (
                f"Of {first['candidates']:,} candidates, the {len(first['best']):,} most promising "
                "were solved exactly, so a better one may exist."
            )
        elif first["best"] and not first["failed"]:
            yield f"Every allowed {self.noun} was solved exactly, so none beats the best one here."
        if count > 1:
            yield "Several changes are found one at a time, and are not certified as a set."
        if self.change == "add" and (weight := new_weight(self.network)) != 1:
            yield f"A new tie has the median weight, {plain_number(weight)}."
        yield self.conditions

    def data(self, facts: Facts) -> dict[str, Columns]:
        def table(rows: list[list[Any]]) -> Columns:
            names = list(map(self._named, rows))
            ends: Columns = {"node": [x for x, _ in names], "other_node": [x for _, x in names]}
            return ends | ratio_columns([row[2] for row in rows])

        own = {"rows": table(facts["rounds"][0]["best"]), "steps": table(_made(facts))}
        return own | super().data(facts)

    def values(self, facts: Facts) -> dict[str, Any]:
        return super().values(facts) | {
            "changes": [tuple(self._named(row)) for row in _made(facts)],
            "exhaustive": all(x["is_exhaustive"] and not x["failed"] for x in facts["rounds"]),
        }


class AddTies(TieChanges):
    name = change = "add"
    title, asks = "New ties", "Who should be introduced?"
    introduction = ("Find the new ties that lower C* most, with the donations chosen anew.",)
    advice, noun = "Introduce {}", "new tie"
    settings = {
        "add": Amount(Range("New ties", 1, 1, _MOST_CHANGES, whole=True), help="Add up to N ties."),
        "among": _AMONG,
        **SHARED,
    }

    @classmethod
    def offered(cls, contents: Contents, network: Network) -> dict[str, Setting]:
        if any(network.groups or ()):
            return cls.settings
        options = {name: _AMONG.options[name] for name in ("anyone", "friends-of-friends")}
        return cls.settings | {"among": replace(_AMONG, options=options)}

    @classmethod
    def reads_attributes(cls, params: Mapping[str, Any]) -> bool:
        return params.get("among") in ("within", "across")

    @property
    def rules(self) -> TieRules:
        return TieRules("add", self.chosen["among"])


class CutTies(TieChanges):
    name = change = "cut"
    title, asks = "Cuts", "Which ties are in the way?"
    introduction = ("Find the cuts that lower C* most, with the donations chosen anew.",)
    advice, noun = "Cut the tie between {}", "cut"
    settings = {
        "cut": Amount(Range("Cuts", 1, 1, _MOST_CHANGES, whole=True), help="Cut up to N ties."),
        "protect": _PROTECT,
        "least_degree": Amount(
            Range("Least degree", 1, 1, whole=True), help="No cut leaves a node fewer neighbors."
        ),
        **SHARED,
    }

    @classmethod
    def offered(cls, contents: Contents, network: Network) -> dict[str, Setting]:
        others = {name: each for name, each in cls.settings.items() if each is not _PROTECT}
        return others | {"protect": replace(_PROTECT, among=network)}

    @property
    def rules(self) -> TieRules:
        chosen = self.chosen
        return TieRules("cut", protected=chosen["protect"], least_degree=chosen["least_degree"])


def _described(done: Round) -> Facts:
    facts = {name: getattr(done, name) for name in ("candidates", "is_exhaustive", "failed")}
    return facts | {"best": [[*pair, x] for pair, x in done.solved], "helps": bool(done.optimum)}


def _made(facts: Facts) -> list[list[Any]]:
    """For each change, its two nodes and the B/C after it."""
    return [each["best"][0] for each in facts["rounds"] if each["helps"]]
