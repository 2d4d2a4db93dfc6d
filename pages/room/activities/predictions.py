"""The class answers a lesson's question. Votes stay on the server until the teacher shows them."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import ClassVar

from largesse.compute.support.errors import ParameterError
from largesse.pages.learn.demonstrations import DEMONSTRATIONS, WORDS
from largesse.pages.learn.showing import Moment, Showing
from largesse.pages.room.activities.activity_type import VIEW, ActivityType, Json
from largesse.server.rooms.records import Activity, Pupil, Room


@cache
def _showing(lesson: str, revealed: bool) -> Showing:
    demonstration = DEMONSTRATIONS[lesson]
    dial = (revealed and demonstration.outcome) or demonstration.start
    return demonstration.show(Moment(revealed, dial))


def _question(activity: Activity) -> Json:
    words, showing = WORDS[activity.subject], _showing(activity.subject, activity.revealed)
    asked = {
        "title": words["title"],
        "story": [text.format(**showing.facts) for text in words["story"]],
        "question": words["question"],
        "options": list(words["options"].items()),
    }
    if not activity.revealed:
        return asked
    result = words["answer"][0].format(**showing.facts)
    return asked | {"right": showing.right, "result": result, "lesson": activity.subject}


class Predictions(ActivityType):
    title = "Predictions"
    subjects: ClassVar = {
        name: f"{place}. {WORDS[name]['tab']}" for place, name in enumerate(WORDS, 1)
    }

    def take(self, room: Room, activity: Activity, pupil: Pupil, value: object) -> None:
        if not isinstance(value, str) or value not in WORDS[activity.subject]["options"]:
            raise ParameterError("That is not one of this question's answers.")
        activity.answers[pupil.number] = value

    def scene(self, activity: Activity) -> str:
        return _showing(activity.subject, activity.revealed).in_view(VIEW)[0]

    def for_projector(self, room: Room, activity: Activity) -> Json:
        votes = Counter(activity.answers.values()) if activity.revealed else None
        counts = {"answered": len(activity.answers), "asked": len(room.took_part(activity))}
        return _question(activity) | counts | {"votes": votes}

    def for_pupil(self, room: Room, activity: Activity, pupil: Pupil) -> Json:
        return _question(activity) | {"answer": activity.answers.get(pupil.number)}

    def results(self, room: Room, activity: Activity) -> Iterator[tuple[Pupil, Json]]:
        options, right = WORDS[activity.subject]["options"], _showing(activity.subject, True).right
        for pupil in room.took_part(activity):
            answer = activity.answers.get(pupil.number)
            given = {"choice": options[answer], "is_best": answer == right} if answer else {}
            yield pupil, given | {"best_choice": options[right]}
