"""What the experiments share: their seeds, and B/C of many allocations at once."""

import numpy as np

from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import LEAST_COST, NEGLIGIBLE_BENEFIT
from largesse.compute.support.ranges import SEED
from largesse.compute.support.types import Floats


def checked_seed(seed: object) -> int:
    return int(SEED.check(seed))


def efficiencies(benefits: Floats, costs: Floats | float, coefficients: Coefficients) -> Floats:
    """B/C for each pair of totals, with rounding noise set to zero as `evaluate` does."""
    noise = NEGLIGIBLE_BENEFIT * np.maximum(costs, coefficients.cost.mean())
    costs = np.maximum(costs, LEAST_COST * np.abs(benefits))
    return np.divide(benefits, costs, out=np.zeros_like(benefits), where=np.abs(benefits) > noise)
