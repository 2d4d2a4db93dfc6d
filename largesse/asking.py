"""A declared question, put to a graph or a file in the caller's own process."""

from collections.abc import Iterator
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from largesse.answer import Answer
from largesse.compute.inputs.conversion import Graph, with_rows
from largesse.compute.population.selection import Selection
from largesse.compute.population.updating import DEATH_BIRTH, update_rule
from largesse.compute.reading import ReadOptions
from largesse.compute.scoring.allocation import held_allocation
from largesse.compute.solving.solution import Solution
from largesse.compute.support.types import Progress
from largesse.questions.host import Host
from largesse.questions.question import Question
from largesse.questions.settings import TiesFile

Kind = TypeVar("Kind", bound=Answer)


def asked_of(
    declared: type[Question], graph: Graph, progress: Progress, options: dict[str, Any]
) -> Question:
    """What cannot be done is refused here, before any wait."""
    given = {name: options.pop(name, None) for name in (*declared.settings, *declared.views)}
    host = _host_for(declared, graph, given, options)
    host.progress = progress
    asked = declared(host, given)
    asked.effort()
    return asked


def reports_of(asked: Question, kind: type[Kind]) -> Iterator[Kind]:
    for fraction, facts in asked.compute():
        asked.host.progress(asked.stage, fraction)
        yield kind(asked, facts, finished=fraction == 1)


def _host_for(
    declared: type[Question], graph: Graph, given: dict[str, Any], options: dict[str, Any]
) -> Host:
    update = options.pop("update", None)
    if not declared.uses:
        _require_none(options | ({} if graph is None else {"graph": graph}))
        return Host(rule=update_rule(update or DEATH_BIRTH))
    weight, nodes = options.pop("weight", None), options.pop("nodes", None)
    selection, reading = Selection.taken_from(options), {}
    if isinstance(graph, str | PathLike):
        weight = options.pop("weighted", None) or weight
        reading = {x.name: options.pop(x.name) for x in fields(ReadOptions) if x.name in options}
    _require_none(options)
    for name, setting in declared.settings.items():
        # The network's own file is read once, and with the same options.
        if isinstance(setting, TiesFile) and _is_same(graph, given[name]):
            given[name] = None
    reading["split_by"] = declared.column_in(given)
    network, ties = with_rows(graph, weight, selection, nodes, **reading)
    network = network.under(update)
    own = graph.named_allocation if isinstance(graph, Solution) else held_allocation(graph)
    own = own.under(network.update_rule) if own and own.network.digest == network.digest else None
    return Host(network, network.update_rule, ties, own)


def _is_same(graph: Graph, other: Graph) -> bool:
    if isinstance(graph, str | PathLike) and isinstance(other, str | PathLike):
        return Path(graph).resolve() == Path(other).resolve()
    return graph is other and not held_allocation(other)


def _require_none(options: dict[str, Any]) -> None:
    for keyword in options:
        raise TypeError(f"got an unexpected keyword argument {keyword!r}")
