"""Each pupil is a node, and chooses whom to give to.

An empty seat, like a pupil who has not chosen, gives to a neighbor drawn anew each time. So a class
starts exactly at random giving, and whatever it gains is its own doing.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from largesse.components.network.colorings import Coloring, Key
from largesse.components.network.placing import drawing_of
from largesse.compute.scoring.allocation import ALLOCATIONS, EXPECTED_RANDOM, Allocation, title_of
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.support.errors import LimitError, ParameterError
from largesse.compute.support.wording import shortened
from largesse.pages.room.activities.activity_type import (
    VIEW,
    Json,
    puzzle_on,
    ratio_cells,
    score_rows,
)
from largesse.pages.room.activities.on_seats import MOST_NAMED, OnSeats
from largesse.pages.room.activities.seating import LONGEST_LABEL, Seating, seat_letter
from largesse.plots.palette import BELOW_THRESHOLD, EVEN, GAINS
from largesse.server.rooms.records import Activity, Pupil, Room

_MOST_ROUNDS = 20


def _round_so_far(room: Room, activity: Activity) -> Json:
    efficiency = Seating(room, activity).efficiency
    return {"efficiency": efficiency, "answers": {**activity.answers}, "seats": {**activity.seats}}


def _close_round(room: Room, activity: Activity) -> None:
    if not activity.revealed:
        activity.rounds.append(_round_so_far(room, activity))


def _as_shown(activity: Activity) -> Activity:
    """Once a round is revealed it stands as it was played, whoever comes or goes."""
    if not activity.revealed:
        return activity
    return replace(activity, **{name: activity.rounds[-1][name] for name in ("seats", "answers")})


class BeTheNetwork(OnSeats):
    """An answer is the edge along which the pupil gives. It stands until it is changed."""

    title = "Be the network"

    def reveal(self, room: Room, activity: Activity) -> None:
        _close_round(room, activity)
        activity.revealed = True

    def go_on(self, room: Room, activity: Activity) -> None:
        _close_round(room, activity)
        if len(activity.rounds) >= _MOST_ROUNDS:
            raise LimitError(f"A game has up to {_MOST_ROUNDS} rounds. Start it again for more.")
        activity.begin_turn()

    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        edges = puzzle_on(activity.network).network.gifts.of(self.seat_of(activity, pupil))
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
        activity = _as_shown(activity)
        seating = Seating(room, activity)
        puzzle, size = seating.puzzle, seating.puzzle.network.node_count
        best = {
            activity.seats[number]
            for number, edge in activity.answers.items()
            if puzzle.is_best(edge)
        }
        empty = {"color": EVEN, "shape": "round-rectangle", "gives": None}
        letters = [seat_letter(node) if size <= MOST_NAMED else "" for node in range(size)]
        nodes: list[Json] = [empty | {"label": letter} for letter in letters]
        by_number = room.names_hidden or size > MOST_NAMED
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
            "canReopen": bool(activity.rounds),
            "remarks": seating.remarks(len(best)),
        }

    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json:
        seen = Seating(room, _as_shown(activity)).seen_by(pupil)
        return seen | {"isNext": pupil.number in activity.seats}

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
