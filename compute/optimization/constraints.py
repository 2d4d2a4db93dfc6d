"""What a user may demand of the optimum, whatever the network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import counted

GroupLimit = Literal["within", "across"]

NUMBERS = {
    "most_per_donor": Range("The most recipients per donor", 1, 1, whole=True),
    "total": Range("The total of donations", 1, 1, whole=True),
    "max_received": Range("The cap on donations received", 1, 1, whole=True),
}


@dataclass(frozen=True)
class Constraints:
    """Limits that all hold at once, on top of the rule that everyone gives at least once.

    `pinned` donations must be made and `banned` ones must not; both are (donor, recipient) labels.
    `by_group` allows gifts only "within" or only "across" the network's groups. A node for which
    that leaves no recipient gives nothing.

    >>> print(Constraints(pinned=[[1, 2]], max_received=3))
    1 pinned donation, at most 3 received by anyone
    >>> bool(Constraints())
    False
    """

    pinned: Sequence[Sequence[object]] = ()
    banned: Sequence[Sequence[object]] = ()
    most_per_donor: int | None = None
    total: int | None = None
    max_received: int | None = None
    by_group: GroupLimit | None = None

    def __post_init__(self) -> None:
        for name in ("pinned", "banned"):
            object.__setattr__(self, name, _label_pairs(name, getattr(self, name)))
        for name, allowed in NUMBERS.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, allowed.check(getattr(self, name)))

        if self.by_group not in (None, *get_args(GroupLimit)):
            raise ParameterError(f'by_group is "within" or "across", not {self.by_group!r}.')

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __str__(self) -> str:
        phrases = (
            self.pinned and counted(len(self.pinned), "pinned donation"),
            self.banned and counted(len(self.banned), "banned donation"),
            self.most_per_donor and f"at most {counted(self.most_per_donor, 'recipient')} each",
            self.total and f"{counted(self.total, 'donation')} in all",
            self.max_received and f"at most {self.max_received:,} received by anyone",
            self.by_group and f"gifts only {self.by_group} groups",
        )
        return ", ".join(str(phrase) for phrase in phrases if phrase) or "no constraints"


def _label_pairs(kind: str, pairs: object) -> tuple[tuple[str, ...], ...]:
    """Sorted and without repeats, so that equal demands compare and hash as equal."""

    def items(value: object) -> list[object]:
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            raise refusal
        return list(value)

    refusal = ParameterError(f"Each {kind} donation must be a pair: its donor and its recipient.")
    labels = {tuple(map(str, items(pair))) for pair in items(() if pairs is None else pairs)}
    if any(len(pair) != 2 for pair in labels):
        raise refusal
    return tuple(sorted(labels))
