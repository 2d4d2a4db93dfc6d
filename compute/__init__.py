"""The science and the file formats of Largesse. The names below are its public library."""

from compute.allocation import NAMED_ALLOCATIONS, Allocation, custom_allocation, named_allocation
from compute.catalog import generate_network, sample_network
from compute.cleaning import as_network
from compute.coalescence import coalescence_times
from compute.constraints import Constraints
from compute.errors import LargesseError
from compute.loading import load_allocation
from compute.network import Network
from compute.reading import read_network
from compute.rmsprop import RmspropParameters
from compute.simulation import Fixation, simulate
from compute.solving import Solution, solve, threshold_of
from compute.threshold import Threshold

__all__ = [
    "NAMED_ALLOCATIONS",
    "Allocation",
    "Constraints",
    "Fixation",
    "LargesseError",
    "Network",
    "RmspropParameters",
    "Solution",
    "Threshold",
    "as_network",
    "coalescence_times",
    "custom_allocation",
    "generate_network",
    "load_allocation",
    "named_allocation",
    "read_network",
    "sample_network",
    "simulate",
    "solve",
    "threshold_of",
]
