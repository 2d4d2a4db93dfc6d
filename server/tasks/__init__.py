"""Everything that can run as a job, by the name that run records use."""

from largesse.server.runs.job import Task
from largesse.server.tasks import laying_out, loading, sample_download, selecting, workspaces
from largesse.server.tasks.computations import COMPUTATIONS

TASKS: dict[str, Task] = {
    "generate": loading.GENERATE,
    "read": loading.READ,
    "select": selecting.SELECT,
    "layout": laying_out.LAY_OUT,
    "office": sample_download.FETCH,
    "open": workspaces.OPEN_LINK,
    **COMPUTATIONS,
}
