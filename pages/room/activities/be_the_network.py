"""Each pupil is a node, and chooses whom to give to.

An empty seat, like a pupil who has not chosen, gives to a neighbor drawn anew each time. So a class
starts exactly at random giving, and whatever it gains is its own doing.
"""

import math
import random
import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

import networkx as nx
import numpy as np

from largesse.components.network.colorings import Coloring, Key
from largesse.components.network.placing import drawing_of
from largesse.compute.inputs.conversion import as_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import ALLOCATIONS, EXPECTED_RANDOM, Allocation, title_of
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.errors import LimitError, ParameterError
from largesse.compute.support.wording import shortened
from largesse.pages.learn.puzzle import Puzzle
from largesse.pages.room.activities.activity_type import (
    OWN,
    VIEW,
    ActivityType,
    Json,
    puzzle_on,
    ratio_cells,
    score_rows,
)
from largesse.pages.room.activities.seating import LONGEST_LABEL, Seating, seat_letter
from largesse.plots.palette import BELOW_THRESHOLD, EVEN, GAINS
from largesse.server.rooms.records import Activity, Pupil, Room

_FEWEST_NODES, _MOST_ROUNDS = 8, 20
# On a larger network the projector has room only for each pupil's number.
_MOST_NAMED = 60


def _round_so_far(room: Room, activity: Activity) -> Json:
    efficiency = Seating(room, activity).efficiency
    return {"efficiency": efficiency, "answers": {**activity.answers}, "seats": {**activity.seats}}


def _close_round(room: Room, activity: Activity) -> None:
    if not activity.revealed:
        activity.rounds.append(_round_so_far(room, activity))


class BeTheNetwork(ActivityType):
    """An answer is the edge along which the pupil gives. It stands until it is changed."""

    title = "Be the network"
    subjects: ClassVar = {
        "made": "On a network made for this class",
        OWN: "On your current network",
    }

    def network_for(self, room: Room, subject: str) -> Dataset:
        """It has hubs, a choice for everyone, and a tenth more seats for latecomers."""
        size = max(_FEWEST_NODES, len(room.pupils) + max(2, math.ceil(len(room.pupils) / 10)))
        graphs = (nx.barabasi_albert_graph(size, 2, seed, nx.cycle_graph(3)) for seed in range(5))
        puzzles = (Puzzle(Dataset(as_network(graph), {"kind": "drawing"})) for graph in graphs)
        # The one where good choices gain the most.
        return max(puzzles, key=lambda each: each.optimum - each.gains_at_random.sum()).dataset

    def is_outgrown(self, room: Room, activity: Activity) -> bool:
        is_played = bool(activity.answers or activity.rounds)
        return not is_played and len(room.pupils) > puzzle_on(activity.network).network.node_count

    def seat_pupils(self, room: Room, activity: Activity) -> None:
        """In order of arrival, by lot. Seats with a choice to make go first."""
        degrees = puzzle_on(activity.network).network.degrees
        free = list(set(range(len(degrees))) - set(activity.seats.values()))
        random.Random(activity.turn).shuffle(free)
        free.sort(key=lambda node: bool(degrees[node] == 1))
        waiting = [each.number for each in room.pupils if each.number not in activity.seats]
        activity.seats |= dict(zip(waiting, free, strict=False))

    def reveal(self, room: Room, activity: Activity) -> None:
        _close_round(room, activity)
        activity.revealed = True

    def go_on(self, room: Room, activity: Activity) -> None:
        _close_round(room, activity)
        if len(activity.rounds) >= _MOST_ROUNDS:
            raise LimitError(f"A game has up to {_MOST_ROUNDS} rounds. Start it again for more.")
        activity.revealed, activity.turn = False, secrets.token_hex(4)

    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        if pupil.number not in activity.seats:
            raise ParameterError("You have no seat in this network.")
        edges = puzzle_on(activity.network).network.gifts.of(activity.seats[pupil.number])
        if type(value) is not int or value not in edges.tolist():
            raise ParameterError("You can give only to one of your neighbors.")
        activity.answers[pupil.number] = value

    def scene(self, activity: Activity) -> str:
        puzzle = puzzle_on(activity.network)
        size = puzzle.network.node_count
        none = Allocation.from_edges(puzzle.network, "custom", np.arange(0))
        legend = [Key("pupil", BELOW_THRESHOLD), Key("empty seat", EVEN, "square")]
        legend += [Key("chose their best", GAINS)] if activity.revealed else []
        drawing = drawing_of(puzzle.dataset, none.edges)
        # The labels of a teacher's own network may be real names, and stay on the server.
        return VIEW.show(drawing, Coloring([EVEN] * size, legend), none, labels=[""] * size)[0]

    def for_projector(self, room: Room, activity: Activity) -> Json:
        seating = Seating(room, activity)
        puzzle, size = seating.puzzle, seating.puzzle.network.node_count
        best = {
            activity.seats[number]
            for number, edge in activity.answers.items()
            if puzzle.is_best(edge)
        }
        empty = {"color": EVEN, "shape": "round-rectangle", "gives": None}
        nodes: list[Json] = [empty | {"label": seat_letter(node)} for node in range(size)]
        by_number = room.names_hidden or size > _MOST_NAMED
        for node, pupil in seating.pupils.items():
            nodes[node] = {
                "label": pupil.number if by_number else shortened(pupil.name, LONGEST_LABEL),
                "color": GAINS if activity.revealed and node in best else BELOW_THRESHOLD,
                "shape": "ellipse",
                "gives": seating.recipient_of(node),
            }
        at_random = float(puzzle.gains_at_random.sum())
        rows = [
            ("The class", ALLOCATIONS["custom"].color, seating.efficiency),
            (title_of(EXPECTED_RANDOM), ALLOCATIONS[EXPECTED_RANDOM].color, at_random),
            (ALLOCATIONS["rule"].title, ALLOCATIONS["rule"].color, puzzle.rule),
            (title_of("optimal"), ALLOCATIONS["optimal"].color, puzzle.optimum),
        ]
        # With some room beyond random giving, so that only the class's bar moves.
        scale = 1.25 * Threshold.of_efficiency(at_random).critical_ratio if at_random > 1e-6 else 0
        return {
            "title": seating.title,
            "nodes": nodes,
            "scores": score_rows(rows, scale),
            "chosen": len(activity.answers),
            "seated": len(activity.seats),
            "remarks": seating.remarks(len(best)),
        }

    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json:
        return Seating(room, activity).seen_by(pupil)

    def results(self, room: Room, activity: Activity) -> Iterator[tuple[Pupil, Json]]:
        running = [] if activity.revealed else [_round_so_far(room, activity)]
        for number, played in enumerate(activity.rounds + running, 1):
            seating = Seating(room, replace(activity, seats=played["seats"]), real_names=True)
            for node, pupil in seating.pupils.items():
                cells = {"round": number, "best_choice": seating.best_names(node)}
                if (edge := played["answers"].get(pupil.number)) is not None:
                    cells |= {
                        "choice": seating.name_at(edge),
                        "is_best": seating.puzzle.is_best(edge),
                    }
                yield pupil, cells | ratio_cells(played["efficiency"])
