"""What projectors and phones ask of a room. They poll, so no proxy or Wi-Fi has a line to drop."""

import io

import segno
from flask import Response, jsonify, request

from largesse.compute.support.errors import ParameterError
from largesse.pages.room import teaching
from largesse.pages.room.activities import KINDS
from largesse.pages.room.activities.activity_type import OWN, Json
from largesse.pages.room.results import results_csv
from largesse.server.http.api import api
from largesse.server.http.visitors import address, has_unknown_cookie, visitor
from largesse.server.rooms import members
from largesse.server.rooms.codes import typed_code
from largesse.server.rooms.records import (
    Pupil,
    Room,
    changing,
    create_room,
    delete_room,
    kept_network,
    load_room,
    note_watched,
)

routes = api("rooms", "/api/rooms")

_LARGEST_REQUEST, _LONGEST_ADDRESS = 20_000, 300


def _fields() -> Json:
    request.max_content_length = _LARGEST_REQUEST
    fields = request.get_json(silent=True)
    if not isinstance(fields, dict):
        raise ParameterError("The request could not be read. Reload the page.")
    return fields


def _state(room: Room, shown: Json | None, **more: object) -> Response:
    if (activity := room.activity) and shown:
        shown |= {"kind": activity.kind, "turn": activity.turn, "revealed": activity.revealed}
    return jsonify(code=room.code, revision=room.revision, activity=shown, **more)


def _for_teacher(room: Room) -> Response:
    activity = room.activity
    return _state(
        room,
        KINDS[activity.kind].for_projector(room, activity) if activity else None,
        pupils=[
            {
                "number": each.number,
                "name": each.name,
                "shown": room.shown_name(each),
                "left": not each.visitor,
            }
            for each in room.pupils
        ],
        kept=[
            {
                "kind": each.kind,
                "kept": each.network,
                "name": kept_network(each.network).network.name,
            }
            for each in room.activities.values()
            if each.subject == OWN
        ],
        locked=room.locked,
        namesHidden=room.names_hidden,
        key=room.teacher_key,
    )


def _for_pupil(room: Room, pupil: Pupil) -> Response:
    activity = room.activity
    shown = KINDS[activity.kind].for_pupil(room, activity, pupil) if activity else None
    return _state(room, shown, name=pupil.name, number=pupil.number, serial=pupil.serial)


def _is_known(room: Room) -> bool:
    return request.args.get("since") == str(room.revision)


def _on_time(room: Room) -> Room:
    """No process keeps a room's timer. Whoever asks first after it has run out ends the round."""
    if not teaching.is_due(room):
        return room
    with changing(room.code) as room:
        teaching.keep_time(room)
    return room


def _taught(code: str) -> Room:
    return members.require_teacher(load_room(code), visitor())


@routes.post("/open")
def open_room() -> Response:
    return _for_teacher(create_room(visitor(), address()))


@routes.post("/<code>/teachers")
def bring_controls_back(code: str) -> Response:
    key = _fields().get("key")
    with changing(code) as room:
        members.add_teacher(room, visitor(), key)
    return _for_teacher(room)


@routes.get("/<code>/projector")
def show_projector(code: str) -> Response:
    room = _on_time(_taught(code))
    note_watched(room)
    return Response(status=204) if _is_known(room) else _for_teacher(room)


@routes.post("/<code>/commands/<command>")
def command_room(code: str, command: str) -> Response:
    fields = _fields()
    with changing(code) as room:
        teaching.carry_out(members.require_teacher(room, visitor()), command, fields)
    return _for_teacher(room)


@routes.post("/<code>/close")
def close_room(code: str) -> Response:
    delete_room(_taught(code).code)
    return Response(status=204)


@routes.get("/<code>/results.csv")
def download_results(code: str) -> Response:
    room = _taught(code)
    headers = {"Content-Disposition": f"attachment; filename=room-{room.code}.csv"}
    return Response(results_csv(room), mimetype="text/csv", headers=headers)


@routes.get("/<code>/qr.svg")
def draw_qr_code(code: str) -> Response:
    """Only the browser knows by which address it reaches us."""
    room, joining = _taught(code), request.args.get("joining", "")[:_LONGEST_ADDRESS]
    picture, symbol = io.BytesIO(), segno.make_qr(f"{joining}/{room.code}#{room.entry_key}")
    symbol.save(picture, "svg", light="white", omitsize=True)
    return Response(picture.getvalue(), mimetype="image/svg+xml")


@routes.post("/join")
def join_room() -> Response:
    fields = _fields()
    code = typed_code(fields.get("code", ""))
    members.require_known_code(code, fields.get("key"), visitor(), address())
    with changing(code) as room:
        if has_unknown_cookie() and not room.pupil(visitor()):
            raise ParameterError("The server does not know this browser. Reload the page.")
        pupil = members.add_pupil(room, visitor(), fields.get("name"))
        teaching.seat_pupils(room)
    return _for_pupil(room, pupil)


@routes.get("/<code>/seat")
def show_seat(code: str) -> Response:
    room = load_room(code)
    pupil = members.require_pupil(room, visitor())
    room = _on_time(room)
    return Response(status=204) if _is_known(room) else _for_pupil(room, pupil)


@routes.post("/<code>/leave")
def leave_seat(code: str) -> Response:
    with changing(code) as room:
        teaching.leave(room, members.require_pupil(room, visitor()))
    return Response(status=204)


@routes.post("/<code>/taps")
def take_tap(code: str) -> Response:
    """A tap that is sent again, or overtaken by a later one, changes nothing."""
    fields = _fields()
    if type(serial := fields.get("serial")) is not int or not 0 < serial < 2**53:
        raise ParameterError("The tap could not be read. Reload the page.")
    with changing(code) as room:
        pupil = members.require_pupil(room, visitor())
        # An activity that the teacher has only left for now is still open.
        activity = next((x for x in room.activities.values() if x.turn == fields.get("turn")), None)
        members.count_tap(pupil)
        if serial > pupil.serial:
            if activity is None or activity.revealed:
                raise ParameterError("Your last tap came after the teacher had moved on.")
            KINDS[activity.kind].take(room, activity, pupil, fields.get("value"))
            pupil.serial = serial
    return _for_pupil(room, pupil)


@routes.get("/<code>/scene")
def show_scene(code: str) -> Response:
    room = load_room(code)
    if visitor() not in room.teachers:
        members.require_pupil(room, visitor())
    if (activity := room.activity) is None or activity.turn != request.args.get("turn"):
        return Response(status=204)
    return Response(KINDS[activity.kind].scene(activity), mimetype="application/json")
