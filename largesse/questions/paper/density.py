"""C* against mean degree, over several generated networks a point (Fig. 5a)."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

from largesse.compute import experiments
from largesse.compute.ensembles.engine import Ensemble, Measurement
from largesse.compute.experiments.sweep import sweep_ensemble
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.allocation import ALLOCATIONS, NAMED_ALLOCATIONS
from largesse.compute.support.ranges import Range
from largesse.compute.support.types import Progress
from largesse.plots.figures import Figure, Trace, axis, figure, line
from largesse.plots.palette import ABOVE_THRESHOLD, NEUTRAL
from largesse.plots.ratio_scale import RatioScale
from largesse.questions.finding import Finding, term
from largesse.questions.paper.families import NODES, TITLES
from largesse.questions.phrases import gap_remarks, ratio_columns
from largesse.questions.question import EnsembleQuestion, Facts
from largesse.questions.settings import SCALE, SEED, Amount, OneOf

# One margin for both plots, so that their axes line up.
_MARGIN = {"l": 70, "r": 34, "t": 8, "b": 38}
_STROKE = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
_CROSSING = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": _STROKE}


class Density(EnsembleQuestion):
    name, title = "density", "Density"
    asks = "What changes as a network gets denser?"
    introduction = (
        "As ties are added, the best way of giving can change. Under death-birth updating, more "
        "nodes then pass the degree threshold ",
        term("N/4ξ"),
        ". These networks are generated.",
    )
    settings = {
        "family": OneOf("Kind", TITLES, help="The kind of network."),
        "nodes": NODES,
        "points": Amount(Range("Points", 10, 2, 50, whole=True), help="How many mean degrees."),
        "repeats": Amount(Range("Networks per point", 5, 1, whole=True), help="For each point."),
        "seed": SEED,
    }
    views = {"scale": SCALE}
    plots = {
        "density": "C* of each allocation against mean degree",
        "threshold": "The share of nodes above the degree threshold",
    }
    uses = ()

    def _listed(self, repeats: int) -> list[dict[str, Any]]:
        numbers = {name: self.chosen[name] for name in ("nodes", "points", "seed")}
        family, rule = self.chosen["family"], self.host.rule
        return experiments.sweep_cases(family, **numbers, repeats=repeats, update=rule)

    @cached_property
    def _cases(self) -> list[dict[str, Any]]:
        return self._listed(self.chosen["repeats"])

    def plan(self) -> Ensemble:
        nodes, repeats = self.chosen["nodes"], self.chosen["repeats"]
        self.host.require_generated(self.chosen["points"] * repeats, nodes)
        # Listing all cases of too large a sweep would delay its refusal.
        return sweep_ensemble(len(self._listed(1)) * repeats, nodes)

    def measure(self, case: int, progress: Progress) -> Measurement:
        return experiments.measure_case(self._cases[case])

    def summarize(self, measured: dict[int, Measurement]) -> Facts:
        return asdict(experiments.summarize_sweep(measured.values()))

    def finding(self, facts: Facts, finished: bool) -> Finding:
        degrees, shares, crossing = facts["mean_degrees"], facts["share_above"], facts["crossing"]
        scale = RatioScale.of(*facts["median"].values(), view=self.chosen["scale"])
        x = axis("Mean degree", span=(0, 1.03 * degrees[-1]))
        shapes = [] if crossing is None else [_CROSSING | {"x0": crossing, "x1": crossing}]
        layout: Figure = {"shapes": shapes, "margin": _MARGIN}
        names = ("optimal", *reversed(NAMED_ALLOCATIONS))
        traces = [trace for name in names for trace in _traces(facts, name, scale)]
        figures = {"density": figure(traces, x, scale.axis(), **layout)}
        sentence = (
            "By the medians, giving to leaves does not overtake giving to hubs in this range."
            if crossing is None
            else "By the median B/C, giving to leaves overtakes giving to hubs near a mean degree "
            f"of {crossing:.1f}."
        )
        if self.host.rule.is_default:
            above = line("Share of nodes", degrees, shares, ABOVE_THRESHOLD)
            y = axis("At or above N/4ξ", span=(-0.03, 1.03), tickformat=".0%")
            figures["threshold"] = figure([above | {"mode": "lines+markers"}], x, y, **layout)
            sentence += (
                f" The share of nodes at or above the degree threshold goes from {shares[0]:.0%} "
                f"at mean degree {degrees[0]:.1f} to {shares[-1]:.0%} at {degrees[-1]:.1f}."
            )
        confidence = facts.get("confidence")
        bands = f"their {confidence:.0%} intervals" if confidence else "ranges"
        key = (
            f"Lines are medians and bands are {bands}, over {facts['networks']:,} networks in all."
        )
        key += " The dashed line is the crossing." if shapes else ""
        return Finding(sentence, figures, remarks=[key, *gap_remarks(scale)])

    def data(self, facts: Facts) -> dict[str, Columns]:
        names, degrees = list(facts["median"]), facts["mean_degrees"]

        def stacked(by_name: dict[str, list[float]]) -> list[float]:
            return [value for name in names for value in by_name[name]]

        low, high = map(stacked, _band_ends(facts))
        rows: Columns = {"allocation": [name for name in names for _ in degrees]}
        rows |= {"mean_degree": degrees * len(names)} | ratio_columns(stacked(facts["median"]))
        return {"rows": rows | {"benefit_over_cost_low": low, "benefit_over_cost_high": high}}

    def values(self, facts: Facts) -> dict[str, Any]:
        return {name: facts.get(name) for name in ("crossing", "networks", "confidence")}


def _band_ends(facts: Facts) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    """Earlier releases kept only the ranges."""
    prefix = "median_" if "median_low" in facts else ""
    return facts[f"{prefix}low"], facts[f"{prefix}high"]


def _traces(facts: Facts, name: str, scale: RatioScale) -> list[Trace]:
    title, color, degrees = ALLOCATIONS[name].title, ALLOCATIONS[name].color, facts["mean_degrees"]
    bounds = list(zip(degrees, *(end[name] for end in _band_ends(facts)), strict=True))
    bands = [each | {"showlegend": False} for each in scale.bands(f"{title}, band", bounds, color)]
    dash = "dot" if name == "rule" else "solid"
    heights = scale.heights(facts["median"][name])
    return [*bands, line(title, degrees, heights, color, width=2, dash=dash)]
