"""Everything that can run as a job, by the name that run records use."""

from server.job import Task
from server.tasks import loading, office, opening, optimizing, simulating

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "fixation": simulating.FIXATION,
    "mechanism": simulating.MECHANISM,
    "office": office.FETCH,
    "open": opening.OPEN_LINK,
    "optimize": optimizing.OPTIMIZE,
}
