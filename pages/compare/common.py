"""What several questions share."""

from dataclasses import replace
from typing import Any

from largesse.components.cards import aside
from largesse.components.controls import Choice, Number
from largesse.components.experiment import Result
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.sharing.scripts import script
from largesse.compute.support.ranges import SEED
from largesse.compute.support.wording import counted
from largesse.compute.text.explanations import tied_donors
from largesse.compute.text.verdicts import format_interval
from largesse.plots.ratio_scale import RatioScale
from largesse.server.results.references import references_of

SCALE = Choice("scale", "Scale", {"ratio": "Show C*", "efficiency": "Show B/C = 1/C*"})


def seed(question: str) -> Number:
    # From 0, as in the library, so that "Random" is the same draw on every page.
    return Number(f"{question}-seed", replace(SEED, default=0), term="seed")


def gap_note(scale: RatioScale) -> Any:
    words = "Lines break off where no benefit favors cooperation. Show B/C to see them whole."
    return aside(words) if scale.has_gaps else None


def estimate_caveat(result: Result) -> str:
    """For a question whose many values have no intervals of their own."""
    references = references_of(result.dataset.network) if result.facts.get("estimated") else None
    if not (references and references.coefficients.estimated):
        return ""
    interval = format_interval(references.optimum("single").threshold)
    return (
        " These are estimates, about as uncertain as the optimum with one recipient each "
        f"(95% interval: {interval})."
    )


def tie_caveat(allocation: Allocation) -> str:
    """Who receives can be an accident of how ties were broken."""
    references = references_of(allocation.network)
    tied = tied_donors(allocation, references.coefficients if references else None)
    if not tied:
        return ""
    donors = counted(tied, "donor has", "donors have")
    return f" {donors} an equally good other choice, so who receives is partly arbitrary."


def with_coefficients(result: Result, *lines: str) -> str:
    return script(result.dataset, "coefficients = largesse.coefficients_of(network)", *lines)
