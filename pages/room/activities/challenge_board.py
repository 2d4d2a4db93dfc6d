"""Everyone plays one challenge. Phones send donations, and only the server makes scores of them."""

from collections.abc import Iterator
from typing import ClassVar

from largesse.components.network.colorings import plain
from largesse.components.network.placing import drawing_of
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.support.errors import ParameterError
from largesse.pages.learn.networks import LEVELS
from largesse.pages.learn.puzzle import Puzzle
from largesse.pages.room.activities.activity_type import (
    OWN,
    VIEW,
    ActivityType,
    Json,
    puzzle_on,
    ratio_cells,
    ratios,
    score_rows,
)
from largesse.server.rooms.records import Activity, Pupil, Room

_SHOWN = 8
# As in assets/learn/challenge.js.
_TIED = 1e-9


def _efficiency(puzzle: Puzzle, edges: object) -> float:
    offsets = puzzle.network.gifts.offsets.tolist()
    if not isinstance(edges, list) or len(edges) != puzzle.network.node_count:
        raise ParameterError("Every node must give to exactly one neighbor.")
    for donor, edge in enumerate(edges):
        if type(edge) is not int or not offsets[donor] <= edge < offsets[donor + 1]:
            raise ParameterError("A node can give only to one of its neighbors.")
    return float(puzzle.gains[edges].sum())


def _rank(activity: Activity, efficiency: float) -> int:
    return 1 + sum(each["best"] > efficiency + _TIED for each in activity.answers.values())


def _title(activity: Activity) -> str:
    name = puzzle_on(activity.network).network.name
    if activity.subject in LEVELS:
        name = f"Level {activity.subject}, {LEVELS[activity.subject].title}"
    return f"Challenge: {name}"


class ChallengeBoard(ActivityType):
    """An answer has the pupil's latest `edges`, the `best` B/C, and the revision it came `at`."""

    title = "Challenge board"
    subjects: ClassVar = {
        **{number: f"Level {number}: {level.title}" for number, level in LEVELS.items()},
        OWN: "On your current network",
    }

    def network_for(self, room: Room, subject: str) -> Dataset:
        return LEVELS[subject].dataset

    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        """The latest donations come with the best, which a lost connection may have hidden."""
        if not isinstance(value, list) or len(value) != 2:
            raise ParameterError("Send the best donations and the latest.")
        best = max(_efficiency(puzzle_on(activity.network), edges) for edges in value)
        record = activity.answers.get(pupil.number)
        if record is None or best > record["best"] + _TIED:
            record = {"best": best, "at": room.revision}
        activity.answers[pupil.number] = record | {"edges": value[1]}

    def scene(self, activity: Activity) -> str:
        puzzle = puzzle_on(activity.network)
        if not activity.revealed:
            return puzzle.in_view(VIEW, with_hints=False)[0]
        drawing = drawing_of(puzzle.dataset, puzzle.best)
        best = Allocation.from_edges(puzzle.network, "optimal", puzzle.best)
        return VIEW.show(drawing, plain(drawing), best)[0]

    def for_projector(self, room: Room, activity: Activity) -> Json:
        puzzle, answers = puzzle_on(activity.network), activity.answers
        ranked = sorted(
            (_rank(activity, record["best"]), record["at"], room.shown_name(pupil), record["best"])
            for pupil in room.pupils
            if (record := answers.get(pupil.number))
        )
        color, optimum = ALLOCATIONS["custom"].color, ALLOCATIONS["optimal"]
        rows = [(f"{rank}. {name}", color, best) for rank, _, name, best in ranked[:_SHOWN]]
        return {
            "title": _title(activity),
            "scores": score_rows([(optimum.title, optimum.color, puzzle.optimum), *rows]),
            "playing": len(answers),
            "asked": len(room.took_part(activity)),
            "reached": sum(each["best"] > puzzle.optimum - _TIED for each in answers.values()),
        }

    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json:
        record = activity.answers.get(pupil.number)
        if record is None:
            return {"title": _title(activity), "standing": "Your first move puts you on the board."}
        best = ratios([record["best"], puzzle_on(activity.network).optimum])[0]
        place = f"place {_rank(activity, record['best'])} of {len(activity.answers)}"
        standing = f"Your best C* on the board is {best}: {place}."
        return {"title": _title(activity), "standing": standing, "edges": record["edges"]}

    def results(self, room: Room, activity: Activity) -> Iterator[tuple[Pupil, Json]]:
        optimum = puzzle_on(activity.network).optimum
        for pupil in room.took_part(activity):
            if (record := activity.answers.get(pupil.number)) is None:
                yield pupil, {}
                continue
            best = record["best"]
            placed = {"rank": _rank(activity, best), "is_best": best > optimum - _TIED}
            yield pupil, ratio_cells(best) | placed
