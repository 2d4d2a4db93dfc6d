"""The experiments of Meng, Cornelius, Liu and Li, on any network. docs/paper.md maps them.

An *efficiency* is B/C, as in `Threshold.efficiency`: 0 for never, negative for spite.
"""

from largesse.compute.experiments.families import SWEEP_FAMILIES, convergence_networks
from largesse.compute.experiments.groups import GroupFlows, group_flows
from largesse.compute.experiments.inequality import Wealth, wealth
from largesse.compute.experiments.paths import Paths, paths_to_all
from largesse.compute.experiments.sampling import random_allocations, warm_up
from largesse.compute.experiments.sweep import (
    Sweep,
    degree_sweep,
    measure_case,
    summarize_sweep,
    sweep_cases,
)

__all__ = [
    "SWEEP_FAMILIES",
    "GroupFlows",
    "Paths",
    "Sweep",
    "Wealth",
    "convergence_networks",
    "degree_sweep",
    "group_flows",
    "measure_case",
    "paths_to_all",
    "random_allocations",
    "summarize_sweep",
    "sweep_cases",
    "warm_up",
    "wealth",
]
