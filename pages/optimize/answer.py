"""The result in numbers and in words."""

from typing import Any

from dash import dcc, get_relative_path, html

from components.cards import aside
from components.glossary import term
from components.ranking import Entry, ranking
from components.snippets import allocation_lines, call, script
from compute.allocation import ALLOCATIONS
from compute.optimization.rmsprop import RmspropParameters
from compute.reading import caution_of
from compute.text.verdicts import answer, format_ratio, gap_sentence, verdict_sentence
from compute.threshold import Threshold
from pages.optimize.page_state import PageState

_KINDS = {"single": "one recipient each", "multiple": "several recipients"}


def _short(threshold: Threshold) -> str:
    return format_ratio(threshold) if threshold.verdict == "favored" else threshold.verdict


def headline(page_state: PageState) -> list[Any]:
    threshold, references = page_state.threshold, page_state.references
    caption = html.Div(["Threshold ", term("C*")], className="caption")
    if threshold is None or references is None:
        return [caption, html.Strong("?")]
    if page_state.allocation.name == "everyone":
        return [caption, html.Strong(_short(threshold))]
    before = html.Span(f"{_short(references.baselines['everyone'])} → ", className="before")
    return [caption, before, html.Strong(_short(threshold))]


def sentence(page_state: PageState) -> str:
    threshold, references = page_state.threshold, page_state.references
    if page_state.running:
        if threshold is None:
            return "First Largesse works out how closely each pair of nodes is related."
        return f"So far: {verdict_sentence(threshold)}"
    if threshold is None or references is None:
        return "Press Optimize to find this network's threshold and who should give to whom."
    if page_state.allocation.name == "everyone":
        verdict = verdict_sentence(threshold)
        return f"With everyone giving to all neighbors, {verdict[0].lower()}{verdict[1:]}"
    return answer(threshold, references.baselines["everyone"])


def note(page_state: PageState) -> list[Any]:
    threshold, optimum = page_state.threshold, page_state.optimum
    if page_state.running or threshold is None:
        return []
    remarks = page_state.recording.notes if page_state.recording else []
    if page_state.allocation.name == "constrained" and optimum:
        limited, free = format_ratio(threshold), format_ratio(optimum.threshold)
        cost = "They hardly change it." if limited == free else f"Without them: {free}."
        return ["The exact method's ", term("certified"), f" optimum within your limits. {cost}"]
    if page_state.allocation.name == "custom" and optimum:
        best = f"The optimum with {_KINDS[page_state.recipients]}"
        return [f"These donations are your own. {best} is {format_ratio(optimum.threshold)}."]
    if not ALLOCATIONS[page_state.allocation.name].whole:
        return ["Press Optimize to find the donations that make cooperation easiest."]
    if optimum is None:
        return [" ".join(remarks) or "This network is beyond the exact limit: C* is an estimate."]
    before, _, after = gap_sentence(threshold, optimum.threshold).partition("certified")
    return [before, term("certified"), " ".join([after, *remarks])]


def caution(page_state: PageState) -> list[Any]:
    text = caution_of(page_state.dataset.network)
    link = dcc.Link("See how it was read", get_relative_path("/network"))
    return [f"{text} ", link] if text else []


def baselines(page_state: PageState) -> Any:
    references, threshold = page_state.references, page_state.threshold
    if references is None:
        return aside("These appear once Optimize has solved the network.")
    name = "" if page_state.running else page_state.allocation.name
    thresholds = dict(references.baselines)
    if page_state.optimum:
        thresholds["optimal"] = page_state.optimum.threshold
    if name and threshold:
        thresholds[name] = threshold
    kinds = {"optimal": "several"} if page_state.recipients == "multiple" else {}
    return ranking(
        [
            Entry(each, value, kinds.get(each, ""), each == name)
            for each, value in thresholds.items()
        ]
    )


def code(page_state: PageState) -> str:
    run = page_state.run
    if run is None:
        printing = "print(compute.threshold_of(network, allocation).critical_ratio)"
        return script(page_state.dataset, *allocation_lines(page_state.allocation), printing)
    arguments = [f"{name}={run.params[name]!r}" for name in ("recipients", "method")]
    chosen = run.params["rmsprop"].items()
    if changed := {k: v for k, v in chosen if v != getattr(RmspropParameters, k)}:
        arguments.append(f"parameters={call('RmspropParameters', **changed)}")
    if constraints := run.params.get("constraints"):
        arguments.append(f"constraints={call('Constraints', **constraints)}")
    solving = f"best = compute.solve(network, {', '.join(arguments)})"
    return script(page_state.dataset, solving, "print(best.critical_ratio, best.donations)")
