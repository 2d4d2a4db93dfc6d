"""Everything that can run as a job, by the name that run records use."""

from server.job import Task
from server.tasks import comparing, loading, office, opening, optimizing, simulating, surveying

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "office": office.FETCH,
    "open": opening.OPEN_LINK,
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
    "families": surveying.FAMILIES,
    "density": surveying.DENSITY,
}
