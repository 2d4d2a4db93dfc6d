"""The figures of a `Solution`."""

import numpy as np

from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation, recipients_in
from largesse.compute.solving.solution import Solution
from largesse.compute.support.errors import ParameterError
from largesse.compute.text.verdicts import format_ratios, format_with_interval
from largesse.plots.convergence import convergence_figure, estimate_figure
from largesse.plots.degrees import count_figure
from largesse.plots.figures import Figure, axis, figure, markers
from largesse.plots.ratio_scale import RatioScale


def recipients_of(allocation: Allocation) -> Figure:
    network, amounts = allocation.network, allocation.amounts
    return count_figure(network, amounts, float(network.gifts.sum_by_source(amounts).max()))


def convergence_of(solution: Solution) -> Figure:
    course, references = solution.course, {"rule": solution.baselines["rule"]}
    if course is None:
        raise ParameterError("No search found these donations, so there is no convergence to plot.")
    if course.rounds:
        return estimate_figure(solution.kind, course.rounds, references["rule"])
    if best := solution.best:
        references[best.kind] = best.threshold
    fine = (course.fine_steps, course.fractional) if course.method == "rmsprop" else None
    whole, recipients = (course.steps, course.whole), recipients_in((best or solution).allocation)
    return convergence_figure(solution.kind, whole, fine, references, recipients)


def ranking_of(solution: Solution) -> Figure:
    thresholds = solution.ranking
    scale = RatioScale.of([each.efficiency for each in thresholds.values()])
    titles = list(map(solution.title_of, thresholds))
    rows = np.arange(len(titles), 0, -1).tolist()
    traces = [
        markers(title, scale.heights([each.efficiency]), [row], ALLOCATIONS[name].color, size=10)
        | {"meta": "row"}
        for (name, each), title, row in zip(thresholds.items(), titles, rows, strict=True)
    ]
    ratios = format_ratios(list(thresholds.values()))
    if solution.interval:
        ratios = list(map(format_with_interval, thresholds.values()))
    names = [f"{title}: {ratio}" for title, ratio in zip(titles, ratios, strict=True)]
    y = axis("Allocation", span=(0.4, len(rows) + 0.6), tickvals=rows, ticktext=names)
    caveat = {"title": {"text": "The others ignore the limits", "font": {"size": 12}}}
    extra = caveat | {"margin": {"t": 30}} if solution.conditions.constraints else {}
    return figure(traces, scale.axis(), y, showlegend=False, **extra)
