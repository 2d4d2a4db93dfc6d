"""The chance of taking over against b/c (Figs. 2b and 4e), beside the theory."""

import math
from itertools import zip_longest
from typing import Any

from dash import html

from largesse.components.cards import aside, key, table
from largesse.components.controls import Choice, Choices, Number
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.compute.scoring.allocation import ALLOCATIONS, OFFERED, title_of
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import allocations_lines, call, script
from largesse.compute.simulation.crossing import Z_95
from largesse.compute.simulation.fixation import OUT_OF_REACH, as_probability
from largesse.compute.support.wording import format_number, joined, plain_number
from largesse.compute.text.significance import Measurement, contenders
from largesse.compute.text.verdicts import format_ratio, format_with_interval
from largesse.plots.figures import Figure, Trace, axis, figure, line, markers, numbers
from largesse.plots.palette import NEUTRAL, translucent
from largesse.server.http.visitors import visitor_data
from largesse.server.tasks.simulating import RANGES

Curve = dict[str, Any]

_ESTIMATES = {"sharp": ("fixation", "stderr"), "counted": ("counted", "counted_stderr")}


def _present(result: Result) -> Finding:
    curves, size = _curves(result), result.dataset.network.node_count
    thresholds = [Threshold(**each) for each in result.facts["thresholds"]]
    return Finding(
        _sentence(curves, thresholds, result.facts["delta"])
        + (f" {OUT_OF_REACH}." if any(curve["too_strong"] for curve in curves) else ""),
        [_figure(curves, 1 / size, result.views[0])],
        _code(result),
        [_table(curves, thresholds), *_warnings(curves, result.facts["delta"])],
    )


def _curves(result: Result) -> list[Curve]:
    curves = [each | {"title": title_of(each["name"])} for each in result.facts["series"]]
    if "current" in result.params["allocations"]:
        title = visitor_data().title(result.params)
        is_taken = title in [each["title"] for each in curves[1:]]
        curves[0]["title"] = f"{title} (current)" if is_taken else title
    for curve in curves:
        # Runs that a release stored may hold a theory that is no probability.
        if theory := curve["theory"]:
            curve["theory"] = list(map(as_probability, theory))
            curve["too_strong"] |= None in curve["theory"]
    return curves


def _crossing(curve: Curve) -> str:
    crossing = curve["crossing"]
    if crossing is None:
        return "none found"
    if None in (crossing["low"], crossing["high"]):
        return f"{format_number(crossing['ratio'])} (too noisy for an interval)"
    ratio, low, high = (format_number(crossing[name]) for name in ("ratio", "low", "high"))
    return f"{ratio} ({low} to {high})"


def _sentence(curves: list[Curve], thresholds: list[Threshold], delta: float) -> str:
    opening = f"At δ = {plain_number(delta)},"
    crossed = [pair for pair in zip(curves, thresholds, strict=True) if pair[0]["crossing"]]
    if not crossed:
        return f"{opening} no allocation's chance is seen to cross 1/N in this range of b/c."
    curve, threshold = min(crossed, key=lambda pair: pair[0]["crossing"]["ratio"])
    found = (
        f"{opening} {_title(curve)} crosses 1/N at b/c = {_crossing(curve)}; "
        f"its C* is {format_ratio(threshold)}."
    )
    remarks = _order([each for each, _ in crossed]), _agreement(curves, threshold.estimated)
    return " ".join(filter(None, [found, *remarks]))


def _title(curve: Curve) -> str:
    return f"“{curve['title']}”"


def _order(curves: list[Curve]) -> str:
    def measured(curve: Curve) -> Measurement:
        ratio, *ends = (curve["crossing"][name] for name in ("ratio", "low", "high"))
        reach = math.inf if None in ends else max(abs(end - ratio) for end in ends)
        return Measurement(_title(curve), ratio, reach / Z_95)

    if len(curves) < 2:
        return ""
    first = [each.title for each in contenders(list(map(measured, curves)), lowest=True)]
    if len(first) == 1:
        return "It crosses first of those that are seen to."
    return f"These runs do not show which of {joined(first)} crosses first."


def _agreement(curves: list[Curve], estimated: bool) -> str:
    if estimated or any(curve["too_strong"] for curve in curves):
        return ""
    triples = [
        (curve["crossing"]["low"], curve["critical_ratio"], curve["crossing"]["high"])
        for curve in curves
        if curve["crossing"]
    ]
    # Where C* is not positive, the theory has no crossing, and so any interval misses.
    inside = [
        low <= (ratio or -1) <= high for low, ratio, high in triples if None not in (low, high)
    ]
    if all(inside):
        return "Each interval holds its C*, as the theory says." if inside else ""
    return (
        f"C* lies in {sum(inside)} of {len(inside)} intervals. One in twenty misses by chance, "
        "and more do if δ is too strong."
    )


def _figure(curves: list[Curve], neutral: float, estimate: str) -> Figure:
    ratios = curves[0]["ratios"]
    margin = 0.04 * (ratios[-1] - ratios[0])
    span = (ratios[0] - margin, ratios[-1] + margin)
    traces = [trace for curve in curves for trace in _traces(curve, neutral, estimate)]
    keys = [line("theory", [None], [None], NEUTRAL, width=1.5, dash="dash")]
    if any(curve["exact"] for curve in curves):
        keys.append(line("exact", [None], [None], NEUTRAL, width=1.5))
    keys.append(markers("C*", [None], [None], NEUTRAL, symbol="triangle-up-open", size=11))
    keys.append(line("crossing", [None], [None], translucent(NEUTRAL, 0.5), width=9))
    traces += [each | {"meta": "decoration"} for each in keys]
    traces.append(line("1/N", span, [neutral] * 2, NEUTRAL, width=1.5, dash="dot"))
    chances = axis("Chance of taking over", span=_possible_span(traces))
    return figure(traces, axis("Benefit-to-cost ratio b/c", span=span), chances)


def _possible_span(traces: list[Trace]) -> tuple[float, ...]:
    """Set only where an error bar or the axis's margin would otherwise leave 0 to 1."""
    ends = [
        y + side * (error or 0)
        for trace in traces
        for y, error in zip_longest(trace["y"], trace.get("error_y", {}).get("array", ()))
        for side in (-1, 1)
        if y is not None
    ]
    margin = 0.1 * (max(ends) - min(ends))
    low, high = min(ends) - margin, max(ends) + margin
    return () if low >= 0 and high <= 1 else (max(low, 0), min(high, 1))


def _traces(curve: Curve, neutral: float, estimate: str) -> list[Trace]:
    title, color = curve["title"], ALLOCATIONS[curve["name"]].color
    value, error = _ESTIMATES.get(estimate, _ESTIMATES["sharp"])
    ratios, points, crossing = curve["ratios"], curve["points"], curve["crossing"]
    # The two optima share a color, and can be in one plot.
    shape = {} if title == title_of(curve["name"]) else {"symbol": "diamond", "size": 9}
    measured = markers(title, ratios, [point[value] for point in points], color, **shape)
    errors = numbers([point[error] for point in points])
    measured["error_y"] = {"array": errors, "color": color, "thickness": 1.5, "width": 3}
    others = [
        line(f"{title}, {kind}", ratios, curve[kind], color, width=1.5, dash=dash)
        for kind, dash in (("theory", "dash"), ("exact", "solid"))
        if curve[kind]
    ]
    if curve["critical_ratio"] is not None:
        look = {"symbol": "triangle-up-open", "size": 13}
        others.append(markers(f"{title}, C*", [curve["critical_ratio"]], [neutral], color, **look))
    if crossing and None not in (ends := (crossing["low"], crossing["high"])):
        faint = translucent(color, 0.5)
        others.append(line(f"{title}, crossing", ends, [neutral] * 2, faint, width=9))
    return [*(trace | {"showlegend": False} for trace in others), measured]


def _table(curves: list[Curve], thresholds: list[Threshold]) -> html.Table:
    rows = [
        [
            key(ALLOCATIONS[curve["name"]].color, curve["title"]),
            format_with_interval(threshold),
            _crossing(curve),
            f"{sum(point['runs'] for point in curve['points']):,}",
        ]
        for curve, threshold in zip(curves, thresholds, strict=True)
    ]
    return table(["Allocation", term("C*"), "Simulated crossing (95% interval)", "Runs"], rows)


def _warnings(curves: list[Curve], delta: float) -> list[Any]:
    said = []
    if strong := [_title(curve) for curve in curves if curve["too_strong"]]:
        said.append(
            f"δ = {plain_number(delta)} is too strong for the theory of weak selection: the "
            f"simulation departs from it for {joined(strong)}. Try a smaller δ."
        )
    if any(None in (curve["theory"] or ()) for curve in curves):
        said.append("The theory is not drawn where its value would be no probability.")
    if cut := sum(point["unfinished"] for curve in curves for point in curve["points"]):
        said.append(f"{cut:,} runs reached the step limit. They are not counted as losses.")
    return [
        *(html.P(each, className="warning") for each in said),
        aside("Bars are ±1 standard error."),
    ]


def _code(result: Result) -> str:
    curves, params = result.facts["series"], result.params
    uses_stored = "current" in params["allocations"] and "id" in params["allocation"]
    stored = params["allocation"]["name"] if uses_stored else None
    effort = ", ".join(f"{name}={params[name]!r}" for name in ("runs", "seed", "precision"))
    arguments = ("allocations", repr(curves[0]["ratios"]), repr(result.facts["delta"]))
    return script(
        result.dataset,
        *allocations_lines([curve["name"] for curve in curves], stored),
        "thresholds = [largesse.threshold_of(network, each) for each in allocations]",
        "*_, (_, curves) = "
        + call("simulation.fixation_curves", *arguments, "thresholds=thresholds", effort),
        "print([curve.crossing for curve in curves])",
    )


def _automatic(name: str, explanation: str | None = None, optional: str = "automatic") -> Number:
    return Number(f"fixation-{name}", RANGES[name], optional=optional, term=explanation)


EXPERIMENT = Experiment(
    "fixation",
    "Does the simulation agree with the theory?",
    [
        "Each run starts with one cooperator. Cooperation is favored where its ",
        term("fixation", "chance of taking over"),
        " is above ",
        term("1/N"),
        ", which the theory says happens at ",
        term("C*"),
        ".",
    ],
    ["The chance of taking over against the benefit-to-cost ratio"],
    _present,
    {
        "allocations": Choices(
            "fixation-allocations", "Allocations", OFFERED, ("current", "hub", "leaf")
        ),
        "delta": _automatic("delta", "δ"),
        "runs": Number("fixation-runs", RANGES["runs"]),
        "lowest": _automatic("lowest", "b/c"),
        "highest": _automatic("highest", "b/c"),
        "precision": _automatic("precision", "precision", "none"),
        "seed": Number("fixation-seed", RANGES["seed"], term="seed"),
    },
    [Choice("estimate", "Estimate", {"sharp": "Low-variance estimate", "counted": "Plain count"})],
    uses=("network", "allocation"),
)
