"""Which columns name nodes, and which of those answer the same question."""

from collections.abc import Sequence
from itertools import pairwise

from largesse.compute.reading.cells import is_number, is_zero
from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.evidence import SampledColumn, View
from largesse.compute.reading.tables.names import Roster, is_crowded
from largesse.compute.reading.tables.proposals.codes import is_no_one


def _may_be_code(cell: str) -> bool:
    return (
        is_zero(cell)
        or is_no_one(cell)
        or cell[0] == "-"
        or (len(cell) > 1 and not cell.strip("9"))
    )


def names_nodes(column: SampledColumn, nodes: SampledColumn, roster: Roster | None = None) -> bool:
    """Whether most of its cells are among `nodes`, and not by the accident of being small."""
    if column.dated or column.fractional or column.binary or headings.is_familiar(column.heading):
        return False
    if headings.describes(column.heading) and column.numeric:
        return False

    def is_known(name: str) -> bool:
        return name in nodes.names or bool(roster and roster.resolve(name))

    known = sum(times for name, times in column.counts.items() if is_known(name))
    if not known:
        return False
    unknown = sum(n for c, n in column.counts.items() if not is_known(c) and not _may_be_code(c))
    names = SampledColumn([cell for cell in column.cells if cell in nodes.names])
    return known >= unknown and not names.is_scale_beside(nodes)


def may_be_weights(column: SampledColumn, ends: Sequence[SampledColumn]) -> bool:
    """Whether numbers that range like the ids could still be weights or times.

    Those are seldom missing, start low, and now and then equal an id in their row.
    """
    if not column.numbers or column.filled < 8:
        return column.numeric
    if any(map(column.loops_with, ends)):
        return True
    by_chance = sum(map(column.loops_by_chance, ends))
    gaps = column.filled < 0.9 * len(column.cells)
    return not (gaps or by_chance > 3.5 or column.numbers[0] > 0.5 * column.numbers[-1])


def is_list(column: SampledColumn, nodes: SampledColumn, view: View) -> bool:
    """Whether its cells hold several of `nodes` each, as survey tools write them."""
    if column.dated or (
        view.width > 2 and not nodes.unique and all(map(is_number, column.distinct))
    ):
        return False  # Beside two columns of nodes, 1,5 is a weight.
    if headings.is_familiar(column.heading):
        return False
    unknown = [cell for cell in column.distinct if cell not in nodes.distinct][:200]
    if all(cell.isalnum() or "." in cell.strip("-0123456789")[:1] for cell in unknown):
        return False
    roster = nodes.roster
    lists = [names for cell in unknown if (names := roster.names_in(cell)) != [cell]]
    names = [name for names in lists for name in names]
    known = sum(roster.resolve(name) is not None for name in names)
    # Names such as "Alder, Ada" would all be cut, and into pieces that name no one.
    return known > (0.3 if known > 5 else 0.5) * len(names) and len(lists) >= 0.05 * len(unknown)


def lists_others(column: SampledColumn) -> bool:
    """Whether its cells hold several things each, such as clubs, that come up again and again."""
    crowded = [cell for cell in column.distinct if is_crowded(cell) and not is_number(cell)]
    names = [name for cell in crowded for name in Roster(()).names_in(cell)]
    sizes = {len(Roster(()).names_in(cell)) for cell in column.distinct}
    return len(crowded) > 2 and len(sizes) > 1 and len(set(names)) < 0.6 * len(names)


def questions(view: View, source: int, targets: Sequence[int], lists: set[int]) -> list[list[int]]:
    """The target columns, grouped where something shows that another question begins."""
    if targets[-1] >= len(view.columns):
        return [list(targets)]
    by_stem: dict[str, list[int]] = {}
    groups = [[targets[0]]]
    for before, index in pairwise(targets):
        by_stem.setdefault(_kind(view.heading(before)), groups[-1])
        stem = _kind(view.heading(index))
        if stem and stem in by_stem and index not in lists:
            by_stem[stem].append(index)
        elif {before, index} <= lists or _begins_question(view, source, groups[-1], index):
            groups.append([index])
        else:
            groups[-1].append(index)
    return groups


def _kind(heading: str) -> str:
    return ("not " if headings.is_dislike(heading) else "") + headings.stem(heading)


def _begins_question(view: View, source: int, group: list[int], index: int) -> bool:
    before, column = view.columns[group[-1]], view.columns[index]
    if headings.is_dislike(before.heading) != headings.is_dislike(column.heading):
        return True
    stems = headings.stem(before.heading), headings.stem(column.heading)
    if view.header and stems[0] != stems[1]:
        friendly = headings.is_nomination(before.heading) and headings.is_nomination(column.heading)
        restarts = headings.is_first(column.heading)
        ended = len(group) > 1 and stems[0] == headings.stem(view.heading(group[-2]))
        if restarts or (ended and not friendly):
            return not (friendly and len(group) == 1)
    # Choices are filled in from the left, so an answer after a gap belongs to something else.
    after_gap = sum(bool(b) and not a for a, b in zip(before.cells, column.cells, strict=True))
    orderly = all(_after_gaps(view, a, b) == 0 for a, b in pairwise(group))
    if orderly and after_gap >= max(3, 0.15 * column.filled):
        return True
    return len(group) > 1 and _is_unreturned(view, source, group, index)


def _after_gaps(view: View, before: int, index: int) -> int:
    cells = zip(view.columns[before].cells, view.columns[index].cells, strict=True)
    return sum(bool(later) and not earlier for earlier, later in cells)


def _is_unreturned(view: View, source: int, group: list[int], index: int) -> bool:
    """Liking is often mutual. Those named in a column of dislikes hardly ever like back."""
    heads = view.columns[source].cells

    def pairs(columns: Sequence[int]) -> set[tuple[str, str]]:
        cells = (zip(heads, view.columns[each].cells, strict=True) for each in columns)
        return {(head, name) for column in cells for head, name in column if name}

    liked, named = pairs(group), pairs([index])
    mutual = sum((name, head) in liked for head, name in liked) / max(len(liked), 1)
    returned = any((name, head) in liked for head, name in named)
    return bool(view.header) and not returned and (1 - mutual) ** len(named) < 1e-4
