"""What activities share in which each pupil is a node, and which are played in rounds."""

import math
import random
from typing import ClassVar

import networkx as nx

from largesse.compute.inputs.conversion import as_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import counted
from largesse.pages.learn.puzzle import Puzzle
from largesse.pages.room.activities.activity_type import OWN, ActivityType, puzzle_on
from largesse.server.rooms.records import Activity, Pupil, Room

_FEWEST_NODES = 8
# On a larger network the projector has room only for each pupil's number.
MOST_NAMED = 60


def about_unseated(room: Room, activity: Activity) -> list[str]:
    watching = sum(each.number not in activity.seats for each in room.present)
    if activity.revealed or not watching:
        return []
    larger = " Start again for a larger network." if activity.subject == "made" else ""
    return [f"No seat is left for {counted(watching, 'pupil')}.{larger}"]


class OnSeats(ActivityType):
    """A closed round keeps the `answers` and `seats` that it was played with."""

    subjects: ClassVar = {
        "made": "On a network made for this class",
        OWN: "On your current network",
    }

    def network_for(self, room: Room, subject: str) -> Dataset:
        """It has hubs, a choice for everyone, and a tenth more seats for latecomers."""
        count = len(room.present)
        size = max(_FEWEST_NODES, count + max(2, math.ceil(count / 10)))
        graphs = (nx.barabasi_albert_graph(size, 2, seed, nx.cycle_graph(3)) for seed in range(5))
        puzzles = (Puzzle(Dataset(as_network(graph), {"kind": "drawing"})) for graph in graphs)
        # The one where good choices gain the most.
        return max(puzzles, key=lambda each: each.optimum - each.gains_at_random.sum()).dataset

    def is_outgrown(self, room: Room, activity: Activity) -> bool:
        is_played = bool(activity.answers or activity.rounds)
        return not is_played and len(room.present) > puzzle_on(activity.network).network.node_count

    def seat_pupils(self, room: Room, activity: Activity) -> None:
        """In order of arrival, by lot. Seats with a choice to make go first."""
        degrees = puzzle_on(activity.network).network.degrees
        free = list(set(range(len(degrees))) - set(activity.seats.values()))
        random.Random(activity.turn).shuffle(free)
        free.sort(key=lambda node: bool(degrees[node] == 1))
        waiting = [each.number for each in room.present if each.number not in activity.seats]
        # Who has left may come back, so their seat is the last to be given away.
        left = [x.number for x in room.pupils if not x.visitor and x.number in activity.seats]
        for number in left[: max(0, len(waiting) - len(free))]:
            free.append(activity.seats.pop(number))
            activity.answers.pop(number, None)
        activity.seats |= dict(zip(waiting, free, strict=False))

    def seat_of(self, activity: Activity, pupil: Pupil) -> int:
        if pupil.number not in activity.seats:
            raise ParameterError("You have no seat in this network.")
        return activity.seats[pupil.number]

    def reopen(self, room: Room, activity: Activity) -> None:
        """The last closed round, even if the next has begun."""
        if not activity.rounds:
            raise ParameterError("No round has ended yet.")
        last = activity.rounds.pop()
        if not activity.revealed:
            activity.begin_turn()
        activity.revealed = False
        activity.answers = {
            number: answer
            for number, answer in last["answers"].items()
            if activity.seats.get(number) == last["seats"][number]
        }
