"""Reading speed, from bytes to a cleaned network: `python -m benchmarks.reading [KIND...]`."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.support.releases import CHECKOUT, FIRST_RELEASE, unpack_release
from benchmarks.support.timing import Row, print_table

SMALL, LARGE = 100_000, 1_000_000
# Ten times the ties, with room for the cache misses of a larger table of names.
MOST_GROWTH = 20

# The first release has no `largesse`, so that name would find the installed code in its place.
TIMER = """
import sys, time
from compute import read_network
start = time.process_time()
ties = read_network(sys.argv[1]).tie_count
print(time.process_time() - start, ties)
"""

Pairs = list[tuple[int, int]]


def lines(pattern: str, pairs: Pairs, between: str = "\n") -> str:
    return between.join(pattern.format(i=i, j=j, t=20 * row) for row, (i, j) in enumerate(pairs))


def nodes(pattern: str, size: int, between: str = "\n") -> str:
    return between.join(map(pattern.format, range(1, size + 1)))


WRITERS: dict[str, Callable[[int, Pairs], str]] = {
    "snap": lambda _, pairs: "# FromNodeId\tToNodeId\n" + lines("{i}\t{j}", pairs),
    "csv": lambda _, pairs: "Source,Target,Weight\n" + lines('"Ann {i}","Ann {j}",1.5', pairs),
    "contacts": lambda _, pairs: lines("{t} {i} {j}", pairs),
    "described": lambda _, pairs: "wer,wen,art,neu\n" + lines("p{i},p{j},kin,1", pairs),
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


def content(name: str, ties: int) -> bytes:
    size = ties // 10
    ends = np.random.default_rng(0).integers(1, size + 1, (ties, 2))
    return WRITERS[name](size, [(i, j) for i, j in ends.tolist()]).encode()


def seconds_to_read(file: Path, ties: int, checkout: Path) -> float:
    """In a fresh process. Reading uses one core, so its processor time is an idle machine's."""
    timing = subprocess.run(
        [sys.executable, "-c", TIMER, file], cwd=checkout, capture_output=True, check=True
    )
    seconds, found = timing.stdout.split()
    if int(found) < 0.99 * ties:
        raise AssertionError(f"{file.name} was misread.")
    return float(seconds)


def measure(names: list[str], folder: Path) -> Iterator[Row]:
    here, first = CHECKOUT, unpack_release(FIRST_RELEASE, folder)
    for name in names:
        (file := folder / name).write_bytes(content(name, SMALL))
        small = min(seconds_to_read(file, SMALL, here) for _ in range(2))
        file.write_bytes(content(name, LARGE))
        # In turns, so that a busy spell slows both alike.
        turns = [[seconds_to_read(file, LARGE, at) for at in (here, first)] for _ in range(2)]
        large, before = map(min, zip(*turns, strict=True))
        yield Row(f"{name}, {LARGE:,} ties", large, "s")
        yield Row(f"{name}, against the first release", large / before, "times", at_most=1)
        yield Row(f"{name}, growth", large / small, "times", at_most=MOST_GROWTH)


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measure(sys.argv[1:] or list(WRITERS), Path(folder)))
    return print_table("Reading, processor time", rows)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
