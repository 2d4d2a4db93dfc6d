"""Personal update rates, checked."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from largesse.compute.population.conditions import number_in
from largesse.compute.population.ties import as_text
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.types import Floats
from largesse.compute.support.wording import quoted

# Beyond this, the slowest nodes' coalescence times drown the others' in rounding.
WIDEST_RATIO = 1e6


def checked_rates(rates: ArrayLike | Mapping[object, float], labels: Sequence[str]) -> Floats:
    """From rates by node, or in label order."""
    if hasattr(rates, "items"):
        given = {str(node): rate for node, rate in rates.items()}
        if lacking := [label for label in labels if label not in given]:
            raise ParameterError(f"{lacking[0]!r} has no update rate.")
        rates = [given[label] for label in labels]
    try:
        values = np.array(rates, dtype=np.float64)
    except (TypeError, ValueError):
        raise ParameterError("Every update rate must be a number.") from None
    if values.shape != (len(labels),):
        raise ParameterError(f"Give one update rate for each of the {len(labels):,} nodes.")
    if len(bad := np.flatnonzero(~(np.isfinite(values) & (values > 0)))):
        label, value = labels[bad[0]], values[bad[0]]
        raise ParameterError(f"An update rate must be above 0, but {label!r} has {value:g}.")
    if values.max() > WIDEST_RATIO * values.min():
        raise ParameterError(
            f"The fastest update rate may be at most {WIDEST_RATIO:,.0f} times the slowest, but "
            f"these run from {values.min():g} to {values.max():g}."
        )
    values.flags.writeable = False
    return values


def rates_in(attribute: str, values: Sequence[object], labels: Sequence[str]) -> Floats:
    texts = [as_text(value).strip() for value in values]
    rates = list(map(number_in, texts))
    if None in rates:
        node = rates.index(None)
        has = quoted(texts[node]) if texts[node] else "none"
        raise ParameterError(
            f"Update rates need a number in {quoted(attribute)} for every node, but "
            f"{quoted(labels[node])} has {has}."
        )
    return np.array(rates, np.float64)
