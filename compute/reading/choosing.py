"""From a table to its network: take the clear winner among the readings, or ask."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.population.selection import Selection
from largesse.compute.population.ties import Ties
from largesse.compute.reading.finishing import NodeFile, to_network, with_nodes
from largesse.compute.reading.hostility import (
    hostile_offers,
    require_choice,
    with_hostile_columns_marked,
)
from largesse.compute.reading.narrowing import narrowed
from largesse.compute.reading.options import PROJECTIONS, ReadOptions
from largesse.compute.reading.previews import spelled
from largesse.compute.reading.results import MOST_OFFERS, Offer
from largesse.compute.reading.tables.applying import apply_reading
from largesse.compute.reading.tables.evidence import Candidate
from largesse.compute.reading.tables.flaws import flaw_of
from largesse.compute.reading.tables.node_tables import with_node_tables
from largesse.compute.reading.tables.reading import SHAPES, Fixed, TableReading
from largesse.compute.reading.tables.sentences import explanation, offer_sentence
from largesse.compute.reading.tables.table import Table
from largesse.compute.reading.tables.weighing import contenders, ranked
from largesse.compute.reading.two_mode import projected
from largesse.compute.support.errors import (
    AmbiguousError,
    LargesseError,
    LimitError,
    ParameterError,
    ReadError,
)

QUESTION = "This table can be read in more than one way, and the networks differ."

# Options that an offer does without where it can, tried in this order.
_DISPENSABLE = ("fill_down", "header", "no_one", "lines", "columns")


@dataclass(frozen=True)
class Outcome:
    """`kept` are the ties after any projection."""

    reading: TableReading
    project: str | None
    ties: Ties
    kept: Ties
    selection: Selection
    network: Network


@dataclass(frozen=True)
class ReadingChooser:
    """A table, the notes gathered on the way to it, and what the user has said about it."""

    table: Table
    options: ReadOptions
    name: str = "Network"
    notes: tuple[str, ...] = ()
    nodes: NodeFile | None = None

    def candidates(self) -> list[Candidate]:
        """The best first."""
        return _ranked(self.table, self.options)

    def settle(self, candidates: Sequence[Candidate]) -> Outcome:
        """The network of the clear winner. Raises `AmbiguousError` if there is none."""
        best, *rivals = contenders(candidates)
        try:
            if flaw := flaw_of(self.table, best, _fixed(self.options)):
                raise ReadError(flaw)
            outcome = self._outcome(best, self.options.project)
        except LimitError:
            raise
        except LargesseError as error:
            # A slip in the selection is no reason to doubt a clear reading.
            if isinstance(error, ParameterError) and not (rivals or best.doubt):
                raise
            if offers := self._offers(self._outcomes([best, *rivals, *_runners_up(candidates)])):
                raise AmbiguousError(best.doubt or str(error), offers) from error
            if best.doubt and not isinstance(error, ParameterError):
                raise ReadError(best.doubt) from error
            raise
        if best.doubt:
            outcomes = self._outcomes([best, *rivals, *_runners_up(candidates)])
            raise AmbiguousError(best.doubt, self._offers(outcomes))
        if len(outcomes := self._outcomes(rivals, [outcome])) > 1:
            raise AmbiguousError(QUESTION, self._offers(outcomes))
        require_choice(outcome.kept, self.name, self.options, outcome.selection)
        return outcome

    def _outcome(self, candidate: Candidate, project: str | None) -> Outcome:
        ties = apply_reading(self.table, candidate.reading)
        ties = with_node_tables(ties, self.table, candidate.reading.span)
        ties = with_hostile_columns_marked(ties)
        how = explanation(self.table, candidate, _fixed(self.options))
        notes = (*self.notes, *self.table.notes, *how, *ties.notes)
        ties = replace(ties, notes=notes, left_out=(*candidate.left_out, *ties.left_out))
        kept = projected(ties, project) if project else ties
        kept, selection = with_nodes(kept, self.options.selection, self.nodes)
        network = to_network(kept, self.name, self.options.weighted, selection)
        return Outcome(candidate.reading, project, ties, kept, selection, network)

    def _outcomes(
        self, candidates: Sequence[Candidate], known: Sequence[Outcome] = ()
    ) -> list[Outcome]:
        """One for each different network that the candidates give."""
        outcomes = list(known)
        for candidate, project in self._ways(candidates):
            # An offer can name the columns, which waives the flaws that only cast doubt on them.
            if flaw_of(self.table, candidate, Fixed(roles=candidate.reading.roles)):
                continue
            try:
                outcome = self._outcome(candidate, project)
            except LargesseError:
                continue
            if not any(_same(outcome, other) for other in outcomes):
                outcomes.append(outcome)
            if len(outcomes) == MOST_OFFERS:
                break
        return outcomes

    def _ways(self, candidates: Sequence[Candidate]) -> Iterator[tuple[Candidate, str | None]]:
        for candidate in candidates[: 2 * MOST_OFFERS]:
            yield candidate, self.options.project
            if candidate.two_kinds and self.options.project is None:
                yield from ((candidate, kept) for kept in PROJECTIONS)

    def _offers(self, outcomes: Sequence[Outcome]) -> list[Offer]:
        readings = [outcome.reading for outcome in outcomes]
        offers = []
        for outcome in outcomes:
            options = self._options(outcome)
            sentence = offer_sentence(self.table, outcome.reading, outcome.project, readings)
            # An offer must not lead to another question.
            answers = hostile_offers(outcome.kept, self.name, options, outcome.selection)
            offers += [
                Offer(each, f"{sentence}. {each.sentence}", each.network)
                for each in (answers if len(answers) < 3 else [answers[0], answers[-1]])
            ] or [Offer(options.keywords(), sentence, outcome.network)]
        return offers

    def _options(self, outcome: Outcome) -> ReadOptions:
        """The fewest options that leave this reading without a rival."""
        reading = outcome.reading
        roles = list(reading.roles)
        while roles[-1] == "ignored":
            roles.pop()
        options = replace(
            self.options,
            format=reading.shape,
            columns=tuple(roles),
            header=reading.header,
            lines=spelled(reading.span),
            no_one=tuple(sorted(reading.no_one)) or ("",),
            fill_down=reading.fill_down,
            project=outcome.project,
        )
        for name in _DISPENSABLE:
            change: dict[str, Any] = {name: getattr(self.options, name)}
            fewer = replace(options, **change)
            try:
                best, *rivals = contenders(_ranked(self.table, fewer))
            except ReadError:
                continue
            clear = not (rivals or best.doubt or flaw_of(self.table, best, _fixed(fewer)))
            if clear and best.reading == reading:
                options = fewer
        return options


def _ranked(table: Table, options: ReadOptions) -> list[Candidate]:
    return narrowed(table, ranked(table, _fixed(options)), options)


def _fixed(options: ReadOptions) -> Fixed:
    return Fixed(
        options.format if options.format in SHAPES else None,
        options.span,
        options.header,
        options.columns,
        None if options.no_one is None else frozenset(options.no_one) - {""},
        options.fill_down,
        options.weighted,
        projects=options.project is not None,
    )


def _runners_up(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Readings that lost to the best but are worth offering when that one is doubtful."""
    rest = candidates[len(contenders(candidates)) :]
    best = candidates[0]
    return [
        each
        for each in rest
        if each.plausible and each.reading.shape != best.reading.shape and not each.doubt
    ][:2]


def _same(one: Outcome, other: Outcome) -> bool:
    """The same network, or the same but for names, as from columns of ids and of their names."""
    if (one.network.labels, one.network.digest) == (other.network.labels, other.network.digest):
        return True
    return (
        one.project == other.project
        and np.array_equal(one.ties.sources, other.ties.sources)
        and np.array_equal(one.ties.targets, other.ties.targets)
        and np.array_equal(np.sort(one.network.weights), np.sort(other.network.weights))
    )
