"""A simulated fixation probability in words."""

import math

from largesse.compute.simulation.crossing import Z_95
from largesse.compute.simulation.fixation import OUT_OF_REACH, Fixation, trusted_runs
from largesse.compute.support.wording import counted, printable


def fixation_sentences(result: Fixation, node_count: int) -> list[str]:
    neutral = 1 / node_count if result.neutral is None else result.neutral
    where = "" if result.start is None else f" at “{printable(result.start)}”"
    excess = result.fixation - neutral
    if abs(excess) <= Z_95 * result.stderr or result.runs < trusted_runs(node_count, neutral):
        verdict = "These runs cannot tell it from"
    else:
        verdict = (
            "Cooperation is favored: that is above"
            if excess > 0
            else "Cooperation is not favored: that is below"
        )
    places = 1 - math.floor(math.log10(result.stderr or neutral / 100 or 1e-15))

    def shown(value: float) -> str:
        return f"{value:.{min(places, 15)}f}"

    sentences = [
        f"One cooperator{where} takes over with probability {shown(result.fixation)} "
        f"± {shown(result.stderr)} (standard error).",
        f"{verdict} the {shown(neutral)} of neutral drift.",
        f"Counting the takeovers in {counted(result.runs, 'run')} gives {shown(result.counted)} "
        f"± {shown(result.counted_stderr)}.",
    ]
    if result.too_strong:
        failure = "it gives no probability"
        if result.weak_selection is not None:
            failure = f"the runs depart from its {shown(result.weak_selection)}"
        sentences.append(f"{OUT_OF_REACH}: at this δ and b, {failure}. Try a smaller δ.")
    elif result.weak_selection is not None:
        sentences.append(f"The weak-selection theory gives {shown(result.weak_selection)}.")
    return sentences


def fixation_notes(result: Fixation, node_count: int, precision: float | None) -> tuple[str, ...]:
    notes = []
    if result.unfinished:
        notes.append(
            f"The step limit cut off {counted(result.unfinished, 'run')}; "
            "both estimates assume neutral drift from there on."
        )
    if result.runs < (trusted := trusted_runs(node_count, result.neutral)):
        where = "on this network" if result.start is None else "from this start"
        rare = "extinctions" if (result.neutral or 0) > 0.5 else "takeovers"
        notes.append(
            f"With fewer than {trusted:,} runs {where}, "
            f"{rare} are rare and the errors may be too small."
        )
    if precision is not None and result.stderr > precision:
        notes.append(f"The runs ended before the standard error fell to {precision:g}.")
    if result.weak_selection is None and not result.too_strong:
        notes.append("The network is too large for the exact weak-selection theory.")
    return tuple(notes)
