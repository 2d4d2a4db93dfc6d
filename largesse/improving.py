"""`improve`: the ties to add or cut, the update rates, or the first cooperator."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from largesse.answer import Answer
from largesse.asking import asked_of, reports_of
from largesse.compute.inputs.conversion import Graph
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import joined
from largesse.questions import IMPROVEMENTS
from largesse.questions.improvements.improvement import Improvement


class Improved(Answer):
    """An `Answer` that also holds the changed `network`, and its best donations as `allocation`."""

    @property
    def allocation(self) -> Allocation:
        assert isinstance(self.question, Improvement)
        return self.question.allocation(self.facts)

    @property
    def network(self) -> Network:
        return self.allocation.network


def improve(graph: Graph, *, progress: Progress = no_progress, **options: Any) -> Improved:
    """What to change about a population. Give one of `add`, `cut`, `rates_within`, `first`, `tie`.

    Parameters
    ----------
    graph, **options
        The network and its selection, as for `as_network`, and those below.
    add, among
        The most ties to add, and between whom: "anyone", "within" or "across" groups, or
        "friends-of-friends".
    cut, protect, least_degree
        The most ties to cut, pairs of nodes whose tie stays, and the fewest neighbors to leave.
    rates_within
        Find update rates of which the fastest is at most this many times the slowest.
    first, benefit, delta
        True gives each node's own C* as the first cooperator, and its chance at that b/c and δ.
    tie
        Your own changes, as pairs of nodes. Each is cut if it is a tie, and else added.
    recipients, constraints, update, progress
        As for `solve`.

    Examples
    --------
    >>> import largesse
    >>> improve(largesse.sample_network("karate"), cut=1).sentence
    'Cut the tie between 2 and 9: C* falls from 1.84 to 1.74.'
    """
    return deque(improvements(graph, progress=progress, **options), maxlen=1)[0]


def improvements(
    graph: Graph, *, progress: Progress = no_progress, **options: Any
) -> Iterator[Improved]:
    """Ever better answers to `improve`. Leaving the loop cancels the work.

    Parameters
    ----------
    graph, progress, **options
        As for `improve`.

    Examples
    --------
    >>> import largesse
    >>> [len(each.changes) for each in improvements(largesse.sample_network("florentine"), cut=2)]
    [1, 2]
    """
    options["first"] = options.get("first") or None
    given = {name: value for name, value in options.items() if value is not None}
    if len(levers := [name for name in IMPROVEMENTS if name in given]) != 1:
        raise ParameterError(f"Ask for exactly one of {joined(list(map(_word, IMPROVEMENTS)))}.")
    declared = IMPROVEMENTS[levers[0]]
    for other in IMPROVEMENTS.values():
        for name in given.keys() & other.settings.keys() - declared.settings.keys():
            raise ParameterError(f"{_word(name)} goes only with {_word(other.name)}.")
    given.pop("first", None)
    return reports_of(asked_of(declared, graph, progress, given), Improved)


def _word(name: str) -> str:
    """As both a keyword and a flag can be recognized."""
    return f'"{name.replace("_", "-")}"'
