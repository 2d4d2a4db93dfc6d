"""Each pupil is a node, and in each round cooperates or not. game.py has the rules."""

import secrets
import time
from collections.abc import Iterator
from random import SystemRandom

from largesse.components.network.colorings import Coloring, Key, by_strategy
from largesse.components.network.placing import drawing_of
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import counted, plain_number, shortened
from largesse.pages.room.activities import game_words
from largesse.pages.room.activities.activity_type import VIEW, Json, puzzle_on, ratio_cells
from largesse.pages.room.activities.game import (
    HALVES,
    MODEL_RUNS,
    SETTINGS,
    Game,
    benefit_between,
    halves_on,
)
from largesse.pages.room.activities.on_seats import MOST_NAMED, OnSeats, about_unseated
from largesse.pages.room.activities.seating import LONGEST_LABEL, seat_letter
from largesse.plots.palette import BELOW_THRESHOLD, COOPERATOR, DEFECTOR
from largesse.server.rooms.records import Activity, Pupil, Room

_CHOICES = ("defect", "cooperate")


def _start_clock(activity: Activity) -> None:
    """The first round of a half has no timer, since there are new rules to read."""
    seconds = activity.setup["seconds"]
    is_timed = seconds and not activity.revealed and Game(activity).last
    activity.setup["deadline"] = time.time() + seconds if is_timed else None


def _heading(game: Game) -> Json:
    activity, deadline = game.activity, game.activity.setup["deadline"]
    number = len(game.rounds_of(game.half)) + (not activity.revealed)
    is_over = activity.revealed and game.next_half is None
    title = f"Round {number} of {max(number, activity.setup['rounds'])}, with {HALVES[game.half]}"
    left = max(0.0, deadline - time.time()) if deadline and not activity.revealed else None
    return {"title": title, "isOver": is_over, "secondsLeft": left}


def _names(room: Room, activity: Activity, seats: dict[str, int]) -> dict[int, Pupil]:
    """By node, of those whose choices may be shown with their names."""
    if not activity.setup["named"]:
        return {}
    return {seats[each.number]: each for each in room.pupils if each.number in seats}


class PlayIt(OnSeats):
    """An answer is 1 to cooperate or 0, and holds for one round."""

    title = "Play it"
    starts_at_once = True

    def resume(self, room: Room, activity: Activity, earlier: Activity | None) -> None:
        if not activity.setup:
            thresholds = (each for _, each in halves_on(activity.network).values())
            activity.setup = {name: each.default for name, each in SETTINGS.items()} | {
                "benefit": benefit_between(*thresholds),
                "named": False,
                "order": SystemRandom().sample(list(HALVES), 2),
                "seed": secrets.randbits(32),
            }
            own = earlier.setup.get("own", {}) if earlier else {}
            activity.setup |= own | {"own": own}
        _start_clock(activity)

    def set_up(self, room: Room, activity: Activity, fields: Json) -> None:
        setup = activity.setup
        given = {x: each.typed(str(fields[x])) for x, each in SETTINGS.items() if x in fields}
        if activity.rounds and given.get("benefit", setup["benefit"]) != setup["benefit"]:
            raise ParameterError(
                "All rounds must have one benefit. To change it, start this activity again."
            )
        is_retimed = given.get("seconds", setup["seconds"]) != setup["seconds"]
        wanted = given | {"named": bool(fields.get("named", setup["named"]))}
        changed = {name: value for name, value in wanted.items() if value != setup[name]}
        setup |= changed | {"own": setup.get("own", {}) | changed}
        if is_retimed:
            _start_clock(activity)

    def is_due(self, activity: Activity) -> bool:
        deadline = activity.setup["deadline"]
        return bool(deadline and not activity.revealed and time.time() >= deadline)

    def reveal(self, room: Room, activity: Activity) -> None:
        if not activity.revealed:
            activity.rounds.append(Game(activity).closed_round())
            activity.revealed = True

    def go_on(self, room: Room, activity: Activity) -> None:
        if not activity.revealed or Game(activity).next_half is None:
            raise ParameterError("There is no next round to begin now.")
        early = activity.setup.pop(f"taps after round {len(activity.rounds)}", {})
        activity.answers = {x: answer for x, answer in early.items() if x in activity.seats}
        activity.begin_turn()
        _start_clock(activity)

    def reopen(self, room: Room, activity: Activity) -> None:
        if not activity.revealed:
            activity.setup[f"taps after round {len(activity.rounds)}"] = activity.answers
        super().reopen(room, activity)
        _start_clock(activity)

    def forget(self, activity: Activity, pupil: Pupil) -> None:
        """What the seat did stays, since its neighbors' payoffs came from it."""
        for played in activity.rounds:
            played["answers"].pop(pupil.number, None)
            if pupil.number in played["seats"]:
                played.setdefault("removed", []).append(played["seats"].pop(pupil.number))

    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        self.seat_of(activity, pupil)
        if type(value) is not int or value not in (0, 1):
            raise ParameterError("Choose to cooperate or not.")
        activity.answers[pupil.number] = value

    def scene(self, activity: Activity) -> str:
        game = Game(activity)
        allocation, last = game.allocation(game.half), game.last
        size = allocation.network.node_count
        coloring = Coloring([BELOW_THRESHOLD] * size, [Key("choice still hidden", BELOW_THRESHOLD)])
        drawing = drawing_of(puzzle_on(activity.network).dataset, allocation.edges)
        more: Json = {"labels": [""] * size}
        if last:
            coloring = by_strategy(last["cooperates"])
            is_made = [last["cooperates"][donor] for donor in allocation.network.gifts.sources]
            more["flow"] = drawing.flow(allocation.amounts * is_made)
        return str(VIEW.show(drawing, coloring, allocation, **more)[0])

    def for_projector(self, room: Room, activity: Activity) -> Json:
        game, size = Game(activity), puzzle_on(activity.network).network.node_count
        heading, labels = _heading(game), [""] * size
        for node, pupil in _names(room, activity, game.last["seats"] if game.last else {}).items():
            by_number = room.names_hidden or size > MOST_NAMED
            labels[node] = pupil.number if by_number else shortened(pupil.name, LONGEST_LABEL)
        curves = [
            {
                "title": ALLOCATIONS[half].title,
                "color": ALLOCATIONS[half].color,
                "played": [sum(each["cooperates"]) / size for each in rounds],
                "model": rounds[0]["model"][: max(len(rounds), activity.setup["rounds"])],
            }
            for half in activity.setup["order"]
            if (rounds := game.rounds_of(half))
        ]
        return heading | {
            "setup": {name: activity.setup[name] for name in (*SETTINGS, "named")},
            "labels": labels,
            "curves": curves,
            "method": f"Mean and middle 80% of {MODEL_RUNS} runs from the class's first round, "
            f"with death-birth updating at δ = {plain_number(game.delta)}.",
            "chosen": len(activity.answers),
            "seated": len(
                game.last["seats"] if activity.revealed and game.last else activity.seats
            ),
            "canReopen": bool(activity.rounds),
            "remarks": game_words.remarks(game, heading["isOver"]) + about_unseated(room, activity),
        }

    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json:
        game = Game(activity)
        if (seat := activity.seats.get(pupil.number)) is None:
            return _heading(game) | {"neighbors": None}
        allocation, last = game.allocation(game.half), game.last
        network, edges = allocation.network, allocation.network.gifts.of(seat)
        payoffs = game.payoffs(last).tolist() if last else None
        names = _names(room, activity, (last or {}).get("seats", activity.seats))

        def outcome(node: int) -> Json:
            if not (last and payoffs):
                return {"color": BELOW_THRESHOLD}
            cooperated = last["cooperates"][node]
            color, payoff = COOPERATOR if cooperated else DEFECTOR, game_words.signed(payoffs[node])
            return {"color": color, "cooperated": cooperated, "payoff": payoff}

        neighbors = [
            outcome(node)
            | {
                "name": room.shown_name(names[node]) if node in names else seat_letter(place),
                "degree": int(network.degrees[node]),
                "gets": bool(allocation.amounts[edge]),
                "gives": bool(allocation.amounts[network.reversed_ties[edge]]),
            }
            for place, (edge, node) in enumerate(
                zip(edges.tolist(), network.gifts.targets[edges].tolist(), strict=True)
            )
        ]
        recipients, benefit = (
            [x["name"] for x in neighbors if x["gets"]],
            plain_number(game.benefit),
        )
        whom = f"each of your {counted(len(recipients), 'neighbor')}"
        whom = whom if len(recipients) > 1 else f"your neighbor {recipients[0]}"
        return _heading(game) | {
            "offer": f"If you cooperate, you pay {len(recipients)}, and {whom} gets {benefit}. "
            "If not, you pay nothing. Either way you get what others give you.",
            "neighbors": neighbors,
            "own": outcome(seat),
            "played": last and last["seats"].get(pupil.number) == seat,
            "wasSilent": last and pupil.number not in last["answers"],
            "round": len(game.rounds_of(game.half)),
            "answer": activity.answers.get(pupil.number),
            "arrow": ALLOCATIONS[game.half].color,
        }

    def results(self, room: Room, activity: Activity) -> Iterator[tuple[Pupil | None, Json]]:
        game, pupils = Game(activity), {each.number: each for each in room.pupils}
        for number, played in enumerate(activity.rounds, 1):
            seated = {node: pupil for pupil, node in played["seats"].items()}
            threshold = halves_on(activity.network)[played["half"]][1]
            shared = {"round": number, "donations": played["half"], "benefit": game.benefit}
            for node, payoff in enumerate(game.payoffs(played).tolist()):
                pupil = seated.get(node, "")
                chosen_by = "pupil" if pupil in played["answers"] else "rule"
                chosen_by = "removed" if node in played.get("removed", ()) else chosen_by
                own: Json = {"choice": _CHOICES[played["cooperates"][node]], "chosen_by": chosen_by}
                own |= {"seat": node + 1, "payoff": payoff + 0.0}
                yield pupils.get(pupil), shared | own | ratio_cells(threshold.efficiency)
