"""The figures of a `Solution`."""

from largesse.compute.scoring.allocation import Allocation, recipients_in
from largesse.compute.solving.solution import Solution
from largesse.compute.support.errors import ParameterError
from largesse.plots.convergence import convergence_figure, estimate_figure
from largesse.plots.degrees import count_figure
from largesse.plots.figures import Figure
from largesse.plots.ranking import RankedAllocation, ranking_figure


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
    own = {each.kind: recipients_in(each.allocation) for each in (solution.best, solution) if each}
    entries = [
        RankedAllocation(kind, threshold, own.get(kind, "single"))
        for kind, threshold in solution.ranking.items()
    ]
    caveat = {"title": {"text": "The others ignore the limits", "font": {"size": 12}}}
    extra = caveat | {"margin": {"t": 30}} if solution.conditions.constraints else {}
    return ranking_figure(entries, **extra)
