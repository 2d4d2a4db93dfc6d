"""Compare's questions as functions: `observed`, `split`, `rewired`, `missing` and the others.

Each takes a network as `as_network` does, and for a file the options of `read_network` too. It
returns an `Answer`. See docs/compare.md.

>>> import largesse
>>> answer = largesse.compare.rewired(largesse.sample_network("karate"), draws=40)
>>> round(answer.critical_ratio, 2), len(answer.ratios)
(1.84, 40)
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import fields
from inspect import Parameter, Signature
from os import PathLike
from pathlib import Path
from typing import Any

from largesse.answer import Answer
from largesse.compute.inputs.conversion import Graph, with_rows
from largesse.compute.population.selection import Selection
from largesse.compute.population.updating import DEATH_BIRTH, update_rule
from largesse.compute.reading import ReadOptions
from largesse.compute.scoring.allocation import held_allocation
from largesse.compute.solving.solution import Solution
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import joined
from largesse.questions import QUESTIONS
from largesse.questions.host import Host
from largesse.questions.question import Question
from largesse.questions.settings import TiesFile

__all__ = ["Answer", "stream", *QUESTIONS]


def stream(
    question: str, graph: Graph = None, *, progress: Progress = no_progress, **options: Any
) -> Iterator[Answer]:
    """Ever fuller answers to the question of that name. Leaving the loop cancels the work.

    >>> for answer in stream("density", nodes=20, points=3, repeats=2):
    ...     pass
    >>> answer.finished, answer.networks
    (True, 6)
    """
    if question not in QUESTIONS:
        raise ParameterError(f"No question is named {question!r}: {joined(list(QUESTIONS))}.")
    declared = QUESTIONS[question]
    given = {name: options.pop(name, None) for name in (*declared.settings, *declared.views)}
    host = _host_for(declared, graph, given, options)
    host.progress = progress
    asked = declared(host, given)
    asked.effort()
    return _answers(asked)


def _answers(asked: Question) -> Iterator[Answer]:
    for fraction, facts in asked.compute():
        asked.host.progress(asked.stage, fraction)
        yield Answer(asked, facts, finished=fraction == 1)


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


def _function_for(question: type[Question]) -> Callable[..., Answer]:
    def ask(graph: Graph = None, **options: Any) -> Answer:
        return deque(stream(question.name, graph, **options), maxlen=1)[0]

    settings = {**question.settings, **question.views}
    defaults = {name: each.checked(None) for name, each in settings.items()}
    named = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default)
        for name, default in (defaults | {"update": None, "progress": no_progress}).items()
    ]
    lines = [f"{name}\n    {each.explanation}" for name, each in settings.items()]
    if question.uses:
        first = Parameter("graph", Parameter.POSITIONAL_OR_KEYWORD)
        named = [first, *named, Parameter("selection", Parameter.VAR_KEYWORD)]
        lines.insert(0, "graph, **selection\n    The network; see `as_network`.")
    vars(ask)["__signature__"] = Signature(named, return_annotation=Answer)
    ask.__name__ = ask.__qualname__ = question.name
    parts = [question.asks, "".join(question.introduction), "Parameters\n----------\n"]
    ask.__doc__ = "\n\n".join(parts) + "\n".join(lines)
    return ask


globals().update({name: _function_for(question) for name, question in QUESTIONS.items()})
