"""Which column of an edge list is which, from its header or else from its data."""

import math
import re
from collections.abc import Sequence
from itertools import combinations, pairwise

from compute.errors import ReadError
from compute.reading import headings
from compute.reading.attempt import Attempt, listed, quoted
from compute.reading.cells import (
    MISSING,
    is_grouped,
    is_moment,
    is_number,
    is_value,
    is_whole,
    present,
)
from compute.reading.records import ROLES
from compute.reading.splitting import Row
from compute.reading.table import Table

_MOST_COLUMNS = 30
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_UNIX_TIMES = (3e8, 5e12)  # From 1979 in seconds to well past today in milliseconds.


class _Column:
    """Evidence about one column, from a sample of its rows."""

    def __init__(self, rows: Sequence[Row], index: int) -> None:
        self.cells = [row[index].removesuffix(".0") if index < len(row) else "" for row in rows]
        self.distinct = present(self.cells)
        self.numeric = self._mostly([is_number(cell) for cell in self.distinct])
        self.fractional = self.numeric and not self._mostly(
            [is_whole(cell) or is_grouped(cell) for cell in self.distinct]
        )
        self.dated = self._mostly([is_moment(cell) for cell in self.distinct])
        self.valued = self._mostly([is_value(cell) for cell in self.cells if cell not in MISSING])
        whole = [int(float(cell)) for cell in self.cells if self.numeric and is_whole(cell)]
        steps = [later - earlier for earlier, later in pairwise(whole)]
        self.rising = len(self.distinct) > 2 and bool(steps) and min(steps) >= 0
        self.counting = self.rising and set(steps) == {steps[0]} and whole[0] in (0, 1)
        self.unix = bool(whole) and _UNIX_TIMES[0] < min(whole) <= max(whole) < _UNIX_TIMES[1]
        self.clocklike = self.rising and (self.unix or math.gcd(*steps) >= 10)

    def shared_with(self, other: "_Column") -> float:
        return len(self.distinct & other.distinct) / len(self.distinct | other.distinct)

    def loops_with(self, other: "_Column") -> int:
        return sum(a == b != "" for a, b in zip(self.cells, other.cells, strict=True))

    @staticmethod
    def _mostly(verdicts: list[bool]) -> bool:
        # One mistyped weight must not hide a weight column, or it would never be reported.
        return sum(verdicts) > 0.6 * len(verdicts)


def konect_kind(table: Table) -> str | None:
    """KONECT's first line says "sym", "asym" (directed) or "bip" (two kinds of node)."""
    found = _KONECT.match(table.comments[0]) if table.comments else None
    return found[1] if found else None


def guess_roles(header: Row, table: Table, attempt: Attempt) -> tuple[str, ...]:
    width = max(table.width, len(header))
    if konect_kind(table) and not header:
        return ("source", "target", "weight", "time", *["ignored"] * width)[:width]
    named = headings.named_ends(header)
    if header and not named:
        _require_two_name_columns(header, width)
    if width == 2 and not named:
        return "source", "target"
    header = (*header, *[""] * (width - len(header))) if header else ()
    rows = table.sample()
    columns = [_Column(rows, index) for index in range(min(width, _MOST_COLUMNS))]
    ends = named or _find_ends(header, columns)
    roles = ["ignored"] * width
    roles[ends[0]], roles[ends[1]] = "source", "target"
    free = [index for index, column in enumerate(columns) if index not in ends and column.distinct]

    guessed = not named
    if header:
        weight = headings.weight_column(header, free)
        free = [index for index in free if not headings.is_index(header[index])]
        time = next((i for i in free if headings.is_time(header[i]) or columns[i].dated), None)
        spare = [index for index in free if index != time and columns[index].valued]
        # Among several unknown measures, no one has a better claim to be the weight.
        if weight is None and len(spare) == 1:
            weight = spare[0]
            guessed |= attempt.options.weighted or "0" in columns[weight].distinct
    else:
        time = next((index for index in free if _is_time(index, ends, columns)), None)
        spare = [index for index in free if index != time and columns[index].valued]
        weight = next((i for i in spare if i > ends[0] or not columns[i].counting), None)
    for index, role in ((time, "time"), (weight, "weight")):
        if index is not None:
            roles[index] = role
    if guessed:
        attempt.note(_describe(roles, header))
        _note_unused_names(roles, columns, attempt)
    return tuple(roles)


def _note_unused_names(roles: list[str], columns: list[_Column], attempt: Attempt) -> None:
    ends = [column for role, column in zip(roles, columns, strict=False) if role in ROLES[:2]]
    nodes = set().union(*(column.distinct for column in ends))
    for number, (role, column) in enumerate(zip(roles, columns, strict=False), 1):
        known = len(column.distinct & nodes) > len(column.distinct) / 2
        if role == "ignored" and known and not column.numeric:
            attempt.note(
                f"Column {number} names nodes too, but was ignored. If each row is a node and "
                "its neighbors, choose an adjacency list with the Format option."
            )
            return


def _require_two_name_columns(header: Row, width: int) -> None:
    if width - sum(map(headings.is_familiar, header)) < 2:
        raise ReadError(
            f"The header ({listed(header)}) leaves no two columns for the ends of a tie. "
            "Mark the source and the target with the Columns option."
        )


def _find_ends(header: Row, columns: list[_Column]) -> tuple[int, int]:
    def may_name_nodes(index: int) -> bool:
        column = columns[index]
        if header:
            heading = header[index]
            if not heading or headings.is_time(heading) or headings.is_familiar(heading):
                return False
        return bool(column.distinct) and not (column.dated or column.fractional)

    candidates = [index for index in range(len(columns)) if may_name_nodes(index)]
    if len(candidates) < 2:
        return 0, 1
    for pair in headings.paired_headings(header):
        if set(pair) <= set(candidates):
            return pair

    if len(candidates) > 2 and _only_orders_rows(header, columns, *candidates[:3]):
        del candidates[0]

    def likeness(pair: tuple[int, int]) -> float:
        """The two ends of ties draw on the same names, yet seldom agree within a row."""
        one, other = columns[pair[0]], columns[pair[1]]
        shared, loops = one.shared_with(other), one.loops_with(other)
        penalty = 0.25 * bool(loops) + 4 * loops / len(one.cells)
        penalty += (0.6 if header else 2) * (one.numeric != other.numeric)
        # Without headings, numbered nodes are only ever written side by side.
        penalty += 5 * (one.numeric and not header and pair[1] - pair[0] > 1)
        return shared - penalty - 0.4 * (one.clocklike and not other.clocklike and shared < 0.1)

    usual = candidates[0], candidates[1]
    one, other = (columns[index] for index in usual)
    # Times or row numbers that overlap the ids would now and then equal the id beside them.
    overlap = one.numeric and not one.counting and one.shared_with(other) > 0.15
    if overlap and not one.loops_with(other):
        return usual
    best = max(combinations(candidates, 2), key=lambda pair: likeness(pair) - 0.03 * sum(pair))
    # Times and row numbers rise, so a rising first column is the easier to overrule.
    margin = 0.2 if one.rising or not one.numeric else 0.45
    return best if likeness(best) > likeness(usual) + margin else usual


def _only_orders_rows(header: Row, columns: list[_Column], first: int, *ends: int) -> bool:
    """Whether column `first` is a time or a row number, and the two after it are the nodes."""
    leading, one, other = (columns[index] for index in (first, *ends))
    if not leading.rising or one.loops_with(other) or not one.shared_with(other):
        return False
    if leading.clocklike and leading.shared_with(one) < 0.1:
        return True
    numbered = bool(header) and headings.is_index(header[first]) and leading.counting
    # A sorted `i j w` may have self-loops too, but it has far fewer weights than nodes.
    looped = leading.loops_with(one) > 0 and len(other.distinct) > 0.5 * len(one.distinct)
    return one.shared_with(other) > 0.15 and (numbered or looped)


def _is_time(index: int, ends: tuple[int, int], columns: list[_Column]) -> bool:
    column = columns[index]
    if column.dated or column.unix:
        return True
    if index < ends[0]:
        return column.numeric
    pairs = list(zip(columns[ends[0]].cells, columns[ends[1]].cells, strict=True))
    # A list sorted by weight rises too, but it does not return to the same pair.
    return column.rising and len(set(pairs)) < 0.9 * len(pairs)


def _describe(roles: Sequence[str], header: Row) -> str:
    if not header:
        shown = ", ".join(roles[:8]) + (" and so on" if len(roles) > 8 else "")
        return f"Judging by the data, took the columns as: {shown}."
    used = [f"{quoted(header[i])} as {role}" for i, role in enumerate(roles) if role != "ignored"]
    return f"Took {', '.join(used[:-1])} and {used[-1]}."
