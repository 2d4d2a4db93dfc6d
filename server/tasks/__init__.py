"""Everything that can run as a job, by the name that run records use."""

from server.job import Task
from server.tasks import loading, optimizing

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "optimize": optimizing.OPTIMIZE,
}
