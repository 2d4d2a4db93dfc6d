"""`largesse batch`, in a process of its own as users run it."""

import csv
import json
import os
import signal
import subprocess
import sys

import networkx as nx
import psutil
import pytest

from largesse.commands.batch_workers import rows_as_finished
from tests.serving import eventually, is_alive
from tests.test_cli_reading import CASES

BATCH = [sys.executable, "-m", "largesse", "batch"]


def batch(*arguments):
    return subprocess.run([*BATCH, *map(str, arguments)], capture_output=True, text=True)


def rows_in(file):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))


def saved(graph, file):
    nx.write_edgelist(graph, file, data=False)
    return file


def test_each_file_gets_its_row_in_order_whatever_is_wrong_with_others(tmp_path):
    (folder := tmp_path / "rings").mkdir()
    for size in (12, 9, 10):
        saved(nx.cycle_graph(size), folder / f"ring{size}.txt")
    (empty := tmp_path / "=empty.csv").touch()
    vague = CASES / "all_pairs_three_relations.csv"
    star = saved(nx.star_graph(5), tmp_path / "star.txt")
    clique = saved(nx.complete_graph(5), tmp_path / "clique.txt")
    table = tmp_path / "table.csv"
    ran = batch(star, empty, folder, tmp_path / "absent", vague, clique, "-o", table)
    assert (ran.returncode, ran.stdout) == (0, "")
    assert "Solved 5 of 8" in ran.stderr
    never, nothing, *rings, absent, asked, spite = rows_in(table)
    for row, size in zip(rings, (9, 10, 12), strict=True):
        assert (row["nodes"], row["exact"], row["error"]) == (str(size), "True", "")
        assert float(row["everyone"]) == pytest.approx((size - 2) / (size / 2 - 2))
    assert (never["verdict"], spite["verdict"]) == ("never", "spite")
    assert float(spite["critical_ratio"]) == pytest.approx(-4)
    assert "empty" in nothing["error"]
    assert "no file" in absent["error"]
    assert ("--format" in asked["error"], asked["critical_ratio"]) == (True, "")


def test_it_takes_the_options_of_solve(tmp_path):
    club = saved(nx.karate_club_graph(), tmp_path / "club.txt")
    row = json.loads(batch(club, "--recipients", "multiple", "--json").stdout)
    assert row["critical_ratio"] == pytest.approx(1.62, abs=0.005)
    assert "one or more recipients" in row["certificate"]
    for refused in (["--method", "rule", "--total", 40], ["-o", club]):
        assert batch(club, *refused).returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe and signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_finished_rows_and_leaves_no_process(tmp_path, ending):
    os.mkfifo(endless := tmp_path / "endless")
    ring, table = saved(nx.cycle_graph(10), tmp_path / "ring.txt"), tmp_path / "table.csv"
    process = psutil.Popen(
        [*BATCH, ring, ring, endless, "-o", table, "--jobs", "2"],
        # A shell leaves interrupts ignored in what it starts in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    eventually(lambda: table.exists() and len(rows_in(table)) == 2)
    workers = process.children()
    assert workers
    process.send_signal(ending)
    assert process.wait(60) == 130
    assert [row["nodes"] for row in rows_in(table)] == ["10", "10"]
    assert not any(map(is_alive, workers))


def temperamental(file, memory):
    if file == "fatal":
        os._exit(1)
    return None if file == "large" and memory != float("inf") else {"file": file}


def test_a_death_costs_one_row_and_a_large_file_waits_for_all_the_memory():
    files = ["a", "large", "fatal", "b", "c"]
    rows = dict(rows_as_finished(temperamental, files, jobs=2))
    assert [rows[place]["file"] for place in range(5)] == files
    assert [place for place, row in rows.items() if "error" in row] == [2]
