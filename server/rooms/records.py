"""A room is one JSON record, changed under a lock and saved before any change is confirmed."""

import hashlib
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import orjson

from largesse.compute.population.selection import EVERYTHING
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import variable_name
from largesse.server.errors import MissingError, StoreError
from largesse.server.rooms.codes import is_code, new_code
from largesse.server.settings import settings
from largesse.server.storage.contract import HOUR, lifetime
from largesse.server.storage.datasets import dataset_archive, dataset_in
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store

VERSION = 2
# Rooms count against no share of the store, so their own limits must bound their bytes.
_LARGEST_NETWORK = 150_000


@dataclass
class Pupil:
    """`serial` is that of the last tap taken, and `rested` the time that pays off all taps.

    One who has left their seat has no `visitor`.
    """

    number: str
    name: str
    visitor: str
    serial: int = 0
    rested: float = 0.0


@dataclass
class Activity:
    """`turn` is new for each start and each round, so that a late tap counts for no other.

    `answers` and `seats` are by pupil's number. What an answer or a round holds is up to the kind,
    and so is the `setup`. `joined` is the last pupil's number at the time that it was revealed.
    """

    kind: str
    subject: str
    network: str | None = None
    turn: str = field(default_factory=lambda: secrets.token_hex(4))
    revealed: bool = False
    answers: dict[str, Any] = field(default_factory=dict)
    seats: dict[str, int] = field(default_factory=dict)
    rounds: list[dict[str, Any]] = field(default_factory=list)
    setup: dict[str, Any] = field(default_factory=dict)
    joined: int | None = None

    def begin_turn(self) -> None:
        self.revealed, self.turn = False, secrets.token_hex(4)


@dataclass
class Room:
    """`teachers` and `removed` are visitors. `entry_key` is in the QR code."""

    code: str
    teachers: list[str]
    address: str
    teacher_key: str = field(default_factory=lambda: secrets.token_hex(16))
    entry_key: str = field(default_factory=lambda: secrets.token_hex(5))
    pupils: list[Pupil] = field(default_factory=list)
    joined: int = 0
    removed: list[str] = field(default_factory=list)
    activities: dict[str, Activity] = field(default_factory=dict)
    current: str | None = None
    locked: bool = False
    names_hidden: bool = False
    revision: int = 0
    changed: float = 0.0
    version: int = VERSION

    @property
    def activity(self) -> Activity | None:
        return self.activities[self.current] if self.current else None

    @property
    def networks(self) -> set[str]:
        return {each.network for each in self.activities.values() if each.network}

    @property
    def present(self) -> list[Pupil]:
        return [each for each in self.pupils if each.visitor]

    def pupil(self, visitor: str) -> Pupil | None:
        return next((each for each in self.pupils if each.visitor == visitor), None)

    def took_part(self, activity: Activity) -> list[Pupil]:
        """Those who answered, or could have: not one who came after its end."""
        last = activity.joined if activity.revealed and activity.joined is not None else self.joined
        return [
            each
            for each in self.pupils
            if each.number in activity.answers or (each.visitor and int(each.number) <= last)
        ]

    def shown_name(self, pupil: Pupil) -> str:
        return f"Pupil {pupil.number}" if self.names_hidden else pupil.name


def no_room() -> MissingError:
    """Also for a room that is not the visitor's, so that only joining can test a code."""
    return MissingError("This room is closed, has expired, or is not open to this browser.")


def load_room(code: str) -> Room:
    data = store().get("rooms", code.lower()) if is_code(code) else None
    if data is None:
        raise no_room()
    try:
        fields = orjson.loads(data)
        if fields["version"] > VERSION:
            raise StoreError("This room was opened by a newer Largesse. Upgrade to go on with it.")
        pupils = [Pupil(**each) for each in fields["pupils"]]
        activities = {key: Activity(**each) for key, each in fields["activities"].items()}
        room = Room(**fields | {"pupils": pupils, "activities": activities})
    except (ValueError, KeyError, TypeError) as error:
        raise StoreError("This room's record is damaged. Open a new room.") from error
    if time.time() - room.changed > lifetime("rooms"):
        raise no_room()
    return room


@contextmanager
def changing(code: str) -> Iterator[Room]:
    """An error in the block leaves the room as it was."""
    if not is_code(code):
        raise no_room()
    with store().lock(_lock_name(code)):
        room = load_room(code)
        networks = room.networks
        yield room
        _save(room)
        for unused in networks - room.networks:
            store().delete("rooms", unused)


def _lock_name(code: str) -> str:
    return f"room-{code[:2].lower()}"


def _save(room: Room) -> None:
    room.revision, room.changed, room.version = room.revision + 1, time.time(), VERSION
    store().put("rooms", room.code.lower(), orjson.dumps(room))


def open_rooms() -> list[Room]:
    rooms = []
    for name in store().names("rooms"):
        with suppress(StoreError):
            rooms.append(load_room(name.upper()))
    return sorted(rooms, key=lambda room: -room.changed)


def note_watched(room: Room) -> None:
    """An empty room on a projector is the last to give way."""
    # Not for long, since this puts off its deletion too.
    if not room.joined and time.time() - room.changed < 6 * HOUR:
        store().touch("rooms", room.code.lower())


def create_room(teacher: str, address: str) -> Room:
    with store().lock("rooms"):
        rooms = open_rooms()
        own = [each for each in rooms if teacher == each.teachers[0]]
        _require_fewer(own, "max_visitor_rooms", "You have")
        near = [each for each in rooms if address == each.address]
        _make_way(near, "max_address_rooms", "Your address has")
        _make_way(_still_open(rooms), "max_rooms", "This server has")
        while store().has("rooms", (code := new_code()).lower()):
            pass
        room = Room(code, [teacher], address)
        _save(room)
    return room


def _require_fewer(rooms: list[Room], setting: str, subject: str) -> None:
    if len(rooms) >= getattr(settings(), setting):
        raise LimitError(
            f"{subject} the most rooms allowed, {len(rooms):,} ({variable_name(setting)})."
        )


def _make_way(rooms: list[Room], setting: str, subject: str) -> None:
    """Close rooms that nobody has ever joined, as far as a new one needs their place."""
    if len(rooms) < (most := getattr(settings(), setting)):
        return
    idle = {entry.name.upper(): entry.age for entry in store().entries("rooms")}
    unused = [room for room in rooms if not room.joined]
    crowd = Counter(room.address for room in unused)
    unused.sort(key=lambda x: (-crowd[x.address], bool(x.activities), -idle.get(x.code, 0)))
    for room in unused[: len(rooms) - most + 1]:
        with suppress(MissingError):
            delete_room(room.code, if_unused=True)
    _require_fewer(_still_open(rooms), setting, subject)


def _still_open(rooms: list[Room]) -> list[Room]:
    names = set(store().names("rooms"))
    return [room for room in rooms if room.code.lower() in names]


def delete_room(code: str, *, if_unused: bool = False) -> None:
    with store().lock(_lock_name(code)):
        room = load_room(code)
        if not (if_unused and room.joined):
            for name in (code.lower(), *room.networks):
                store().delete("rooms", name)


def keep_network(room: Room, dataset: Dataset) -> str:
    """The room has its own copy, which outlives the teacher's and opens on any of their devices."""
    bare = Dataset(
        replace(dataset.network, notes=(), attributes={}, selection=EVERYTHING),
        positions=dataset.positions,
    )
    data = dataset_archive(bare).pack()
    if len(data) > _LARGEST_NETWORK:
        raise LimitError("The names in this network are too long for a room. Shorten them.")
    name = f"{room.code.lower()}.{hashlib.sha256(data).hexdigest()[:16]}"
    store().put("rooms", name, data)
    return name


@lru_cache(maxsize=64)
def kept_network(name: str) -> Dataset:
    return dataset_in(ArrayArchive.unpack(store().get("rooms", name) or b""))
