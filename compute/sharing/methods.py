"""How a result was obtained, as a paragraph for a paper."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from compute.about import PAPER, VERSION
from compute.allocation import ALLOCATIONS
from compute.solution import Solution
from compute.text.claims import BEYOND_LIMITS
from compute.wording import printable, quoted

# What a note tells the user to do is nothing that a reader of a paper needs.
_ADVICE = re.compile(r"; (pass|turn) [^.]*\.$")
_SETTING = re.compile(r" \(LARGESSE_\w+\)")


def methods_paragraph(solution: Solution, origin: Mapping[str, Any]) -> str:
    network = solution.allocation.network
    rule = network.update_rule
    notes = [_ADVICE.sub(".", note) for note in network.notes]
    how, seeds = "computed from exact coalescence times", "Nothing else uses random numbers."
    if solution.coefficients and (repeats := solution.coefficients.repeats):
        how = "estimated from random probes, others than those that chose the donations"
        seeds = f"The estimate has seed {repeats.seed}."
    sentences = [
        f"We used Largesse {VERSION}, which implements the model of {PAPER}.",
        f"The network had {network.size_in_words}{_source(network.name, origin)}.",
        "It was taken as connected, undirected and simple"
        + ("." if network.weighted else ", and without weights."),
        f"Reading and cleaning it gave these notes: {' '.join(notes)}" * bool(notes),
        f"The critical benefit-to-cost ratio C* was {how}, for weak selection and {rule}.",
        f"That rule follows {rule.citation}. {rule.sentence}" * (not rule.is_default),
        _search(solution),
        *_marks(solution),
        solution.answer,
        solution.standing,
        *(_SETTING.sub("", remark) for remark in solution.remarks),
        BEYOND_LIMITS * bool(solution.conditions.constraints),
        f"The random baseline is one draw with seed 0. {seeds} Where "
        "recipients are equally good, other donations reach the same C*.",
    ]
    return printable(" ".join(filter(None, sentences))) + "\n"


def _settings(values: object) -> str:
    pairs = values.items() if isinstance(values, Mapping) else ()
    return ", ".join(f"{name} = {value}" for name, value in pairs)


def _source(name: str, origin: Mapping[str, Any]) -> str:
    kind = origin.get("kind")
    if kind == "file":
        options = _settings(origin.get("options"))
        return f", and was read from {origin.get('filename')}" + f" with {options}" * bool(options)
    if kind == "generator":
        return f", and was generated as {origin.get('name')} with {_settings(origin.get('values'))}"
    return "" if name == "Network" else f", and is known as {name}"


def _search(solution: Solution) -> str:
    course, kind = solution.course, ALLOCATIONS[solution.kind]
    if course is None or course.method == "rule":
        return f"The donations were those of “{kind.title}”. {kind.meaning}"
    if course.method == "exact" and solution.threshold.estimated:
        return "The donations were optimized for the estimated gains, by Dinkelbach's method."
    if course.method == "exact":
        return "The donations were optimized exactly, by Dinkelbach's method."
    return (
        f"The donations were optimized by RMSprop in {course.steps[-1]:,} steps "
        f"({_settings(asdict(course.parameters))}) and rounded."
    )


def _marks(solution: Solution) -> list[str]:
    limits = solution.conditions.constraints
    return [
        f"{kind}: {', '.join(f'{quoted(a)} to {quoted(b)}' for a, b in pairs)}."
        for kind, pairs in (("Pinned", limits.pinned), ("Banned", limits.banned))
        if pairs
    ]
