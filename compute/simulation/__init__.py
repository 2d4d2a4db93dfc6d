"""The process itself: simulated on any network, and solved exactly on small ones."""

from largesse.compute.simulation.chain import MOST_EXACT_NODES, exact_fixation
from largesse.compute.simulation.crossing import Crossing
from largesse.compute.simulation.curves import Curve, fixation_curves
from largesse.compute.simulation.fixation import Fixation, fixation_batches, simulate, warm_up
from largesse.compute.simulation.mechanism import Mechanism, mechanism_batches
from largesse.compute.simulation.parameters import largest_delta, suggested_delta, suggested_ratios
from largesse.compute.simulation.sampler import seconds_per_run

__all__ = [
    "MOST_EXACT_NODES",
    "Crossing",
    "Curve",
    "Fixation",
    "Mechanism",
    "exact_fixation",
    "fixation_batches",
    "fixation_curves",
    "largest_delta",
    "mechanism_batches",
    "seconds_per_run",
    "simulate",
    "suggested_delta",
    "suggested_ratios",
    "warm_up",
]
