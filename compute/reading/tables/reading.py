"""A way to read a table, as plain data."""

from dataclasses import dataclass

SHAPES = {
    "edges": "Edge or contact list",
    "matrix": "Adjacency matrix",
    "adjacency": "Adjacency or nomination list",
    "pairs": "All pairs, with answers",
    "two-mode": "People by events",
    "columns": "A column for each chooser",
    "lines": "Line i lists node i's neighbors",
}
GRIDS = ("matrix", "two-mode")
ROLES = (
    *("source", "target", "weight", "time", "ignored", "tie", "list", "label"),
    *("relation", "members", "prefix"),
)

# The first and last line of a table in its file; `None` is the file's end.
Span = tuple[int, int | None]


@dataclass(frozen=True)
class TableReading:
    """All that is needed to turn a table into ties. The fields mirror those of `ReadOptions`.

    The roles beyond the obvious: a `tie` column says whether its row is a tie, a `list` holds
    several targets in a cell, and a `label` is the name to show for the source. In a matrix
    the source column has the rows' names, and each target column is one node. A `relation` sorts
    the rows into layers. Each two of a row's `members` are tied. A `prefix`, such as a class,
    tells equal ids apart: one serves the whole row, and two serve one end each.
    """

    shape: str
    span: Span
    header: bool
    roles: tuple[str, ...]
    no_one: frozenset[str] = frozenset()
    fill_down: bool = False

    def columns(self, *roles: str) -> list[int]:
        return [index for index, role in enumerate(self.roles) if role in roles]

    def column(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None


@dataclass(frozen=True)
class Fixed:
    """What the user has settled. Only the rest is proposed and weighed."""

    shape: str | None = None
    span: Span | None = None
    header: bool | None = None
    roles: tuple[str, ...] | None = None
    no_one: frozenset[str] | None = None
    fill_down: bool | None = None
    weighted: bool = False
    projects: bool = False
