"""Readings with a row for each node: nominations, adjacency lists, and lists without a head."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from largesse.compute.reading.tables import headings
from largesse.compute.reading.tables.applying import named_by_row
from largesse.compute.reading.tables.evidence import (
    Candidate,
    Points,
    SampledColumn,
    View,
    ends_points,
    outcome_points,
)
from largesse.compute.reading.tables.names import Roster
from largesse.compute.reading.tables.proposals.nominees import (
    is_list,
    lists_others,
    may_be_weights,
    names_nodes,
    questions,
)
from largesse.compute.reading.tables.proposals.ties import NO_CHOOSERS
from largesse.compute.support.wording import counted

MEMBERSHIPS = "Each row seems to list what someone belongs to, not whom they know."

_MOST_SOURCES = 6
_MOST_NAMES = 20_000


def propose(view: View) -> Iterator[Candidate]:
    found = False
    for source in _sources(view):
        for candidate in _from_source(view, source):
            found = True
            yield candidate
    if view.table.listed or (view.fixed.shape == "adjacency" and not found):
        roles = dict.fromkeys(range(1, max(view.width, 2)), "target") | {0: "source"}
        yield Candidate(view.reading("adjacency", roles), {"the file says so": 40})


def _sources(view: View) -> list[int]:
    """Columns that could say whose row it is, those with the most names first."""
    if view.table.listed:
        return []
    columns = view.columns[:30]
    full = [
        index
        for index, column in enumerate(columns)
        if len(column.distinct) > min(3, len(view.rows) / 4)
        and (index == 0 or column.filled >= 0.5 * len(view.rows))
        and not (column.dated or column.fractional or column.yes_no)
        and not headings.is_familiar(column.heading)
    ]
    if not view.header:
        return full[:1] + [i for i in full[1:3] if columns[i].unique and _opens_row(columns, i)]
    if (named := headings.named_ends(view.header)) and named[0] in full and not view.whole:
        # The other columns could not win, and each would cost a pass over all rows.
        return [named[0]]
    rosters = [columns[i] for i in full if columns[i].unique and not columns[i].numeric]
    full = [i for i in full if not any(_is_drawn_from(columns[i], other) for other in rosters)]
    return sorted(full, key=lambda index: -len(columns[index].distinct))[:_MOST_SOURCES]


def _opens_row(columns: Sequence[SampledColumn], index: int) -> bool:
    """Whether the columns before it hold no names of its kind, row numbers aside."""
    column = columns[index]
    full = column.filled == len(column.cells)
    return not any(c.shared_with(column) and not (c.counting and full) for c in columns[:index])


def _is_drawn_from(column: SampledColumn, roster: SampledColumn) -> bool:
    within = len(column.distinct & roster.distinct) > 0.6 * len(column.distinct)
    return within and len(column.distinct) < 0.9 * len(roster.distinct)


def _from_source(view: View, source: int) -> Iterator[Candidate]:
    heads = view.columns[source]
    roster = heads.roster
    others = [i for i in range(len(view.columns)) if i != source and (view.header or i > source)]
    sampled = Roster(heads.distinct)
    others = [i for i in others if not _repeats_source(view.columns[i], heads, sampled)]
    lists = {index for index in others if is_list(view.columns[index], heads, view)}
    targets = sorted(lists.union(_targets(view, source, others, roster)))
    doubt = None
    if not targets and heads.unique:
        targets = [index for index in others if lists_others(view.columns[index])][:1]
        lists, doubt = set(targets), MEMBERSHIPS
    if len(targets) < 2 and not lists:
        return
    groups = questions(view, source, targets, lists)
    liked = [group for group in groups if not headings.is_dislike(view.heading(group[0]))]
    choices = [*groups, *([[i for g in liked for i in g]] if 1 < len(liked) < len(groups) else [])]
    for chosen in [*choices, targets] if len(groups) > 1 else groups:
        roles = {index: "list" if index in lists else "target" for index in chosen}
        single = list(roles.values()) == ["target"]
        reading = view.reading("edges" if single else "adjacency", roles | {source: "source"})
        if chosen is groups[0]:
            # Which question is meant is a matter of its own, so all share the layout's evidence.
            every = {index: "list" if index in lists else "target" for index in targets}
            points = _layout_points(view, source, every, roster)
            if _is_one_of_the_choices(view, source, targets):
                doubt = NO_CHOOSERS
        candidate = Candidate(
            reading, points | _question_points(view, chosen, groups, lists), doubt
        )
        if doubt == NO_CHOOSERS:
            candidate = candidate.plus({"the chooser is not one of the choices": -5.0})
        if unused := len(targets) - len(chosen):
            left_out = f"{counted(unused, 'other column')} of names"
            candidate = replace(candidate, left_out=(left_out,) if unused >= len(chosen) else ())
        yield replace(candidate, two_kinds=doubt == MEMBERSHIPS)


def _repeats_source(column: SampledColumn, heads: SampledColumn, roster: Roster) -> bool:
    """An e-mail address beside a name is the same person, not a choice."""
    cells = list(zip(heads.cells, column.cells, strict=True))[:100]
    filled = [(head, cell) for head, cell in cells if head and cell]
    return sum(roster.find(cell) == head for head, cell in filled) > max(0.5 * len(filled), 1)


def _targets(view: View, source: int, others: list[int], roster: Roster) -> list[int]:
    heads, columns = view.columns[source], view.columns
    if not view.header:
        return _unheaded_targets(view, heads, others)
    families: dict[object, list[int]] = {}
    for index in others:
        heading = columns[index].heading
        families.setdefault(headings.stem(heading) if heading else "", []).append(index)
    found: list[int] = []
    loose: list[int] = []
    for family in families.values():
        heading = columns[family[0]].heading
        pooled = SampledColumn([cell for index in family for cell in columns[index].cells], heading)
        choices = len(family) > 1 and headings.is_nomination(heading)
        if names_nodes(pooled, heads, roster) or (choices and _are_outsiders(pooled, heads, view)):
            (found if len(family) > 1 or not pooled.numeric else loose).extend(family)
    # A score or an age can range like the ids, but then it repeats the row's other numbers.
    rivals = [columns[index] for index in (source, *found)]
    found += [i for i in loose if not found or not any(map(columns[i].loops_with, rivals))]
    return found + _beyond_profile(view, found)


def _are_outsiders(named: SampledColumn, heads: SampledColumn, view: View) -> bool:
    """Whether the choices name people who have no row, and `heads` is still the best chooser."""
    if not heads.unique or named.numeric != heads.numeric or named.is_scale_beside(heads):
        return False
    return not named.binary and len(named.distinct) > 0.3 * min(named.filled, len(heads.distinct))


def _unheaded_targets(view: View, heads: SampledColumn, others: list[int]) -> list[int]:
    columns = view.columns
    if len(others) > 3 and heads.unique and all(_lists_heads(row, heads) for row in view.rows):
        return others + _beyond_profile(view, others)
    full = [i for i in others if columns[i].filled > 0.8 * len(view.rows)]
    nodes = (
        heads
        if heads.unique or not others
        else SampledColumn([*heads.cells, *columns[others[0]].cells])
    )
    ragged = len({len(row) for row in view.rows}) > 2
    found = [i for i in full if names_nodes(columns[i], heads if i == others[0] else nodes)]
    tail = [index for index in others if index not in full]
    pooled = SampledColumn([cell for index in tail for cell in columns[index].cells])
    if names_nodes(pooled, nodes):
        found += tail
    elif (
        ragged and pooled.filled and not pooled.fractional and (heads.numeric or not pooled.numeric)
    ):
        found = list(others) if not found else found + tail
    # Sorted lists start with the lowest ids, which alone would pass for a rating.
    if found and heads.numeric and (ragged or set(tail) & set(found)):
        found = [
            i
            for i in others
            if i in found
            or (
                all(x in nodes.names for x in columns[i].distinct)
                and not columns[i].loops_with(heads)
            )
        ]
    return found + _beyond_profile(view, found)


def _lists_heads(row: Sequence[str], heads: SampledColumn) -> bool:
    return len(set(row)) == len(row) and all(cell in heads.names for cell in row)


def _beyond_profile(view: View, found: Sequence[int]) -> list[int]:
    """Columns too far right to be looked at go with the last one that was."""
    last = len(view.columns) - 1
    return list(range(last + 1, view.width)) if last in found else []


def _is_one_of_the_choices(view: View, source: int, targets: Sequence[int]) -> bool:
    heading = view.heading(source)
    same = [i for i in targets if headings.stem(view.heading(i)) == headings.stem(heading)]
    anonymous = not view.columns[source].unique and view.columns[0].dated and len(targets) > 1
    return (headings.is_ranked(heading) and bool(same)) or (bool(view.header) and anonymous)


def _layout_points(view: View, source: int, roles: dict[int, str], roster: Roster) -> Points:
    heads = view.columns[source]
    reading = view.reading("adjacency", roles | {source: "source"})
    rows = view.rows[: max(_MOST_NAMES // len(roles), 200)]
    named = named_by_row(rows, reading, roster)
    spelled = {name: roster.resolve(name) or name for names in named for name in names}
    pairs = [(h, spelled[n]) for h, names in zip(heads.cells, named, strict=False) for n in names]
    one, other = (
        SampledColumn([head for head, _ in pairs]),
        SampledColumn([name for _, name in pairs]),
    )
    points = ends_points(one, other, view) | outcome_points(one, other, view)

    titles = [view.heading(index) for index in roles]
    stems = Counter(headings.stem(title) for title in titles if headings.is_ranked(title))
    family, size = stems.most_common(1)[0] if stems else ("", 0)
    sizes = Counter(map(len, named))
    ragged = len(named) - max(sizes.values()) >= max(0.15 * len(named), 2) or len(sizes) > 2
    known = [[name for name in names if name in roster.names] for names in named]
    twice = sum(len(set(names)) < len(names) for names in known) / len(named)
    listing = "list" in roles.values()
    choices = size > 2 or (size > 1 and headings.is_nomination(family))
    points |= {
        "the chooser comes first": 5.0 * (source < min(roles)),
        "each node has one row": 2.0 * heads.unique,
        "rows differ in length": 3.0 * ragged,
        "cells hold several names": 4.0 * listing,
        "the headings number the choices": 6.0 * choices,
        "no one is named twice in a row": -15 * twice,
        "choosers go by the names they are chosen by": -1.0
        * any(k != v for k, v in spelled.items()),
    }
    if headings.named_ends(view.header) == (source, min(roles)) and (len(roles) == 1 or size):
        points["the headings name the ends"] = 12.0
    first, *later = (view.columns[index] for index in roles if index < len(view.columns))
    weights = size < 2 and any(may_be_weights(column, (heads, first)) for column in later[:3])
    if weights and not (ragged or listing or choices):
        # Full columns of numbers are far more often `i j w` or `t i j` than choices.
        few = len(roles) < 3
        unlikely = not heads.unique or (
            few and len(rows) < (10 if len(heads.distinct) == len(rows) else 20)
        )
        points["numbers could be weights"] = -12.0 if unlikely else -4.0 * few
    elif weights and not (heads.unique or listing or choices or len(sizes) > 2):
        points["numbers could be weights"] = -7.0
    if view.header and not heads.heading and heads.counting:
        points["the rows' numbers are not nodes"] = -8.0
    if size == len(roles) == 2 and all(map(headings.is_node, titles)):
        points["the headings are not a pair of ends"] = -8.0
    listed = set(pairs)
    if len(listed) > 7 and all((name, head) in listed for head, name in listed):
        points["each tie is listed at both its ends"] = 12.0 * heads.unique
    longer = sum(len(names) > 1 for names in named)
    if not (heads.unique or listing or view.header) and longer < max(0.1 * len(named), 2):
        points["longer rows are more than slips"] = -8.0
    return points


def _question_points(
    view: View, chosen: list[int], groups: list[list[int]], lists: set[int]
) -> Points:
    """Of several questions, the one about friends is taken, and the others are named."""
    if len(groups) == 1:
        return {}

    def asks_for_friends(group: list[int]) -> bool:
        # A single later column is too easily a word that only looks friendly.
        weighty = len(group) > 1 or group[0] in lists or group is groups[0]
        return weighty and all(headings.is_nomination(view.heading(index)) for index in group)

    friendly = [group for group in groups if asks_for_friends(group)]
    liked = [group for group in groups if not headings.is_dislike(view.heading(group[0]))]
    others_are_lists = all(set(group) <= lists for group in groups)
    clear = (
        friendly if len(friendly) == 1 else liked[:1] if others_are_lists and not friendly else []
    )
    return {
        "it asks for friends": 2.5 * ([chosen] == clear),
        "it asks for no dislikes": -1.0 * any(headings.is_dislike(view.heading(i)) for i in chosen),
        "it is one question": 0.2 * (chosen in groups),
    }
