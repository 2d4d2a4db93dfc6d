"""Who should give to whom so that cooperation spreads most easily on a network?

The model is that of Meng, Cornelius, Liu and Li, arXiv:2503.05074, whose equations the docstrings
cite. Importing this loads no Dash.

>>> import networkx as nx
>>> import largesse
>>> round(largesse.solve(nx.karate_club_graph()).critical_ratio, 2)
1.84
"""

from compute import (
    NAMED_ALLOCATIONS,
    UPDATE_RULES,
    Allocation,
    Constraints,
    Fixation,
    Network,
    RmspropParameters,
    Robustness,
    Solution,
    Threshold,
    evaluate,
    experiments,
    generate_network,
    read_network,
    sample_network,
    simulation,
    tradeoffs,
)
from compute.about import VERSION as __version__
from compute.errors import (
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
from largesse.allocations import custom_allocation, load_allocation, named_allocation
from largesse.analysis import robust_allocation, simulate, solve, threshold_of
from largesse.coefficients import approximate_coefficients, coalescence_times, coefficients_of
from largesse.figures import (
    plot_allocations,
    plot_convergence,
    plot_degrees,
    plot_network,
    plot_recipients,
    save_bundle,
)
from largesse.inputs import as_network

__all__ = [
    "NAMED_ALLOCATIONS",
    "UPDATE_RULES",
    "Allocation",
    "AmbiguousError",
    "Constraints",
    "Fixation",
    "InfeasibleError",
    "LargesseError",
    "LargesseWarning",
    "LimitError",
    "Network",
    "NetworkError",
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
    "coalescence_times",
    "coefficients_of",
    "custom_allocation",
    "evaluate",
    "experiments",
    "generate_network",
    "load_allocation",
    "named_allocation",
    "plot_allocations",
    "plot_convergence",
    "plot_degrees",
    "plot_network",
    "plot_recipients",
    "read_network",
    "robust_allocation",
    "sample_network",
    "save_bundle",
    "simulate",
    "simulation",
    "solve",
    "threshold_of",
    "tradeoffs",
]
