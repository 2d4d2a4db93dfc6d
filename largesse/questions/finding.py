"""What a question finds, in forms that a page, a terminal and a notebook can all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.support.types import Mask
from largesse.plots.figures import Figure
from largesse.plots.ranking import RankedAllocation

# How a host finds an allocation again.
Reference = dict[str, str]


class Text(str):
    """Words that a page adorns, and that are plain anywhere else.

    `term` names the glossary's explanation, and `meaning` is one of its own. `color` adds a swatch,
    `style` a CSS class, `aside` a second line, and `use` a button that makes an allocation current.
    """

    term = meaning = color = style = aside = ""
    use: Reference | None = None

    def __new__(cls, words: str, **adornments: Any) -> Self:
        text = super().__new__(cls, words)
        vars(text).update(adornments)
        return text


def term(name: str, words: str | None = None) -> Text:
    return Text(words or name, term=name)


def keyed(name: str, title: str | None = None) -> Text:
    """An allocation's title, in its color."""
    return Text(title or ALLOCATIONS[name].title, color=ALLOCATIONS[name].color)


@dataclass(frozen=True)
class Table:
    """For reading, and so short. A page draws one with `ranked` entries as bars."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    style: str = ""
    ranked: Sequence[RankedAllocation] = ()


@dataclass(frozen=True)
class Marking:
    """The nodes in `marked` are what `yes` says, and the rest what `no` says."""

    marked: Mask
    meaning: str
    yes: str
    no: str
    remark: str = ""


@dataclass(frozen=True)
class Drawn:
    """Donations on their network. Without a `marking`, payoffs color the nodes.

    `marks` are ties that stand out, as pairs of labels under "added" or "cut".
    """

    allocation: Allocation
    marking: Marking | None = None
    marks: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Finding:
    """The first of the `figures` is the one for a paper. `cautions` must not be overlooked."""

    sentence: str
    figures: dict[str, Figure] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    remarks: Sequence[str] = ()
    cautions: Sequence[str] = ()
    drawn: Drawn | None = None
