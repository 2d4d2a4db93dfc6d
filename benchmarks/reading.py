"""Reading speed, from bytes to a cleaned network: `python -m benchmarks.reading`."""

import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.timing import Row, best_time, print_table
from compute.reading import read

SMALL, LARGE = 100_000, 1_000_000
MOST_SECONDS = 10
# Ten times the ties, with room for the cache misses of a larger table of names.
MOST_GROWTH = 20

Pairs = list[tuple[int, int]]


def lines(pattern: str, pairs: Pairs, between: str = "\n") -> str:
    return between.join(pattern.format(i=i, j=j, t=20 * row) for row, (i, j) in enumerate(pairs))


def nodes(pattern: str, size: int, between: str = "\n") -> str:
    return between.join(map(pattern.format, range(1, size + 1)))


WRITERS: dict[str, Callable[[int, Pairs], str]] = {
    "snap": lambda _, pairs: "# FromNodeId\tToNodeId\n" + lines("{i}\t{j}", pairs),
    "csv": lambda _, pairs: "Source,Target,Weight\n" + lines('"Ann {i}","Ann {j}",1.5', pairs),
    "contacts": lambda _, pairs: lines("{t} {i} {j}", pairs),
    "mtx": lambda size, pairs: (
        f"%%MatrixMarket matrix coordinate pattern general\n{size} {size} {len(pairs)}\n"
        + lines("{i} {j}", pairs)
    ),
    "pajek": lambda size, pairs: f"*Vertices {size}\n*Edges\n" + lines("{i} {j} 1", pairs),
    "gml": lambda size, pairs: "graph [\n{}\n{}\n]".format(
        nodes("node [ id {} ]", size), lines("edge [ source {i} target {j} ]", pairs)
    ),
    "graphml": lambda size, pairs: "<graphml><graph>\n{}\n{}\n</graph></graphml>".format(
        nodes('<node id="{}"/>', size), lines('<edge source="{i}" target="{j}"/>', pairs)
    ),
    "json": lambda size, pairs: '{{"nodes":[{}],"links":[{}]}}'.format(
        nodes('{{"id":{}}}', size, ","), lines('{{"source":{i},"target":{j}}}', pairs, ",")
    ),
}


def seconds_to_read(name: str, ties: int) -> float:
    size = ties // 10
    ends = np.random.default_rng(0).integers(1, size + 1, (ties, 2))
    data = WRITERS[name](size, [(i, j) for i, j in ends.tolist()]).encode()

    def work() -> None:
        if read(data).network.tie_count < 0.99 * ties:
            raise AssertionError(f"The {name} file was misread.")

    # Reading uses one core, so its processor time is what an idle machine would take.
    return best_time(work, repeats=2, clock=time.process_time)


def measure(names: list[str]) -> Iterator[Row]:
    for name in names:
        small, large = seconds_to_read(name, SMALL), seconds_to_read(name, LARGE)
        yield Row(f"{name}, {SMALL:,} ties", small, "s")
        yield Row(f"{name}, {LARGE:,} ties", large, "s", at_most=MOST_SECONDS)
        yield Row(f"{name}, growth", large / small, "times", at_most=MOST_GROWTH)


def main() -> bool:
    return print_table("Reading, processor time", list(measure(list(WRITERS))))


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
