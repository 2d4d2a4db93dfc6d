"""Thresholds in plain words."""

from compute.threshold import Threshold


def format_number(value: float) -> str:
    """
    >>> format_number(31.3008), format_number(-3000.7), format_number(0.04321)
    ('31.30', '−3,000.70', '0.0432')
    """
    return (f"{value:,.2f}" if abs(value) >= 0.1 else f"{value:.3g}").replace("-", "−")


def format_ratio(threshold: Threshold) -> str:
    """C* for a table or a label: a number, and the verdict unless it is the usual one."""
    if threshold.verdict == "never":
        return "never"
    number = ("≈ " if threshold.estimated else "") + format_number(threshold.critical_ratio)
    return number if threshold.verdict == "favored" else f"spite ({number})"


def verdict_sentence(threshold: Threshold) -> str:
    ratio = format_number(threshold.critical_ratio)
    if threshold.verdict == "favored":
        about = "an estimated " if threshold.estimated else ""
        return f"Cooperation is favored once the benefit is {about}{ratio} times the cost."
    opening = "By our estimate, no" if threshold.estimated else "No"
    if threshold.verdict == "spite":
        return (
            f"{opening} benefit makes cooperation favored: gifts help the giver's rivals most. "
            f"Only spite (paying to harm) can spread, as C* is {ratio}."
        )
    return (
        f"{opening} benefit makes cooperation favored: gifts help the giver's rivals "
        "exactly as much as its allies, so C* is infinite."
    )


def answer(threshold: Threshold, everyone: Threshold) -> str:
    """The verdict, set against giving to all neighbors."""
    if everyone.verdict == "favored":
        about = "about " if everyone.estimated else ""
        contrast = f"it would take {about}{format_number(everyone.critical_ratio)}."
    elif threshold.verdict == "favored":
        contrast = "no benefit would be enough."
    else:
        return verdict_sentence(threshold)
    return f"{verdict_sentence(threshold)} If everyone gave to all neighbors {contrast}"


def gap_sentence(found: Threshold, best: Threshold) -> str:
    """How a result stands against the certified optimum."""
    if found.efficiency >= best.efficiency - 1e-9 * abs(best.efficiency):
        return "This is the certified optimum: no allocation does better."
    if found.verdict != "favored":
        return f"The certified optimum does better: {format_ratio(best)}."
    excess = 100 * (best.efficiency / found.efficiency - 1)
    share = f"{excess:,.2f}%" if excess >= 0.01 else "Less than 0.01%"
    return f"{share} above the certified optimum of {format_ratio(best)}."
