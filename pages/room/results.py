"""A room's results as one table: a row for each pupil in each activity and round."""

from largesse.compute.exports.tables import to_csv
from largesse.pages.room.activities import KINDS
from largesse.pages.room.activities.activity_type import OWN
from largesse.server.rooms.records import Activity, Pupil, Room, kept_network

_COLUMNS = (
    "round",
    "choice",
    "best_choice",
    "is_best",
    "critical_ratio",
    "verdict",
    "rank",
    "donations",
    "benefit",
    "seat",
    "chosen_by",
    "payoff",
)


def _subject(activity: Activity) -> str:
    if activity.subject == OWN:
        return kept_network(activity.network).network.name
    return KINDS[activity.kind].subjects[activity.subject]


def _who(pupil: Pupil | None) -> list[str | None]:
    return [pupil.number, pupil.name] if pupil else [None, None]


def results_csv(room: Room) -> bytes:
    """It has the nicknames even while they are hidden, and each pupil at least once."""
    blank = [None] * (1 + len(_COLUMNS))
    rows: list[list[object]] = [[each.number, each.name, "Joined", *blank] for each in room.pupils]
    for activity in room.activities.values():
        kind = KINDS[activity.kind]
        rows += [
            [*_who(pupil), kind.title, _subject(activity), *map(cells.get, _COLUMNS)]
            for pupil, cells in kind.results(room, activity)
        ]
    return to_csv(("pupil", "nickname", "activity", "subject", *_COLUMNS), rows)
