"""The paper's Eqs. 3 and 4, which use degrees alone, beside the exact values."""

from largesse.components.cards import key, table
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.compute.scoring.allocation import ALLOCATIONS
from largesse.pages.compare.common import with_coefficients
from largesse.plots.figures import Figure, axis, figure, line, markers
from largesse.plots.palette import NEUTRAL, ORDERED_COLORS
from largesse.plots.ratio_scale import ratio_text


def _figure(quantity: str, per: str, cloud: list[list[float]]) -> Figure:
    exact, approximate, _ = cloud
    ends = (min(exact + approximate), max(exact + approximate))
    points = markers(per, exact, approximate, ORDERED_COLORS[0], size=6, opacity=0.7)
    equal = line("Equal", ends, ends, NEUTRAL, dash="dot", width=1.5)
    return figure([points, equal], axis(f"Exact {quantity}"), axis(f"Approximate {quantity}"))


def _error(exact: float, approximate: float) -> str:
    if min(exact, approximate) > 0:
        error = exact / approximate - 1
        return f"{error:+.0%}".replace("-", "−") if abs(error) > 0.005 else "within 0.5%"
    return (
        "same verdict"
        if (exact > 0, exact < 0) == (approximate > 0, approximate < 0)
        else "wrong verdict"
    )


def _present(result: Result) -> Finding:
    facts = result.facts
    exact, approximate = facts["thresholds"]["rule"]
    sentence = (
        f"For the degree rule, the approximation gives {ratio_text(approximate)} where the exact "
        f"C* is {ratio_text(exact)} ({_error(exact, approximate)})."
    )
    rows = [
        [
            key(ALLOCATIONS[name].color, ALLOCATIONS[name].title),
            *map(ratio_text, both),
            _error(*both),
        ]
        for name, both in facts["thresholds"].items()
    ]
    code = with_coefficients(
        result,
        "approximate = largesse.approximate_coefficients(network)",
        "for name in largesse.NAMED_ALLOCATIONS:",
        "    allocation = largesse.named_allocation(network, name)",
        "    both = [largesse.evaluate(allocation, each) for each in (coefficients, approximate)]",
        "    print(name, [threshold.critical_ratio for threshold in both])",
    )
    figures = [
        _figure("cost", "Donors", facts["costs"]),
        _figure("gain", "Donations", facts["gains"]),
    ]
    return Finding(
        sentence, figures, code, table(["Allocation", "Exact C*", "Approximate", "Error"], rows)
    )


EXPERIMENT = Experiment(
    "approximation",
    "How far do degrees alone get you?",
    [
        "The degree rule comes from approximating each donor's cost and each donation's ",
        term("gain"),
        " by degrees, under death-birth updating. Both are shown in units of the mean exact cost.",
    ],
    ["Approximate against exact cost", "Approximate against exact gain"],
    _present,
)
