"""A live class: the teacher's page and the pupils'. The scripts in assets/room/ fill them."""

import json

from dash import dcc, get_relative_path, html

from largesse.components.cards import aside, row
from largesse.components.state import Values, widget
from largesse.compute.support.wording import counted
from largesse.pages.room.activities import KINDS
from largesse.pages.room.activities.activity_type import VIEW
from largesse.pages.room.routes import routes
from largesse.server.http.visitors import visitor
from largesse.server.rooms.members import LONGEST_NAME
from largesse.server.rooms.records import open_rooms
from largesse.server.settings import settings

__all__ = ["class_layout", "join_layout", "routes"]


def _room(role: str, **options: str) -> html.Div:
    stage = html.Section(VIEW.layout(), className="card room-stage")
    parts = [html.Div(className="room-bar"), html.Section(className="card room-text"), stage]
    return html.Div(parts, className=f"room {role}", **widget(role, view=VIEW.name, **options))


def class_layout(values: Values, code: str) -> html.Div:
    if not code:
        return _entrance()
    offers = [
        [name, kind.title, list(kind.subjects.items()), kind.starts_at_once]
        for name, kind in KINDS.items()
    ]
    return _room("teacher", code=code.upper(), offers=json.dumps(offers))


def join_layout(values: Values, code: str) -> html.Div:
    return _room("pupil", code=code.upper(), longest=str(LONGEST_NAME))


def _entrance() -> html.Div:
    allowed, me = settings(), visitor()
    own = [
        dcc.Link(
            [html.Strong(f"Back to room {room.code}"), aside(counted(len(room.pupils), "pupil"))],
            get_relative_path(f"/class/{room.code}"),
            className="option",
        )
        for room in open_rooms()
        if me in room.teachers
    ]
    teach = [
        html.H2("Teach a class"),
        html.P(
            "Open a room, and pupils join on their phones with a code. They predict, face the "
            "dilemma themselves, choose whom to give to, and race for the lowest C*. You choose "
            "what every phone shows."
        ),
        *own,
        html.Div(className="stack", **widget("room-opener")),
        aside(
            f"A room seats {allowed.max_room_seats:,}, and needs no accounts. Its nicknames and "
            f"answers are deleted when you close it, or {allowed.room_hours:g} hours after its "
            "last change."
        ),
    ]
    join = [
        html.H2("Join a class"),
        html.P("Your teacher's screen shows the code."),
        row(dcc.Link("Enter a code", get_relative_path("/join"), className="button large")),
    ]
    return row(
        *(html.Section(each, className="card room-text") for each in (teach, join)), kind="entrance"
    )
