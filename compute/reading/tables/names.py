"""Names in cells: several in one, and the same person spelled in two ways."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from largesse.compute.reading.cells import plain_spaces

_STRONG_MARKS = re.compile(r"[;|\n]| / ")
_MARKS = re.compile(r"[,;|\n、，；]")
_WEAK_MARKS = re.compile(r"\s+(?:and|und|et|y|e|en|ve)\s+|[&/+]")
_BRACKETED = re.compile(r"(.*)\[([^\[\]]+)\]", re.DOTALL)
_BEFORE_NAME = re.compile(r"[-–:?_./)\s]+")


def name_key(name: str) -> str:
    """Equal for "Zoë Alder", "zoe alder" and "zoe.alder@school.org"."""
    if name.isascii() and name.isalnum():
        return name.lower()
    if not name.isascii():
        name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    if not any(map(str.isalpha, name)):
        return name.removesuffix(".0")
    return re.sub(r"[\s._'’-]+", "", name.partition("@")[0] or name).casefold()


class Roster:
    """The people who have a row, to whom the names in other cells may refer."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)

    @cached_property
    def _by_key(self) -> dict[str, str]:
        keys = {name: name_key(name) for name in self.names}
        times = Counter(keys.values())
        return {key: name for name, key in keys.items() if times[key] == 1}

    def find(self, name: str) -> str | None:
        return name if name in self.names else self._by_key.get(name_key(name))

    def resolve(self, name: str) -> str | None:
        """Also for "Ada" or "Ada A." where the roster has one "Ada Alder", and the reverse."""
        if found := self.find(name):
            return found
        if self._by_short_name:
            return self._by_short_name.get(name_key(name))
        first, *rest = name.split() or [""]
        return self.find(first) if len(rest) == 1 and rest[0][0].isupper() else None

    @cached_property
    def _by_short_name(self) -> dict[str, str]:
        split = [(name, words) for name in self.names if len(words := name.split()) > 1]
        short = [(name_key(w[0] + end), name) for name, w in split for end in ("", w[-1][0])]
        times = Counter(key for key, _ in short)
        return {key: name for key, name in short if times[key] == 1 and key.isalpha()}

    def names_in(self, cell: str) -> list[str]:
        """The names in a cell that may hold several. A known name is never cut up."""
        if cell in self.names or self.find(plain_spaces(cell)):
            return [cell]
        if cell.startswith(("[", "{", "(")) and cell.endswith(("]", "}", ")")):
            cell = cell[1:-1]
        names = []
        for part in _STRONG_MARKS.split(cell):
            pieces = [piece.strip(" \xa0'\"") for piece in _MARKS.split(part)]
            while pieces:
                # "Alder, Ada" is one person.
                both = len(pieces) > 1 and self.find(f"{pieces[0]}, {pieces[1]}")
                names += [both] if both else self._loosely_joined(pieces[0])
                del pieces[: 2 if both else 1]
        return [name for name in names if name]

    def _loosely_joined(self, piece: str) -> list[str]:
        if self.find(piece):
            return [piece]
        parts = [part.strip() for part in _WEAK_MARKS.split(f" {piece}")]
        if any(map(self.find, parts)):
            return parts
        words = piece.split()
        known = sum(word.isdecimal() or self.find(word) is not None for word in words)
        return words if known == len(words) or 2 <= known >= len(words) - 1 else [piece]

    def in_heading(self, heading: str) -> tuple[str, str] | None:
        """The question and the person in a heading such as "Who is your friend? [Ada]"."""
        if found := self.find(heading):
            return "", found
        if bracketed := _BRACKETED.fullmatch(heading):
            found = self.find(bracketed[2].strip())
            return (bracketed[1], found) if found else None
        for mark in _BEFORE_NAME.finditer(heading[:500]):
            if found := self.find(heading[mark.end() :]):
                return heading[: mark.end()], found
        return None


def without_question(heading: str, question: str) -> str | None:
    """The name in a heading that asks `question`."""
    if bracketed := _BRACKETED.fullmatch(heading):
        return bracketed[2].strip() if bracketed[1] == question else None
    return heading[len(question) :] if heading.startswith(question) else None


def usual_question(headings: Sequence[str], roster: Roster) -> str:
    found = Counter(each[0] for each in map(roster.in_heading, headings) if each)
    question, times = found.most_common(1)[0] if found else ("", 0)
    return question if times > 1 else ""


def is_crowded(cell: str, known: Collection[str] = ()) -> bool:
    return cell not in known and _MARKS.search(cell) is not None
