"""Tasks that only compute. Seeds make them repeatable, so workspaces save no results of theirs."""

from server.runs.job import Task
from server.tasks import comparing, comparing_rules, generated_networks, optimizing, simulating

COMPUTATIONS: dict[str, Task] = {
    "optimize": optimizing.OPTIMIZE,
    "fixation": simulating.FIXATION,
    "mechanism": simulating.MECHANISM,
    "ranking": comparing.ranking,
    "random": comparing.random,
    "wealth": comparing.wealth,
    "paths": comparing.paths,
    "approximation": comparing.approximation,
    "fairness": comparing.fairness,
    "choices": comparing.choices,
    "rules": comparing_rules.RULES,
    "families": generated_networks.FAMILIES,
    "density": generated_networks.DENSITY,
}
