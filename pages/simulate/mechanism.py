"""The chances that the number of cooperators rises and falls (Fig. 4d)."""

from dataclasses import replace
from typing import Any

import numpy as np

from components.controls import Number
from components.experiment import Experiment, Finding, Result
from components.plots.figures import Figure, axis, figure, line
from components.snippets import allocations_lines, call, script
from compute.allocation import ALLOCATIONS
from compute.text.verdicts import format_number
from compute.wording import plain_number
from server.tasks.simulating import RANGES

_PLOTS = {"difference": "Rise minus fall", "rise": "Chance of a rise", "fall": "Chance of a fall"}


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


def _early(mechanism: dict[str, Any], quantity: str) -> float:
    """The mean over the first quarter of the counts."""
    values = mechanism[quantity][: max(1, len(mechanism[quantity]) // 4)]
    return float(np.mean([value for value in values if value is not None] or [0]))


def _sentence(series: list[dict[str, Any]]) -> str:
    ends = best, worst = [
        choose(series, key=lambda each: _early(each, "difference")) for choose in (max, min)
    ]
    high, low = (_early(each, "difference") for each in ends)
    if high - low <= sum(_early(each, "difference_stderr") for each in ends) + 1e-12:
        return "these runs do not tell the allocations apart while cooperators are few."
    return (
        "while cooperators are under a quarter, rise minus fall is highest for "
        f"“{ALLOCATIONS[best['name']].title}” ({format_number(100 * high)}% per update) and lowest "
        f"for “{ALLOCATIONS[worst['name']].title}” ({format_number(100 * low)}%)."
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
