"""Words and columns that several questions share."""

from collections.abc import Iterable, Sequence

from largesse.compute.ensembles.statistics import Placing, median_interval, spread_of
from largesse.compute.exports.tables import Columns
from largesse.compute.scoring.threshold import TIED, Threshold
from largesse.compute.support.wording import counted
from largesse.compute.text.verdicts import format_interval
from largesse.plots.ratio_scale import RatioScale, ratio_text, ratio_texts
from largesse.questions.finding import Text
from largesse.questions.host import Host
from largesse.questions.question import Facts

SPREAD_HEAD = ("Median C*", "Middle 95% of draws", "Draws")


def ratio_of(efficiency: float | None) -> float | None:
    return None if efficiency is None else Threshold.of_efficiency(efficiency).critical_ratio


def ratios_of(efficiencies: Iterable[float | None]) -> list[float | None]:
    return list(map(ratio_of, efficiencies))


def ratio_columns(efficiencies: Sequence[float | None], suffix: str = "") -> Columns:
    """B/C is there to sort by, since C* passes through infinity."""
    return {
        f"critical_ratio{suffix}": ratios_of(efficiencies),
        f"benefit_over_cost{suffix}": efficiencies,
    }


def percent(share: float) -> str:
    """Rounding must not turn a few into none, or most into all."""
    if 1e-9 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 - 1e-9 else f"{share:.0%}"


def spread_cells(spread: Sequence[float], estimated: bool = False) -> list[str]:
    """The median, the middle 95% and the best, from what `spread_of` gives."""
    best, good, median, poor = (ratio_text(each, estimated) for each in spread)
    return [median, good if good == poor else f"{good} to {poor}", best]


def spread_row(efficiencies: Sequence[float]) -> list[str]:
    """Under `SPREAD_HEAD`."""
    median, middle, _ = spread_cells(spread_of(efficiencies))
    low, high, confidence = median_interval(efficiencies)
    interval = f"{confidence:.0%} interval: {ratio_text(high)} to {ratio_text(low)}"
    return [Text(median, aside=interval if low < high else ""), middle, f"{len(efficiencies):,}"]


def change_phrase(before: float, after: float) -> str:
    """Of C*, from two values of B/C.

    >>> change_phrase(0.5, 0.8), change_phrase(0.5, 0.5)
    ('falls from 2.00 to 1.25', 'stays 2.00')
    """
    if abs(after - before) <= TIED * abs(before):
        return f"stays {ratio_text(before)}"
    verb = "goes" if min(before, after) <= 0 else "falls" if after > before else "rises"
    return "{} from {} to {}".format(verb, *ratio_texts(before, after))


def median_of(efficiencies: Sequence[float]) -> float:
    return spread_of(efficiencies)[2]


def placing_sentence(placing: Placing, conclusions: dict[str, str]) -> str:
    """`conclusions` say what follows from each verdict.

    >>> placing_sentence(Placing(200, 3, 197), {"better": "it is good"})
    'Of 200 draws, 3 do at least as well (p = 0.015), so it is good.'
    """
    draws, count = counted(placing.draws, "draw"), placing.as_good
    verb = "does" if count == 1 else "do"
    if placing.verdict == "too few":
        return f"Of {draws}, {count} {verb} at least as well. That is too few draws for a verdict."
    if count == 0:
        opening = f"None of {draws} does as well (p below {_places(1 / placing.draws)})"
    elif count == placing.draws:
        opening = f"All {draws} do at least as well (p = 1)"
    else:
        p = "above 0.99" if placing.p > 0.99 else f"= {_places(placing.p)}"
        opening = f"Of {draws}, {count:,} {verb} at least as well (p {p})"
    return f"{opening}, so {conclusions[placing.verdict]}."


def _places(share: float) -> str:
    return f"{float(f'{share:.2g}'):.8f}".rstrip("0")


def gap_remarks(scale: RatioScale) -> list[str]:
    words = "Lines break off where no benefit favors cooperation. Show B/C to see them whole."
    return [words] if scale.has_gaps else []


def estimate_caveat(host: Host, facts: Facts) -> str:
    """For a sentence whose values have no intervals of their own."""
    known = host.known() if facts.get("estimated") else None
    if not (known and known.coefficients.estimated):
        return ""
    interval = format_interval(known.optimum("single").threshold)
    return (
        " These are estimates, about as uncertain as the optimum with one recipient each "
        f"(95% interval: {interval})."
    )
