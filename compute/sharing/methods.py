"""How a result was obtained, as a paragraph for a paper."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from largesse.compute.population.notes import other_than
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.sharing.scripts import reading_options
from largesse.compute.solving.solution import Solution
from largesse.compute.support.about import PAPER, VERSION
from largesse.compute.support.wording import printable, quoted
from largesse.compute.text.claims import BEYOND_LIMITS
from largesse.compute.text.population import population_sentences


def methods_paragraph(solution: Solution, origin: Mapping[str, Any]) -> str:
    network = solution.allocation.network
    rule = network.update_rule
    # The sentences below say whether weights were used, and whether C* is an estimate.
    notes = other_than(network.notes, "unused-weights", "advice")
    how, seeds = "computed from exact coalescence times", "Nothing else uses random numbers."
    if solution.coefficients and (repeats := solution.coefficients.repeats):
        how = "estimated from random probes, others than those that chose the donations"
        seeds = f"The estimate has seed {repeats.seed}."
    sentences = [
        f"We used Largesse {VERSION}, which implements the model of {PAPER}.",
        f"The network had {network.size_in_words}{_source(network.name, origin)}.",
        *population_sentences(network),
        f"Reading and cleaning it gave these notes: {' '.join(notes)}" if notes else "",
        f"The critical benefit-to-cost ratio C* was {how}, for weak selection and {rule}.",
        "" if rule.is_default else f"That rule follows {rule.citation}. {rule.sentence}",
        _search(solution),
        *_marks(solution),
        solution.answer,
        solution.standing,
        *other_than(solution.remarks, "estimated"),
        BEYOND_LIMITS if solution.conditions.constraints else "",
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
        options = _settings(reading_options(origin))
        return f", and was read from {origin.get('filename')}" + (
            f" with {options}" if options else ""
        )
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
