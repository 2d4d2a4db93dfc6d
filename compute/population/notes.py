"""What became of the input, and what qualifies a result, in sentences that know their kind."""

from collections.abc import Iterable, Sequence
from typing import Literal, Self, get_args

NoteKind = Literal[
    "reading",  # How the input was understood, merged or cleaned.
    "directions",  # Its directions were dropped.
    "unused-weights",
    "lost-nodes",  # Some nodes are not in the population.
    "caution",  # So much is left out that it stands beside every answer.
    "merged",  # Several relations, waves or layers count as one. It stands there too.
    "idle",  # Some nodes have no one to give to.
    "advice",  # The flag or keyword that would change what the note before it says.
    "estimated",  # Why the result is not exact.
    "search",  # Anything else about the result.
]
_KINDS = get_args(NoteKind)

# Releases stored no kinds. These are their sentences' openings and endings.
_RELEASED: tuple[tuple[str, str, NoteKind], ...] = (
    ("This network leaves out much of its file: ", "", "caution"),
    ("Used the largest of", "", "lost-nodes"),
    ("The ", " to use them.", "unused-weights"),
    ("", "irections were dropped.", "directions"),
    ("", "directions, which were dropped.", "directions"),
)


class Note(str):
    """A sentence for the user. Code chooses notes by their `kind`, and never by their words.

    >>> note = Note("Directions were dropped.", "directions")
    >>> note, note.kind
    ('Directions were dropped.', 'directions')
    """

    kind: NoteKind

    def __new__(cls, sentence: str, kind: NoteKind = "reading") -> Self:
        note = super().__new__(cls, sentence)
        note.kind = kind
        return note


def as_notes(sentences: Iterable[str], kind: NoteKind = "reading") -> tuple[Note, ...]:
    """Those that have no kind yet get this one."""
    return tuple(each if isinstance(each, Note) else Note(each, kind) for each in sentences)


def of_kind(notes: Iterable[str], *kinds: NoteKind) -> list[Note]:
    return [note for note in as_notes(notes) if note.kind in kinds]


def other_than(notes: Iterable[str], *kinds: NoteKind) -> list[Note]:
    return [note for note in as_notes(notes) if note.kind not in kinds]


def with_advice(notes: Iterable[str], *kinds: NoteKind) -> list[Note]:
    """Those of these kinds, each with the advice that follows it."""
    chosen, is_wanted = [], False
    for note in as_notes(notes):
        is_wanted = note.kind in kinds or (is_wanted and note.kind == "advice")
        if is_wanted:
            chosen.append(note)
    return chosen


def kinds_of(notes: Iterable[str]) -> list[str]:
    """What to store beside their sentences."""
    return [note.kind for note in as_notes(notes)]


def stored_notes(sentences: Sequence[str], kinds: Sequence[str] | None) -> tuple[Note, ...]:
    """A kind from a later Largesse counts as "reading", so that its note is still shown."""
    if kinds is None:
        kinds = list(map(_released_kind, sentences))
    known = {kind: kind for kind in _KINDS}
    pairs = zip(sentences, kinds, strict=True)
    return tuple(Note(sentence, known.get(kind, "reading")) for sentence, kind in pairs)


def _released_kind(sentence: str) -> NoteKind:
    for opening, ending, kind in _RELEASED:
        if sentence.startswith(opening) and sentence.endswith(ending):
            return kind
    return "reading"
