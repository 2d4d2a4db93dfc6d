"""Which method is faster on a network, judged from its edge count and its spectral gap."""

import math

import numpy as np
from scipy import sparse

from largesse.compute.coalescence.spectrum import Spectrum
from largesse.compute.coalescence.walk import Walk
from largesse.compute.population.network import Network

LANCZOS_STEPS = 100
PAIR_STEPS_AT_UNIT_GAP = 27
# Measured time per pair of nodes, in units of what one more node adds to the spectral method's.
STEP_COST = 7.0
STEP_COST_PER_NEIGHBOR = 0.6
SPECTRAL_OVERHEAD = 500
# Smaller networks take milliseconds either way, and the spectral method never slows down.
SMALLEST_PAIR_SIZE = 300
# On one core: of one such unit, and of all that does not grow with the pairs.
UNIT_SECONDS, FIXED_SECONDS = 7e-10, 0.005
ONE_WAY_SLOWDOWN = 2
# From here on an exact solve can take over five seconds.
PREVIEWED_NODES = 2500


def expected_seconds(network: Network) -> float:
    """Roughly how long one core takes for the exact solve."""
    size = network.node_count
    units: float = size + SPECTRAL_OVERHEAD
    if size >= SMALLEST_PAIR_SIZE and not network.one_way:
        walk = Walk.on(network)
        steps = PAIR_STEPS_AT_UNIT_GAP / math.sqrt(estimate_gap(walk))
        units *= min(1.0, steps / max(break_even_steps(walk), 1))
    slowdown = ONE_WAY_SLOWDOWN if network.one_way else 1
    return slowdown * (FIXED_SECONDS + UNIT_SECONDS * units * size**2)


def prefers_pairs(walk: Walk) -> bool:
    affordable = break_even_steps(walk)
    if walk.size < SMALLEST_PAIR_SIZE or affordable < PAIR_STEPS_AT_UNIT_GAP:
        return False
    return math.sqrt(estimate_gap(walk)) * affordable > PAIR_STEPS_AT_UNIT_GAP


def break_even_steps(walk: Walk) -> int:
    """How many steps of the pair method take as long as the whole spectral method."""
    step_cost = STEP_COST + STEP_COST_PER_NEIGHBOR * len(walk.steps) / walk.size
    return int((walk.size + SPECTRAL_OVERHEAD) / step_cost)


def estimate_gap(walk: Walk) -> float:
    """The smallest positive eigenvalue of I − A, approached from above by Lanczos steps.

    Uneven rates are scaled as the pair method scales them, for a partner of the mean rate.
    """
    matrix, root = walk.symmetric_steps(), np.sqrt(walk.stationary)
    if not walk.is_even:
        scales = np.sqrt(2 / (walk.rates + walk.stationary @ walk.rates))
        scaling = sparse.diags_array(scales)
        matrix = sparse.diags_array(1 - scales**2) + scaling @ matrix @ scaling
        root = root / scales / np.linalg.norm(root / scales)
    return float(Spectrum.of(matrix, root, LANCZOS_STEPS).rates[0])
