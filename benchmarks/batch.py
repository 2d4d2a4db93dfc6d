"""One `largesse batch` over 200 small networks, against a start of `largesse solve` for each."""

import csv
import json
import math
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

from benchmarks.support.timing import Row, print_table

_NETWORKS = 200


def largesse(*arguments: object) -> str:
    command = [sys.executable, "-m", "largesse", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def main() -> int:
    with TemporaryDirectory() as folder:
        files = [Path(folder, f"{seed}.txt") for seed in range(_NETWORKS)]
        for seed, file in enumerate(files):
            graph = nx.barabasi_albert_graph(20 + seed % 81, 2, seed=seed)
            nx.write_edgelist(graph, file, data=False)
        largesse("solve", files[-1])
        start = time.perf_counter()
        rows = list(csv.DictReader(largesse("batch", *files).splitlines()))
        together = time.perf_counter() - start
        answers = [json.loads(largesse("solve", file, "--json")) for file in files]
        apart = time.perf_counter() - start - together
    same = sum(
        math.isclose(float(row["critical_ratio"]), answer["critical_ratio"])
        for row, answer in zip(rows, answers, strict=True)
    )
    note = f"{together:.1f} s against {apart:.0f} s"
    results = [
        Row("speed against a start for each", apart / together, "times", at_least=10, note=note),
        Row("rows with the same C*", same, "", at_least=_NETWORKS),
    ]
    return not print_table(f"{_NETWORKS} networks of 20 to 100 nodes", results)


if __name__ == "__main__":
    sys.exit(main())
