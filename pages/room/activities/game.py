"""The donation game as a class plays it: two halves, each with donations of its own.

An activity's `setup` has the teacher's `benefit`, `rounds` for each half, `seconds` and whether
choices are `named`; the `order` of the halves; and the open round's `deadline`. What the teacher
changed is in `own` too, and outlasts a new start. A closed round has its `half`, whether each node
`cooperates`, the seats of `removed` pupils, and in the first of a half the `model` from there on.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.simulation.rounds import copied_by, payoffs_in, shares_by_round
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Floats
from largesse.pages.room.activities.activity_type import Json, puzzle_on
from largesse.server.rooms.records import Activity
from largesse.server.tasks.simulating import visible_delta

HALVES = {"everyone": "donations to everyone", "optimal": "the optimal donations"}
SETTINGS = {
    "benefit": Range("The benefit", 3, 0, 1000),
    "rounds": Range("Rounds in each half", 5, 2, 10, whole=True),
    "seconds": Range("Seconds for a round", 20, 0, 600, whole=True),
}
MODEL_RUNS = 400


@lru_cache(maxsize=64)
def halves_on(network: str) -> dict[str, tuple[Allocation, Threshold]]:
    puzzle = puzzle_on(network)
    best = Allocation.from_edges(puzzle.network, "optimal", puzzle.best)
    both = named_allocation(puzzle.network, "everyone"), best
    return {each.name: (each, evaluate(each, puzzle.coefficients)) for each in both}


def benefit_between(everyone: Threshold, optimal: Threshold) -> float:
    """The roundest that lies between the two C*, if there is one."""
    if optimal.verdict != "favored":
        return SETTINGS["benefit"].default
    low = max(optimal.critical_ratio, 1)
    high = everyone.critical_ratio if everyone.verdict == "favored" else math.inf
    middle = min(math.sqrt(low * high), 2 * low, SETTINGS["benefit"].highest)
    return next((x for places in range(4) if low < (x := round(middle, places)) < high), middle)


@dataclass(frozen=True)
class Game:
    activity: Activity

    @property
    def benefit(self) -> float:
        return float(self.activity.setup["benefit"])

    def allocation(self, half: str) -> Allocation:
        return halves_on(self.activity.network)[half][0]

    @cached_property
    def delta(self) -> float:
        return visible_delta(list(map(self.allocation, HALVES)), self.benefit)

    def rounds_of(self, half: str) -> list[Json]:
        return [each for each in self.activity.rounds if each["half"] == half]

    @property
    def next_half(self) -> str | None:
        """That of the round after those that are closed, or None at the end."""
        (first, second), most = self.activity.setup["order"], self.activity.setup["rounds"]
        if len(self.rounds_of(first)) < most and not self.rounds_of(second):
            return str(first)
        return str(second) if len(self.rounds_of(second)) < most else None

    @property
    def half(self) -> str:
        """The one on screen."""
        if self.activity.revealed:
            return str(self.activity.rounds[-1]["half"])
        return self.next_half or str(self.activity.setup["order"][1])

    @property
    def last(self) -> Json | None:
        """The latest closed round of the half on screen."""
        return next(reversed(self.rounds_of(self.half)), None)

    def payoffs(self, played: Json) -> Floats:
        cooperates = np.array(played["cooperates"], bool)
        return payoffs_in(self.allocation(played["half"]), cooperates, self.benefit).round(9)

    def closed_round(self) -> Json:
        """A silent phone repeats its last choice. An empty seat plays as the model does."""
        activity, last, allocation = self.activity, self.last, self.allocation(self.half)
        size, number = allocation.network.node_count, len(self.rounds_of(self.half))
        # Both halves draw the same lots, so that empty seats favor neither.
        draws = np.random.default_rng([activity.setup["seed"], number])
        if last is None:
            cooperates = (draws.random(size) < 0.5).tolist()
        else:
            fitness = 1 + self.delta * self.payoffs(last)
            models = (copied_by(allocation, node, fitness, draws) for node in range(size))
            cooperates = [last["cooperates"][model] for model in models]
        for pupil, node in activity.seats.items():
            if pupil in activity.answers:
                cooperates[node] = activity.answers[pupil]
            elif last:
                cooperates[node] = last["cooperates"][node]
        played: Json = {"half": self.half, "cooperates": list(map(int, cooperates))}
        played |= {"answers": {**activity.answers}, "seats": {**activity.seats}}
        return played if last else played | {"model": self._model_from(cooperates)}

    def _model_from(self, start: list[bool]) -> list[list[float]]:
        """By round, the mean share of cooperators and the ends of the middle 80% of runs."""
        game = self.allocation(self.half), np.array(start), self.benefit, self.delta
        shares = shares_by_round(*game, int(SETTINGS["rounds"].highest), MODEL_RUNS)
        summary = np.array([shares.mean(axis=1), *np.quantile(shares, [0.1, 0.9], axis=1)])
        return list(summary.T.round(4).tolist())

    @cached_property
    def switches(self) -> dict[bool, list[bool]]:
        """Whether each tapped choice was a switch, by whether a richer neighbor had chosen so."""
        found: dict[bool, list[bool]] = {True: [], False: []}
        for before, after in zip(self.activity.rounds, self.activity.rounds[1:], strict=False):
            if before["half"] != after["half"]:
                continue
            ties, payoffs = self.allocation(after["half"]).network.ties, self.payoffs(before)
            chose = np.array(before["cooperates"])
            is_model = (payoffs[ties.targets] > payoffs[ties.sources]) & (
                chose[ties.targets] != chose[ties.sources]
            )
            has_model = ties.sum_by_source(is_model) > 0
            for pupil, answer in after["answers"].items():
                if before["seats"].get(pupil) == (node := after["seats"][pupil]):
                    found[bool(has_model[node])].append(answer != chose[node])
        return found
