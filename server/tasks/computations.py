"""Tasks that only compute. Seeds make them repeatable, so workspaces save no results of theirs."""

from largesse.compute.population.updating import DEATH_BIRTH, UpdateRule, update_rule
from largesse.questions import DECLARED
from largesse.server.runs.job import Task
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current, is_same_population, rule_in, with_rule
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


def is_about(run: Run, network: str) -> bool:
    """Whether its result holds for that network, under the run's own rule."""
    own = run.params.get("network")
    if own is None or own == with_rule(network, rule_in(own)):
        return True
    declared = DECLARED.get(run.task)
    needs_groups = (run.params.get("constraints") or {}).get("by_group")
    needs_more = needs_groups or (declared and declared.reads_attributes(run.params))
    return is_same_population(own, network) and not needs_more


def is_on(run: Run, current: Current) -> bool:
    """Whether it is about the current network, under the current rule."""
    return is_about(run, current["network"]) and rule_of(run) == rule_in(current["network"])
