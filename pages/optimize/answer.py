"""The result in numbers and in words."""

from typing import Any

from dash import dcc, get_relative_path, html

from largesse.components.cards import aside
from largesse.components.glossary import term
from largesse.components.ranking import ranking
from largesse.compute.coalescence import fits_exactly
from largesse.compute.population.notes import of_kind
from largesse.compute.scoring.allocation import EXPECTED_RANDOM, baseline_kind, recipients_in
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import (
    allocation_lines,
    call,
    estimating,
    script,
    solving_line,
)
from largesse.compute.text.claims import BEYOND_LIMITS, price_of_limits
from largesse.compute.text.explanations import recipient_noun
from largesse.compute.text.verdicts import format_ratio, verdict_sentence
from largesse.pages.optimize.page_state import PageState
from largesse.plots.ranking import RankedAllocation
from largesse.server.messages import for_visitors


def _short(threshold: Threshold) -> str:
    if not threshold.is_sign_known:
        return "?"
    if threshold.verdict == "favored":
        return format_ratio(threshold)
    return ("≈ " if threshold.estimated else "") + threshold.verdict


def headline(page_state: PageState) -> list[Any]:
    threshold, references = page_state.threshold, page_state.references
    caption = html.Div(["Threshold ", term("C*")], className="caption")
    if threshold is None or references is None:
        return [caption, html.Strong("?")]
    if page_state.allocation.name == "everyone":
        return [caption, html.Strong(_short(threshold))]
    steps = {"to all": references.baselines["everyone"]}
    if page_state.allocation.name != EXPECTED_RANDOM:
        steps["random"] = references.baselines["random"]
    before = [
        html.Span([f"{_short(each)} → ", html.Small(label)], className="before")
        for label, each in steps.items()
    ]
    return [caption, *before, html.Strong(_short(threshold))]


def sentence(page_state: PageState) -> str:
    solution = page_state.solution
    if page_state.running:
        if solution is None:
            return "First Largesse works out how closely each pair of nodes is related."
        return f"So far: {verdict_sentence(solution.threshold)}"
    if solution is None:
        return "Press Optimize to find this network's threshold and who should give to whom."
    if solution.kind == "everyone":
        whom = recipient_noun(solution.allocation.network)
        return f"Everyone gives to all {whom}s. {solution.answer}"
    return solution.answer


def note(page_state: PageState) -> list[Any]:
    solution, free = page_state.solution, page_state.optimum
    if page_state.running or solution is None or free is None:
        return []
    remarks = list(map(for_visitors, solution.remarks))
    if solution.threshold.estimated and fits_exactly(page_state.dataset.network):
        remarks.append("Press Optimize for the exact value.")
    if not solution.standing:
        return ["Press Optimize to search for the best donations."]
    if solution.conditions.constraints:
        remarks.append(price_of_limits(solution.threshold, free.threshold))
    before, word, after = solution.standing.partition("certified")
    return [before, word and term(word), " ".join([after, *remarks])]


def caution(page_state: PageState) -> list[Any]:
    network = page_state.dataset.network
    of_file = of_kind(network.notes, "caution")
    of_selection = of_kind(network.notes, "merged", "directions", "idle")
    if network.left_out and not of_file:
        of_selection += of_kind(network.notes, "lost-nodes")
    if not (of_file or of_selection):
        return []
    words = "Choose what counts" if of_selection or network.left_out else "See how it was read"
    return [" ".join([*of_file, *of_selection, ""]), dcc.Link(words, get_relative_path("/network"))]


def baselines(page_state: PageState) -> Any:
    references, threshold = page_state.references, page_state.threshold
    if references is None:
        return aside("These appear once Optimize has solved the network.")
    name = "" if page_state.running else page_state.allocation.name
    thresholds = {baseline_kind(each): value for each, value in references.baselines.items()}
    best = references.optimum(page_state.recipients)
    thresholds["optimal"] = best.threshold
    # Donations that only bear the optimum's name must not take its row.
    if name == "optimal" and threshold and not threshold.ties(thresholds.get(name, threshold)):
        name = "custom"
    if name and threshold:
        thresholds[name] = threshold
    recipients = recipients_in(page_state.allocation if name == "optimal" else best.allocation)
    entries = [
        RankedAllocation(each, value, recipients, each == name)
        for each, value in thresholds.items()
    ]
    return [ranking(entries), aside(BEYOND_LIMITS) if name == "constrained" else None]


def code(page_state: PageState) -> str:
    run = page_state.run
    known = page_state.references.coefficients if page_state.references else None
    if run is None:
        scoring = call("threshold_of", "network", "allocation", **estimating(known))
        printing = f"print({scoring}.critical_ratio)"
        return script(page_state.dataset, *allocation_lines(page_state.allocation), printing)
    params = run.params
    limits = params.get("constraints", {})
    solving = solving_line(params["recipients"], params["method"], params["rmsprop"], limits, known)
    return script(page_state.dataset, solving, "print(best.critical_ratio, best.donations)")
