"""The notes on a selection: what it kept, what it merged, and what it could do instead."""

import shlex
from collections.abc import Iterator, Sequence

import numpy as np

from largesse.compute.population.conditions import resolved
from largesse.compute.population.contents import (
    is_relation,
    is_tie,
    key_of,
    pair_counts,
    tie_columns,
    value_counts,
)
from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note, of_kind, with_advice
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Column, Ties
from largesse.compute.support.types import Mask
from largesse.compute.support.wording import counted, listed, quoted

# The share of a file's rows or nodes from which their loss is worth a caution.
MUCH = 0.2
# The share of nodes lost to one-way copying from which the reverse weight is offered.
MANY_LOST = 0.1
_MOST_NAMED = 12
_YES = ("1", "1.0", "yes", "true", "x", "ja", "oui", "sí", "si")
# By whether copying and gifts have a condition of their own.
_UNCHOSEN = {
    (False, False): ("", "where"),
    (False, True): (" for copying", "copy_where"),
    (True, False): (" for gifts", "give_where"),
}
_DROPPED = {
    "file": "The file's ties have directions, which were dropped.",
    "matrix": "The matrix is not symmetric, so directions were dropped.",
}


def caution_note(left_out: Sequence[str], holder: str = "file") -> Note:
    return Note(f"This network leaves out much of its {holder}: {'; '.join(left_out)}.", "caution")


def caution_of(network: Network, *, advice: bool = True) -> str | None:
    """What has to stand beside every answer, with or without the flags that would change it."""
    return (
        " ".join((with_advice if advice else of_kind)(network.notes, "caution", "merged")) or None
    )


def on_selecting(
    ties: Ties, selection: Selection, nodes: Mask, copied: Mask, given: Mask
) -> Iterator[str]:
    if selection.nodes_where:
        conditions = " and ".join(map(quoted, selection.nodes_where))
        yield f"Kept {nodes.sum():,} of {counted(len(nodes), 'node')} by {conditions}."
    if selection.tie_conditions:
        rows = f"{copied.sum():,} of {counted(int(is_tie(ties).sum()), 'row')} of ties"
        uses = (
            "" if np.array_equal(copied, given) else f" for copying, and {given.sum():,} for gifts"
        )
        yield f"Kept {rows}{uses}."
    yield from _on_directions(ties, selection, copied | given)
    yield from _on_merged_relations(ties, selection, copied, given)
    yield from _on_merged_answers(ties, selection)
    yield from _on_exported_uses(ties, selection)


def _on_exported_uses(ties: Ties, selection: Selection) -> Iterator[str]:
    """Our own exports of a selection say what each tie is for."""
    uses = {"copies", "may_give"}
    if selection.changes_ties or not uses <= {column.name for column in ties.columns}:
        return
    yield Note('Each row was taken for both uses, whatever "copies" and "may_give" say.', "merged")
    settings = {"copy_where": "copies=1", "give_where": "may_give=1"}
    yield _advice(ties, "To follow them", **settings, copying="forward", giving="forward")


def _unchosen_use(
    ties: Ties, selection: Selection, columns: Sequence[Column]
) -> tuple[str, str] | None:
    """For which use no condition picks by `columns`, in words, and the keyword that would."""

    def is_chosen(own: Sequence[str]) -> bool:
        conditions = [*selection.where, *own]
        found = (resolved(text, tie_columns(ties), "ties") for text in conditions)
        # Leaving one relation out still merges the others, unnamed.
        return any(x in columns and (met.sign == "=" or x.role == "answer") for x, met in found)

    return _UNCHOSEN.get((is_chosen(selection.copy_where), is_chosen(selection.give_where)))


def _on_merged_relations(
    ties: Ties, selection: Selection, copied: Mask, given: Mask
) -> Iterator[str]:
    for column in filter(is_relation, ties.columns):
        if not (unchosen := _unchosen_use(ties, selection, [column])):
            continue
        purpose, keyword = unchosen
        rows = {"copy_where": copied, "give_where": given}.get(keyword, copied | given)
        if len(counts := value_counts(column, rows & is_tie(ties))) < 2:
            continue
        values = sorted(counts, key=lambda value: -counts[value])
        title = quoted(column.name) if column.name else column.title
        merged = f"Ties of {len(values):,} kinds in {title} were merged{purpose}"
        yield Note(f"{merged}: {listed(values, _MOST_NAMED)}.", "merged")
        yield _advice(
            ties, "To pick one", **{keyword: f"{key_of(column, ties.columns)}={values[0]}"}
        )


def _on_merged_answers(ties: Ties, selection: Selection) -> Iterator[str]:
    """Where each relation has a column of its own, and a row counts if any of them says so."""
    answers = [column for column in ties.columns if column.role == "answer"]
    if len(answers) < 2 or not (unchosen := _unchosen_use(ties, selection, answers)):
        return
    purpose, keyword = unchosen
    titles = listed([column.title for column in answers], _MOST_NAMED)
    yield Note(f"Ties of {len(answers):,} kinds were merged{purpose}: {titles}.", "merged")
    values = answers[0].coded[0]
    yes = next((value for value in values if value.casefold() in _YES), max(values))
    yield _advice(ties, "To pick one", **{keyword: f"{key_of(answers[0], ties.columns)}={yes}"})


def _on_directions(ties: Ties, selection: Selection, rows: Mask) -> Iterator[str]:
    if selection.reverse_weight and selection.copying == "either":
        yield "The reverse weight changes nothing, since copying already goes both ways."
    if (selection.copying, selection.giving) != ("either", "either"):
        if not len(pair_counts(ties, rows & is_tie(ties))[0]):
            yield "Every tie runs both ways, so their direction changes nothing."
        elif selection.copying == "either":
            yield "Copying goes both ways along each tie, and only gifts keep its direction."
        elif selection.giving == "either":
            yield "Gifts can go both ways along each tie, and only copying keeps its direction."
        return
    if ties.directed and _all_run_both_ways(ties, rows):
        return
    if ties.directed:
        yield Note(_DROPPED.get(ties.holder, "Directions were dropped."), "directions")
    elif _shows_directions(ties, rows):
        yield Note(
            "Some pairs are listed both ways and others one way only. Any directions were dropped.",
            "directions",
        )
    else:
        return
    if ties.holder == "file":
        yield Note("To keep them, use --copying forward, --giving forward or both.", "advice")
    else:
        yield Note('To keep them, pass copying="forward", giving="forward" or both.', "advice")


def _all_run_both_ways(ties: Ties, rows: Mask) -> bool:
    """With weights, the two ways may still differ."""
    # The sums spare most files the search for pairs.
    if ties.weights is not None or ties.sources[rows].sum() != ties.targets[rows].sum():
        return False
    return not len(pair_counts(ties, rows & is_tie(ties))[0])


def _shows_directions(ties: Ties, rows: Mask) -> bool:
    """An undirected list has each pair in one order, or all of them in both."""
    if ties.mutual is True:
        return False
    rows = rows & is_tie(ties) & ~np.asarray(ties.mutual)
    is_up = (ties.sources < ties.targets)[rows]
    if is_up.all() or not is_up.any():
        return False
    one_way, two_way = pair_counts(ties, rows)
    return len(one_way) > 0 and two_way > 0.02 * len(one_way)


def on_population(
    ties: Ties, selection: Selection, network: Network, node_count: int
) -> Iterator[str]:
    """`node_count` is of the nodes that were selected. This follows the note on lost nodes."""
    lost, left_out = node_count - network.node_count, list(ties.left_out)
    if lost >= MUCH * node_count and (ties.holder == "file" or network.left_out):
        reason = "which the rest cannot reach"
        if network.left_out:
            reason = "from which or to which no strategy can pass"
        left_out.append(f"{lost:,} of its {node_count:,} nodes, {reason}")
    if left_out:
        yield caution_note(left_out, ties.holder)
    if len(network.left_out) >= MANY_LOST * node_count:
        yield _advice(ties, "To keep all who have a tie to the rest", reverse_weight=0.1)
    if idle := [network.labels[node] for node in np.flatnonzero(~network.gifts.is_source).tolist()]:
        who = (
            "has no one to give to, and gives"
            if len(idle) == 1
            else "have no one to give to, and give"
        )
        yield Note(
            f"{counted(len(idle), 'node')} {who} nothing: {listed(idle, _MOST_NAMED)}.", "idle"
        )


def _advice(ties: Ties, purpose: str, **settings: object) -> Note:
    if ties.holder == "file":
        flags = ((f"--{name.replace('_', '-')}", str(value)) for name, value in settings.items())
        return Note(f"{purpose}, use {' '.join(map(shlex.join, flags))}.", "advice")
    keywords = ", ".join(f"{name}={value!r}" for name, value in settings.items())
    return Note(f"{purpose}, pass {keywords}.", "advice")
