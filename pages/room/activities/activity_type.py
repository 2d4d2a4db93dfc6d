"""What every kind of activity in a room declares, and what those on a network share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, ClassVar

from largesse.components.network.view import NetworkView
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.errors import ParameterError
from largesse.compute.text.verdicts import format_ratios
from largesse.pages.learn.puzzle import Puzzle
from largesse.server.rooms.records import Activity, Pupil, Room, kept_network

VIEW = NetworkView("room-view")
# The subject that stands for the teacher's current network.
OWN = "own"

Json = dict[str, Any]


class ActivityType(ABC):
    """`subjects` are what the teacher can choose from, with their titles.

    One that `starts_at_once` needs no menu for its first subject.
    """

    title: str
    starts_at_once = False
    subjects: ClassVar[dict[str, str]]

    def network_for(self, room: Room, subject: str) -> Dataset | None:
        """The one that the room must keep, unless the subject is `OWN`."""
        return None

    def is_outgrown(self, room: Room, activity: Activity) -> bool:
        """Whether to make it anew on coming back, since it was only looked at before all joined."""
        return False

    def seat_pupils(self, room: Room, activity: Activity) -> None:
        """Called when the activity comes up, and when someone joins or leaves during it."""
        return

    def resume(self, room: Room, activity: Activity, earlier: Activity | None) -> None:
        """Called when the teacher brings it up. `earlier` is itself, or what it replaces."""
        return

    def forget(self, activity: Activity, pupil: Pupil) -> None:
        """Called when a pupil is removed, for answers that closed rounds hold."""
        return

    def is_due(self, activity: Activity) -> bool:
        """Whether its time is up, so that it is revealed without the teacher."""
        return False

    def set_up(self, room: Room, activity: Activity, fields: Json) -> None:
        raise ParameterError("This activity has no settings.")

    def reveal(self, room: Room, activity: Activity) -> None:
        activity.revealed, activity.joined = True, room.joined

    def reopen(self, room: Room, activity: Activity) -> None:
        activity.revealed = False

    def go_on(self, room: Room, activity: Activity) -> None:
        raise ParameterError("This activity has no rounds.")

    @abstractmethod
    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        """Check a tap's value and record it."""

    @abstractmethod
    def scene(self, activity: Activity) -> str:
        """What the network view starts from."""

    @abstractmethod
    def for_projector(self, room: Room, activity: Activity) -> Json: ...

    @abstractmethod
    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json: ...

    @abstractmethod
    def results(self, room: Room, activity: Activity) -> Iterator[tuple[Pupil | None, Json]]:
        """Rows of the teacher's table, by the columns of results.py. None is an empty seat."""


@lru_cache(maxsize=64)
def puzzle_on(network: str) -> Puzzle:
    return Puzzle(kept_network(network))


def ratios(efficiencies: Sequence[float]) -> list[str]:
    return format_ratios([Threshold.of_efficiency(each) for each in efficiencies])


def score_rows(rows: Sequence[tuple[str, str, float]], scale: float = 0.0) -> list[Json]:
    """From (title, color, B/C), for assets/learn/scores.js. A full bar is `scale` or more."""
    thresholds = [Threshold.of_efficiency(efficiency) for *_, efficiency in rows]
    longest = max([scale, *(each.critical_ratio for each in thresholds if each.benefit > 0)])
    return [
        {"title": title, "color": color, "text": text}
        | (
            {"share": threshold.critical_ratio / longest}
            if threshold.verdict == "favored"
            else {"words": "no donation is big enough"}
        )
        for (title, color, _), threshold, text in zip(
            rows, thresholds, format_ratios(thresholds), strict=True
        )
    ]


def ratio_cells(efficiency: float) -> Json:
    threshold = Threshold.of_efficiency(efficiency)
    return {"critical_ratio": threshold.critical_ratio, "verdict": threshold.verdict}
