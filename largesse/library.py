"""The names of `largesse`, which it loads when the first of them is used."""

import largesse.compare as compare
from largesse.compute import experiments, simulation
from largesse.compute.coalescence import coalescence_times
from largesse.compute.experiments import tradeoffs
from largesse.compute.experiments.robustness import Robustness, robust_allocation
from largesse.compute.inputs.allocations import (
    carry_over,
    custom_allocation,
    load_allocation,
    named_allocation,
)
from largesse.compute.inputs.catalog import generate_network, sample_graph, sample_network
from largesse.compute.inputs.conversion import as_network
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.population.network import Network
from largesse.compute.population.notes import Note
from largesse.compute.population.updating import UPDATE_RULES
from largesse.compute.reading import read_network
from largesse.compute.scoring.allocation import NAMED_ALLOCATIONS, Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.scoring.threshold import Threshold, evaluate
from largesse.compute.simulation import Fixation, simulate
from largesse.compute.solving.coefficients import approximate_coefficients, coefficients_of
from largesse.compute.solving.solution import Solution
from largesse.compute.solving.solve import solve, threshold_of
from largesse.compute.support.about import VERSION as __version__
from largesse.compute.support.errors import (
    AmbiguousError,
    InfeasibleError,
    LargesseError,
    LargesseWarning,
    LimitError,
    NetworkError,
    ParameterError,
    ReadError,
    SolverError,
)
from largesse.figures import (
    plot_allocations,
    plot_convergence,
    plot_degrees,
    plot_network,
    plot_recipients,
    save_bundle,
)
from largesse.improving import Improved, improve, improvements

__all__ = [
    "NAMED_ALLOCATIONS",
    "UPDATE_RULES",
    "Allocation",
    "AmbiguousError",
    "Coefficients",
    "Constraints",
    "Fixation",
    "Improved",
    "InfeasibleError",
    "LargesseError",
    "LargesseWarning",
    "LimitError",
    "Network",
    "NetworkError",
    "Note",
    "ParameterError",
    "ReadError",
    "RmspropParameters",
    "Robustness",
    "Solution",
    "SolverError",
    "Threshold",
    "__version__",
    "approximate_coefficients",
    "as_network",
    "carry_over",
    "coalescence_times",
    "coefficients_of",
    "compare",
    "custom_allocation",
    "evaluate",
    "experiments",
    "generate_network",
    "improve",
    "improvements",
    "load_allocation",
    "named_allocation",
    "plot_allocations",
    "plot_convergence",
    "plot_degrees",
    "plot_network",
    "plot_recipients",
    "read_network",
    "robust_allocation",
    "sample_graph",
    "sample_network",
    "save_bundle",
    "simulate",
    "simulation",
    "solve",
    "threshold_of",
    "tradeoffs",
]
