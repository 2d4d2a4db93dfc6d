"""The science and the file formats of Largesse. The names below are its public library."""

from compute import experiments, moved, simulation
from compute.allocation import NAMED_ALLOCATIONS, Allocation, custom_allocation, named_allocation
from compute.catalog import generate_network, sample_network
from compute.cleaning import as_network
from compute.coalescence import coalescence_times
from compute.coefficients import approximate_coefficients
from compute.errors import LargesseError
from compute.experiments.robustness import Robustness, robust_allocation
from compute.network import Network
from compute.optimization import tradeoffs
from compute.optimization.constraints import Constraints
from compute.optimization.rmsprop import RmspropParameters
from compute.reading import read_network
from compute.reading.attachments.from_paths import load_allocation
from compute.simulation import Fixation, simulate
from compute.solving import Solution, coefficients_of, solve, threshold_of
from compute.threshold import Threshold, evaluate
from compute.updating import UPDATE_RULES

__all__ = [
    "NAMED_ALLOCATIONS",
    "UPDATE_RULES",
    "Allocation",
    "Constraints",
    "Fixation",
    "LargesseError",
    "Network",
    "RmspropParameters",
    "Robustness",
    "Solution",
    "Threshold",
    "approximate_coefficients",
    "as_network",
    "coalescence_times",
    "coefficients_of",
    "custom_allocation",
    "evaluate",
    "experiments",
    "generate_network",
    "load_allocation",
    "named_allocation",
    "read_network",
    "robust_allocation",
    "sample_network",
    "simulate",
    "simulation",
    "solve",
    "threshold_of",
    "tradeoffs",
]

moved.MovedModules(__name__, moved.MOVED).install()
