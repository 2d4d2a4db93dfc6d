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
from inspect import Parameter, Signature
from typing import Any

from largesse.answer import Answer
from largesse.asking import asked_of, reports_of
from largesse.compute.inputs.conversion import Graph
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Progress, no_progress
from largesse.compute.support.wording import joined
from largesse.questions import QUESTIONS
from largesse.questions.question import Question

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
    return reports_of(asked_of(QUESTIONS[question], graph, progress, options), Answer)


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
