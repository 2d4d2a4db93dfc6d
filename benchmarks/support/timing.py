"""What the benchmarks share: timing, peak memory, and a table of targets met or missed."""

import multiprocessing
import os
import platform
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from largesse.compute.support.threads import thread_count

# The real networks are not ours to ship, so they are read in place from beside the checkout.
NETWORKS = Path(
    os.environ.get("LARGESSE_TEST_NETWORKS", Path(__file__).parents[3] / "shared" / "networks")
)


@dataclass(frozen=True)
class Row:
    """One measurement, with the bound that it should keep, if any."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    def cells(self) -> list[str]:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = ", ".join(f"{word} {at:,g}" for word, at in bounds.items() if at is not None)
        verdict = ("met" if self.met else "missed") if target else ""
        value = f"{self.value:,.0f}" if self.value >= 1000 else f"{self.value:.3g}"
        return [self.name, f"{value} {self.unit}".strip(), target, verdict, self.note]


def best_time(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The seconds of the shortest run, which is the one that other programs disturbed least."""
    durations = []
    for _ in range(repeats):
        start = clock()
        work()
        durations.append(clock() - start)
    return min(durations)


def peak_memory(work: Callable[..., object], *arguments: Any) -> int:
    """The most bytes resident in a fresh process that runs `work`, a module-level function."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run_for_peak, work, *arguments).result()


def _run_for_peak(work: Callable[..., object], *arguments: Any) -> int:
    work(*arguments)
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":
        # On Linux, getrusage would also count the parent's peak from before the exec.
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def describe_machine() -> str:
    return (
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"threads: {thread_count()}, {psutil.virtual_memory().total / 1e9:.0f} GB, "
        f"Python {platform.python_version()}, load {psutil.getloadavg()[0]:.1f}"
    )


def print_table(title: str, rows: Sequence[Row]) -> bool:
    """Print the rows as a Markdown table, and return whether every target was met."""
    lines = [["measurement", "result", "target", "verdict", "note"], *(row.cells() for row in rows)]
    print_markdown(f"{title} ({describe_machine()})", lines)
    return all(row.met for row in rows)


def print_markdown(title: str, lines: Sequence[Sequence[str]]) -> None:
    """The first line is the table's head."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{title}\n")
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)
