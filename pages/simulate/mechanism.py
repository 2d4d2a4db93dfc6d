"""The chances that the number of cooperators rises and falls (Fig. 4d)."""

from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from largesse.components.controls import Number
from largesse.components.experiment import Experiment, Finding, Result
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.compute.sharing.scripts import allocations_lines, call, script
from largesse.compute.support.wording import format_number, joined, plain_number
from largesse.compute.text.significance import Measurement, contenders, is_above
from largesse.plots.figures import Figure, axis, figure, line
from largesse.server.tasks.simulating import RANGES

_PLOTS = {"difference": "Rise minus fall", "rise": "Chance of a rise", "fall": "Chance of a fall"}
_VALUE = attrgetter("value")


def _figure(series: list[dict[str, Any]], quantity: str) -> Figure:
    traces = [
        line(
            ALLOCATIONS[each["name"]].title,
            each["cooperators"],
            each[quantity],
            ALLOCATIONS[each["name"]].color,
            width=2,
        )
        for each in series
    ]
    y = axis(_PLOTS[quantity], zeroline=True)
    return figure(traces, axis("Number of cooperators"), y, showlegend=quantity == "difference")


def _early(series: list[dict[str, Any]]) -> list[Measurement]:
    """Means over the counts under a quarter that all allocations have reached often enough."""
    counts = np.array(series[0]["cooperators"])
    values, errors = (
        np.array([each[name] for each in series], dtype=float)
        for name in ("difference", "difference_stderr")
    )
    shared = (counts <= max(1, counts[-1] / 4)) & np.isfinite(errors).all(axis=0)
    if not shared.any():
        return []
    # One run passes through many counts, so their errors are taken to add up in full.
    means = values[:, shared].mean(axis=1), errors[:, shared].mean(axis=1)
    titles = (f"“{ALLOCATIONS[each['name']].title}”" for each in series)
    return list(map(Measurement, titles, *means))


def _sentence(series: list[dict[str, Any]]) -> str:
    measured = _early(series)
    ends = top, bottom = contenders(measured), contenders(measured, lowest=True)
    if len(top) == len(measured):
        return "these runs do not tell the allocations apart while cooperators are few."
    high, low = (
        f"{each.title} ({format_number(100 * each.value)}%)"
        for each in (max(top, key=_VALUE), min(bottom, key=_VALUE))
    )
    opening = "while cooperators are few, rise minus fall per update is"
    if len(top) == len(bottom) == 1:
        return f"{opening} highest for {high} and lowest for {low}."
    unsure = [joined([each.title for each in end]) for end in ends if len(end) > 1]
    if not is_above(max(top, key=_VALUE), min(bottom, key=_VALUE), len(measured)):
        return "these runs are too few to rank the allocations while cooperators are few."
    return (
        f"{opening} higher for {high} than for {low}. "
        f"These runs do not separate {', nor '.join(unsure)}."
    )


def _present(result: Result) -> Finding:
    series, benefit, delta = (result.facts[name] for name in ("series", "benefit", "delta"))
    effort = {name: result.params[name] for name in ("runs", "seed")}
    running = call(
        "simulation.mechanism_batches", "allocations", repr(benefit), repr(delta), **effort
    )
    code = script(
        result.dataset,
        *allocations_lines([each["name"] for each in series]),
        f"*_, (_, mechanisms) = {running}",
        "print([each.difference for each in mechanisms])",
    )
    sentence = f"With b = {benefit:g} and δ = {plain_number(delta)}, {_sentence(series)}"
    return Finding(sentence, [_figure(series, quantity) for quantity in _PLOTS], code)


EXPERIMENT = Experiment(
    "mechanism",
    "At what stage does an allocation help?",
    [
        "Each update adds a cooperator, removes one, or changes nothing. These are the chances of "
        "the first two, averaged over the states that simulated runs pass through."
    ],
    [f"{title}, by the number of cooperators" for title in _PLOTS.values()],
    _present,
    {
        "benefit": Number("mechanism-benefit", RANGES["benefit"], optional="automatic", term="b"),
        "delta": Number("mechanism-delta", RANGES["delta"], optional="automatic", term="δ"),
        "runs": Number(
            "mechanism-runs", replace(RANGES["runs"], label="Runs each", default=200_000)
        ),
        "seed": Number("mechanism-seed", RANGES["seed"], term="seed"),
    },
)
