"""Everything that can run as a job, by the name that run records use."""

from server.job import Task
from server.tasks import loading, office, opening, optimizing

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "office": office.FETCH,
    "open": opening.OPEN_LINK,
    "optimize": optimizing.OPTIMIZE,
}
