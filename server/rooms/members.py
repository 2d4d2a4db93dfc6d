"""Who is in a room: entering, nicknames, leaving, and how fast a pupil may tap."""

import secrets
import time
import unicodedata
from contextlib import suppress

from largesse.compute.support.errors import LimitError, ParameterError
from largesse.compute.support.limits import variable_name
from largesse.server.errors import MissingError, TooFastError
from largesse.server.rooms.codes import guessing
from largesse.server.rooms.records import Pupil, Room, load_room, no_room
from largesse.server.settings import settings

LONGEST_NAME = 20
_BURST_SECONDS = 3
_MOST_DEVICES = 10
# Emoji and some scripts need these. Other unseen characters could reverse a line or hide a name.
_JOINERS = "\u200c\u200d"
_BLANK_LETTERS = "\u115f\u1160\u3164\uffa0\u2800"


def require_teacher(room: Room, visitor: str) -> Room:
    if visitor not in room.teachers:
        raise no_room()
    return room


def require_pupil(room: Room, visitor: str) -> Pupil:
    if pupil := room.pupil(visitor):
        return pupil
    if visitor in room.removed:
        raise MissingError("The teacher removed you from this room.")
    raise no_room()


def add_teacher(room: Room, visitor: str, key: object) -> None:
    if not _matches(key, room.teacher_key):
        raise no_room()
    if visitor not in room.teachers:
        opener, *others = room.teachers
        room.teachers = [opener, *others[2 - _MOST_DEVICES :], visitor]


def _matches(given: object, key: str) -> bool:
    return isinstance(given, str) and given.isascii() and secrets.compare_digest(given, key)


def require_known_code(code: str, key: object, visitor: str, address: str) -> None:
    """Whoever has a seat or scanned the QR code is not guessing, and so is never held up."""
    with suppress(MissingError):
        room = load_room(code)
        if room.pupil(visitor) or _matches(key, room.entry_key):
            return
    with guessing(visitor, address):
        try:
            load_room(code)
        except MissingError:
            raise MissingError(
                f"No open room has the code {code}. Check it and try again."
            ) from None


def add_pupil(room: Room, visitor: str, name: object) -> Pupil:
    """A browser that has a seat gets that one back, and so does the nickname of one who left."""
    if seated := room.pupil(visitor):
        return seated
    for gone in room.pupils:
        if not gone.visitor and _look(gone.name) == _look(str(name)[:1000]):
            gone.visitor, gone.serial = visitor, 0
            return gone
    if room.locked:
        raise ParameterError("The teacher has locked this room. Ask them to unlock it.")
    if len(room.pupils) >= (seats := settings().max_room_seats):
        raise LimitError(
            f"The room is full at {seats:,} pupils ({variable_name('max_room_seats')})."
        )
    room.joined += 1
    room.pupils.append(Pupil(str(room.joined), free_name(room, name), visitor))
    return room.pupils[-1]


def numbered(room: Room, number: object) -> Pupil:
    for pupil in room.pupils:
        if pupil.number == number:
            return pupil
    raise ParameterError("That pupil is no longer in the room.")


def remove_pupil(room: Room, pupil: Pupil) -> None:
    room.pupils.remove(pupil)
    room.removed = [*room.removed, pupil.visitor][-settings().max_room_seats :]
    for activity in room.activities.values():
        activity.answers.pop(pupil.number, None)
        activity.seats.pop(pupil.number, None)


def free_name(room: Room, typed: object, own: Pupil | None = None) -> str:
    words = unicodedata.normalize("NFC", typed[:1000] if isinstance(typed, str) else "").split()
    name = " ".join(filter(None, ("".join(filter(_is_harmless, word)) for word in words)))
    if not _look(name):
        raise ParameterError("Enter a nickname.")
    if len(name) > LONGEST_NAME:
        raise ParameterError(f"A nickname can have up to {LONGEST_NAME} characters.")
    if any(each is not own and _look(each.name) == _look(name) for each in room.pupils):
        raise ParameterError(f"Someone in this room is already called “{name}”. Choose another.")
    return name


def _is_harmless(character: str) -> bool:
    is_unseen = unicodedata.category(character) in ("Cc", "Cf", "Cs") or character in _BLANK_LETTERS
    return character in _JOINERS or not is_unseen


def _look(name: str) -> str:
    """The same for names that a class could not tell apart."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(each for each in folded if each not in f" \ufe0f{_JOINERS}")


def count_tap(pupil: Pupil) -> None:
    """A few seconds' worth of taps may come at once."""
    now = time.time()
    if pupil.rested - now > _BURST_SECONDS:
        raise TooFastError("You are tapping very fast. Your last tap will be sent in a moment.")
    pupil.rested = max(pupil.rested, now) + 1 / settings().max_taps_per_second
