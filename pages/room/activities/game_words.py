"""What is said of a class's game. Each sentence holds whichever way it goes."""

from largesse.compute.support.wording import counted, plain_number
from largesse.compute.text.verdicts import format_ratio
from largesse.pages.room.activities.activity_type import Json
from largesse.pages.room.activities.game import HALVES, Game, halves_on

ABSENT = (
    "An empty seat starts each half by lot, and then copies a neighbor, the richer the likelier. "
    "A silent phone repeats its last choice, or starts by lot."
)
_CAVEAT = "C* describes players who only copy, so a class may differ. Did yours, and why?"


def signed(payoff: float) -> str:
    return f"{payoff:+g}".replace("-", "−") if payoff else "0"


def rule_of_half(game: Game) -> str:
    whom = "each of its neighbors" if game.half == "everyone" else "the one at its arrow's tip"
    return f"A cooperator gives {plain_number(game.benefit)} to {whom}, and pays 1 for each gift."


def prediction(game: Game) -> str:
    thresholds = {half: each for half, (_, each) in halves_on(game.activity.network).items()}
    sides = {
        half: f"{HALVES[half]} (C*: {format_ratio(each)})" for half, each in thresholds.items()
    }
    favored = [half for half, each in thresholds.items() if game.benefit * each.efficiency > 1]
    opening = f"At a benefit of {plain_number(game.benefit)}, the model favors cooperation with"
    if len(favored) == 1:
        (other,) = sides.keys() - favored
        return f"{opening} {sides[favored[0]]}, but not with {sides[other]}."
    shape = "both {} and {}" if favored else "neither {} nor {}"
    return f"{opening} {shape.format(*sides.values())}."


def outcome(game: Game) -> str:
    def share(half: str) -> str:
        tapped = [x for played in game.rounds_of(half) for x in played["answers"].values()]
        return f"{sum(tapped)} of {len(tapped)} times with {HALVES[half]}"

    first, second = map(share, game.activity.setup["order"])
    return f"Pupils chose to cooperate {first}, and {second}."


def copying(game: Game) -> str:
    tempted, others = game.switches[True], game.switches[False]
    if not tempted:
        return "No one had a richer neighbor who had chosen otherwise." if others else ""
    rest = f" Without one, they switched {sum(others)} of {len(others)}." if others else ""
    return (
        "After a richer neighbor had chosen otherwise, pupils copied "
        f"{sum(tempted)} of {counted(len(tempted), 'time')}.{rest}"
    )


def remarks(game: Game, is_over: bool) -> list[str]:
    if is_over:
        return [outcome(game), copying(game), prediction(game), _CAVEAT]
    if game.last is None:
        return [rule_of_half(game), ABSENT]
    return [_count(game, game.last), copying(game)]


def _count(game: Game, played: Json) -> str:
    cooperates, number = played["cooperates"], len(game.rounds_of(game.half))
    return f"In round {number}, {sum(cooperates)} of {len(cooperates)} seats cooperated."
