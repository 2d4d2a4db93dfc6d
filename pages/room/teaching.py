"""What the teacher can do to a room. Each command takes the room and the request's fields."""

from collections.abc import Callable

from largesse.compute.support.errors import LimitError, ParameterError
from largesse.pages.learn.puzzle import Puzzle, playable
from largesse.pages.room.activities import KINDS
from largesse.pages.room.activities.activity_type import OWN, Json
from largesse.server.http.visitors import visitor_data
from largesse.server.rooms.members import free_name, numbered, remove_pupil
from largesse.server.rooms.records import Activity, Pupil, Room, keep_network

# Every tap rewrites the room's record, so these bound its size.
_MOST_ACTIVITIES, _MOST_OWN_NODES = 25, 200


def seat_pupils(room: Room) -> None:
    if activity := room.activity:
        KINDS[activity.kind].seat_pupils(room, activity)


def leave(room: Room, pupil: Pupil) -> None:
    pupil.visitor = ""
    seat_pupils(room)


def is_due(room: Room) -> bool:
    return bool(room.activity and KINDS[room.activity.kind].is_due(room.activity))


def keep_time(room: Room) -> None:
    if room.activity and is_due(room):
        KINDS[room.activity.kind].reveal(room, room.activity)


def _fresh(room: Room, kind: str, subject: str, own: str | None) -> Activity:
    if subject == OWN:
        return Activity(kind, subject, own)
    dataset = KINDS[kind].network_for(room, subject)
    return Activity(kind, subject, keep_network(room, dataset) if dataset else None)


def _own_network(room: Room, identifier: object) -> str:
    dataset = visitor_data().dataset(identifier)
    if (nodes := dataset.network.node_count) > _MOST_OWN_NODES:
        raise LimitError(
            f"Your current network has {nodes:,} nodes, and a room can play on {_MOST_OWN_NODES}. "
            "Choose another on the Network page."
        )
    puzzle = Puzzle(playable(dataset, "The room's network"))
    if all(map(puzzle.is_best, range(len(puzzle.gains)))):
        raise ParameterError(
            "On your current network every choice is equally good, so there is nothing to play "
            "for. Choose another on the Network page."
        )
    return keep_network(room, puzzle.dataset)


def _begin(room: Room, fields: Json) -> None:
    """An activity that was played before comes back as it was left."""
    kind, subject = str(fields.get("kind")), str(fields.get("subject"))
    if kind not in KINDS or subject not in KINDS[kind].subjects:
        raise ParameterError("There is no such activity.")
    # Another device has another current network, and names the room's own copy.
    kept = str(fields.get("kept"))
    is_kept = f"{kind} {kept}" in room.activities and kept in room.networks
    is_full = len(room.activities) >= _MOST_ACTIVITIES and not is_kept
    if is_full and (subject == OWN or f"{kind} {subject}" not in room.activities):
        raise LimitError(
            f"A room keeps up to {_MOST_ACTIVITIES} activities. Download and clear its results."
        )
    own = None
    if subject == OWN:
        own = kept if is_kept else _own_network(room, fields.get("network"))
    room.current = f"{kind} {own or subject}"
    earlier = room.activities.get(room.current)
    if earlier is None or KINDS[kind].is_outgrown(room, earlier):
        room.activities[room.current] = _fresh(room, kind, subject, own)
    KINDS[kind].resume(room, room.activities[room.current], earlier)


def _running(room: Room, fields: Json) -> Activity:
    """A second press of a button, here or on another device, must not act on the next round."""
    if room.activity is None or room.activity.turn != fields.get("turn"):
        raise ParameterError("The room had already moved on.")
    return room.activity


def _reveal(room: Room, fields: Json) -> None:
    activity = _running(room, fields)
    KINDS[activity.kind].reveal(room, activity)


def _go_on(room: Room, fields: Json) -> None:
    activity = _running(room, fields)
    KINDS[activity.kind].go_on(room, activity)


def _reopen(room: Room, fields: Json) -> None:
    activity = _running(room, fields)
    KINDS[activity.kind].reopen(room, activity)


def _set_up(room: Room, fields: Json) -> None:
    activity = _running(room, fields)
    KINDS[activity.kind].set_up(room, activity, fields)


def _start_again(room: Room, fields: Json) -> None:
    old = _running(room, fields)
    fresh = room.activities[str(room.current)] = _fresh(room, old.kind, old.subject, old.network)
    KINDS[fresh.kind].resume(room, fresh, old)


def _to_lobby(room: Room, fields: Json) -> None:
    room.current = None


def _clear(room: Room, fields: Json) -> None:
    room.current, room.activities = None, {}


def _lock(room: Room, fields: Json) -> None:
    room.locked = bool(fields.get("on"))


def _hide_names(room: Room, fields: Json) -> None:
    room.names_hidden = bool(fields.get("on"))


def _rename(room: Room, fields: Json) -> None:
    pupil = numbered(room, fields.get("pupil"))
    pupil.name = free_name(room, fields.get("name"), pupil)


def _remove(room: Room, fields: Json) -> None:
    several = fields.get("pupils")
    for number in several if isinstance(several, list) else [fields.get("pupil")]:
        remove_pupil(room, pupil := numbered(room, number))
        for activity in room.activities.values():
            KINDS[activity.kind].forget(activity, pupil)


_COMMANDS: dict[str, Callable[[Room, Json], None]] = {
    "begin": _begin,
    "reveal": _reveal,
    "go-on": _go_on,
    "reopen": _reopen,
    "set-up": _set_up,
    "start-again": _start_again,
    "lobby": _to_lobby,
    "clear": _clear,
    "lock": _lock,
    "hide-names": _hide_names,
    "rename": _rename,
    "remove": _remove,
}


def carry_out(room: Room, command: str, fields: Json) -> None:
    if command not in _COMMANDS:
        raise ParameterError("There is no such command.")
    _COMMANDS[command](room, fields)
    seat_pupils(room)
