"""Tasks that only compute. Seeds make them repeatable, so workspaces save no results of theirs."""

from largesse.compute.population.updating import DEATH_BIRTH, UpdateRule, update_rule
from largesse.server.runs.job import Task
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import rule_in
from largesse.server.tasks import comparing, optimizing, simulating

COMPUTATIONS: dict[str, Task] = {
    "optimize": optimizing.OPTIMIZE,
    "fixation": simulating.FIXATION,
    "mechanism": simulating.MECHANISM,
    **comparing.TASKS,
}


def rule_of(run: Run) -> UpdateRule:
    """A run on generated networks has no id to carry its rule, and so names it."""
    if "network" in run.params:
        return rule_in(run.params["network"])
    return update_rule(run.params.get("update", DEATH_BIRTH))
