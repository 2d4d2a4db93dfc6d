"""Everything that can run as a job, by the name that run records use."""

from server.runs.job import Task
from server.tasks import (
    comparing,
    generated_networks,
    loading,
    optimizing,
    sample_download,
    simulating,
    workspaces,
)

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "office": sample_download.FETCH,
    "open": workspaces.OPEN_LINK,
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
    "families": generated_networks.FAMILIES,
    "density": generated_networks.DENSITY,
}
