"""The paper's Eqs. 3 and 4, which use degrees alone, beside the exact values."""

from largesse.compute.coalescence import fits_exactly
from largesse.compute.drawing.degree_scatter import Binning
from largesse.compute.exports.tables import Columns
from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS
from largesse.compute.scoring.threshold import evaluate
from largesse.compute.solving.coefficients import approximate_coefficients, require_approximable
from largesse.compute.support.errors import ParameterError
from largesse.plots.figures import Figure, axis, figure, line, markers
from largesse.plots.palette import NEUTRAL, ORDERED_COLORS
from largesse.plots.ratio_scale import ratio_text
from largesse.questions.finding import Finding, Table, keyed, term
from largesse.questions.phrases import ratios_of
from largesse.questions.question import Effort, Facts, Question, Reports


class Approximation(Question):
    name, title = "approximation", "Approximation"
    asks = "How far do degrees alone get you?"
    introduction = (
        "The degree rule comes from approximating each donor's cost and each donation's ",
        term("gain"),
        " by degrees, under death-birth updating. Both are shown in units of the mean exact cost.",
    )
    plots = {"costs": "Approximate against exact cost", "gains": "Approximate against exact gain"}

    def effort(self) -> Effort:
        require_approximable(self.network)
        if not fits_exactly(self.network):
            raise ParameterError(
                "This question needs exact thresholds, and the network is beyond their limit "
                "(LARGESSE_MAX_EXACT_NODES)."
            )
        return Effort(4e-6 * self.network.tie_count, [self.network])

    def compute(self) -> Reports:
        both = self.host.solved().coefficients, approximate_coefficients(self.network)
        allocations = [named_allocation(self.network, name) for name in NAMED_ALLOCATIONS]
        # In units of the mean exact cost, so that the bins suit a network of any size.
        unit = both[0].cost.mean()
        facts = {
            "costs": Binning(*(each.cost / unit for each in both)).points(),
            "gains": Binning(*(each.gain / unit for each in both)).points(),
            "thresholds": {
                one.name: [evaluate(one, each).efficiency for each in both] for one in allocations
            },
        }
        yield 1.0, facts

    def finding(self, facts: Facts, finished: bool) -> Finding:
        exact, approximate = facts["thresholds"]["rule"]
        rows = [
            [keyed(name), *map(ratio_text, both), _error(*both)]
            for name, both in facts["thresholds"].items()
        ]
        return Finding(
            f"For the degree rule, the approximation gives {ratio_text(approximate)} where the "
            f"exact C* is {ratio_text(exact)} ({_error(exact, approximate)}).",
            {
                "gains": _figure("gain", "Donations", facts["gains"]),
                "costs": _figure("cost", "Donors", facts["costs"]),
            },
            [Table(["Allocation", "Exact C*", "Approximate", "Error"], rows)],
        )

    def data(self, facts: Facts) -> dict[str, Columns]:
        exact, approximate = map(ratios_of, zip(*facts["thresholds"].values(), strict=True))
        ratios: Columns = {"critical_ratio": exact, "approximate_ratio": approximate}
        return {"rows": {"allocation": list(facts["thresholds"]), **ratios}}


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
    is_same = (exact > 0, exact < 0) == (approximate > 0, approximate < 0)
    return "same verdict" if is_same else "wrong verdict"
