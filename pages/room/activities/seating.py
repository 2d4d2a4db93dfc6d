"""A class on its network at one moment: who sits where, what they reach, and what each is told."""

from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.wording import counted, joined, shortened
from largesse.compute.text.best_choice import GOOD_ALLY, why_best
from largesse.pages.learn.puzzle import Puzzle
from largesse.pages.room.activities.activity_type import Json, puzzle_on, ratios
from largesse.pages.room.activities.on_seats import about_unseated
from largesse.plots.palette import BELOW_THRESHOLD, COOPERATOR, EVEN
from largesse.server.rooms.records import Activity, Pupil, Room

LONGEST_LABEL = 12
_ROUNDS_SHOWN = 4


def seat_letter(node: int) -> str:
    """Not a number, which would pass for a pupil's."""
    return ascii_uppercase[node % 26] + str(node // 26 or "")


@dataclass(frozen=True)
class Seating:
    room: Room
    activity: Activity
    real_names: bool = False

    @cached_property
    def puzzle(self) -> Puzzle:
        return puzzle_on(self.activity.network)

    @cached_property
    def pupils(self) -> dict[int, Pupil]:
        """By node."""
        seats = self.activity.seats
        return {seats[each.number]: each for each in self.room.pupils if each.number in seats}

    @cached_property
    def efficiency(self) -> float:
        return self._efficiency_with(list(self.activity.answers.values()))

    def _efficiency_with(self, edges: list[int]) -> float:
        gains = self.puzzle.gains_at_random.copy()
        gains[self.puzzle.network.gifts.sources[edges]] = self.puzzle.gains[edges]
        return float(gains.sum())

    @property
    def title(self) -> str:
        return f"Be the network: round {len(self.activity.rounds) + (not self.activity.revealed)}"

    def name(self, node: int) -> str:
        if (pupil := self.pupils.get(node)) is None:
            was_taken = node in self.activity.seats.values()
            return "A removed pupil" if was_taken else f"Empty seat {seat_letter(node)}"
        return pupil.name if self.real_names else self.room.shown_name(pupil)

    def name_at(self, edge: int) -> str:
        return self.name(int(self.puzzle.network.gifts.targets[edge]))

    def best_names(self, node: int) -> str:
        edges = filter(self.puzzle.is_best, self.puzzle.network.gifts.of(node))
        return joined(list(map(self.name_at, edges)))

    def recipient_of(self, node: int) -> int | None:
        return self._recipients.get(node)

    @cached_property
    def _recipients(self) -> dict[int, int]:
        gifts, edges = self.puzzle.network.gifts, list(self.activity.answers.values())
        return dict(zip(gifts.sources[edges].tolist(), gifts.targets[edges].tolist(), strict=True))

    def remarks(self, chose_best: int) -> list[str]:
        """For the projector."""
        activity, remarks = self.activity, []
        seats = list(activity.seats.values())
        empty = self.puzzle.network.node_count - len(seats)
        if activity.rounds:
            results = enumerate(ratios([each["efficiency"] for each in activity.rounds]), 1)
            rounds = [f"round {number}: {ratio}" for number, ratio in results][-_ROUNDS_SHOWN:]
            remarks.append(f"C* after {', '.join(rounds)}.")
        if activity.revealed:
            remarks.append(f"{chose_best} of {len(seats)} chose their best neighbor.")
        if empty:
            reachable = self._efficiency_with(self.puzzle.best[seats].tolist())
            remarks.append(
                f"With {counted(empty, 'empty seat')} giving at random, the class can reach "
                f"{ratios([reachable, self.puzzle.optimum])[0]}."
            )
        return remarks + about_unseated(self.room, activity)

    def seen_by(self, pupil: Pupil) -> Json:
        shared: Json = {
            "title": self.title,
            "ratio": ratios([self.efficiency, self.puzzle.optimum])[0],
        }
        if (seat := self.activity.seats.get(pupil.number)) is None:
            return shared | {"neighbors": None}
        network, answer = self.puzzle.network, self.activity.answers.get(pupil.number)
        edges = network.gifts.of(seat).tolist()
        neighbors = [
            {
                "edge": edge,
                "name": self.name(node),
                "label": shortened(self.name(node), LONGEST_LABEL),
                "degree": int(network.degrees[node]),
                "facts": self._facts(edge, node),
                "color": BELOW_THRESHOLD if node in self.pupils else EVEN,
                "givesToYou": self.recipient_of(node) == seat,
            }
            for edge, node in zip(edges, network.gifts.targets[edges].tolist(), strict=True)
        ]
        shared |= {"answer": answer, "color": COOPERATOR, "arrow": ALLOCATIONS["custom"].color}
        if not self.activity.revealed:
            return shared | {"neighbors": neighbors, "advice": self._advice(pupil, seat)}
        others = [edge for edge in self.activity.answers.values() if edge != answer]
        results = ratios([self._efficiency_with([*others, edge]) for edge in edges])
        for neighbor, edge, ratio in zip(neighbors, edges, results, strict=True):
            neighbor |= {"ratio": ratio, "best": self.puzzle.is_best(edge)}
        return shared | {"neighbors": neighbors, "verdict": self._verdict(seat, answer)}

    def _facts(self, edge: int, node: int) -> list[str]:
        network = self.puzzle.network
        facts = [counted(int(network.degrees[node]), "neighbor")]
        if network.weighted:
            facts.append(
                f"your tie: {network.weights[edge]:g} of their {network.strengths[node]:g}"
            )
        return facts

    def _advice(self, pupil: Pupil, seat: int) -> str:
        """Something to learn from between rounds, which does not give the best choice away."""
        rounds, puzzle = self.activity.rounds, self.puzzle
        if not rounds or (edge := rounds[-1]["answers"].get(pupil.number)) is None:
            return ""
        lead = puzzle.gains[edge] - puzzle.gains_at_random[seat]
        did = "as well as" if abs(lead) < 1e-10 else "better than" if lead > 0 else "worse than"
        return f"In round {len(rounds)}, your choice did {did} giving at random."

    def _verdict(self, seat: int, answer: int | None) -> list[str]:
        """A headline, and if there is a choice, the reason and what its words mean."""
        puzzle = self.puzzle
        edges = puzzle.network.gifts.of(seat)
        if len(edges) == 1:
            return ["You have one neighbor, and so no choice."]
        if all(map(puzzle.is_best, edges)):
            return ["All your neighbors are equally good choices."]
        best, other = int(puzzle.best[seat]), int(edges[puzzle.gains[edges].argmin()])
        if answer is not None and puzzle.is_best(answer):
            best, headline = answer, f"No choice beats yours: {self.name_at(answer)}."
        else:
            other = other if answer is None else answer
            is_tied = sum(map(puzzle.is_best, edges)) > 1
            choices = "choices are" if is_tied else "choice is"
            headline = f"Your best {choices} {self.best_names(seat)}."
        return [
            headline,
            why_best(puzzle.network, puzzle.coefficients, best, other, self.name),
            GOOD_ALLY,
        ]
