import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

from largesse import NAMED_ALLOCATIONS, commands
from tests.real_networks import REFERENCE, real_file


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in a folder that holds karate.txt, star.txt and messy.txt."""
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.karate_club_graph(), "karate.txt", data=False)
    nx.write_edgelist(nx.star_graph(5), "star.txt", data=False)
    Path("messy.txt").write_text("a b\nb c\nc d\nb a\nd d\nx y\n")

    def run(*words):
        status = 0
        try:
            commands.main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


def report_of(result):
    assert result.status == 0, result.err
    return json.loads(result.out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_inspect_reports_the_network_used_and_sends_notes_to_stderr(run):
    result = run("inspect", "messy.txt", "--json")
    report = report_of(result)
    assert (report["nodes"], report["edges"], report["max_degree"]) == (4, 3, 2)
    assert "Dropped 1 self-loop." in report["notes"]
    assert result.err.splitlines() == [f"Note: {note}" for note in report["notes"]]


def test_solve_defaults_to_the_exact_optimum_with_one_recipient(run):
    report = report_of(run("solve", "karate.txt", "--json"))
    assert report["critical_ratio"] == pytest.approx(1.837244785)
    assert (report["verdict"], report["estimated"]) == ("favored", False)
    assert set(report["baselines"]) == set(NAMED_ALLOCATIONS)
    assert report["baselines"]["everyone"] == pytest.approx(7.638704301)
    assert [donor for donor, _ in report["donations"]] == [str(node) for node in range(34)]


@pytest.mark.parametrize(
    ("options", "low", "high"),
    [
        (["--recipients", "multiple"], 1.620465, 1.620466),
        (["--method", "rmsprop"], 1.837244, 1.84),
        (["--method", "rule"], 1.868875, 1.886967),
    ],
)
def test_options_choose_the_search(run, options, low, high):
    assert low < report_of(run("solve", "karate.txt", "--json", *options))["critical_ratio"] < high


def test_solve_answers_in_words(run):
    lines = run("solve", "karate.txt").out.splitlines()
    assert lines[0] == "karate: 34 nodes, 78 ties"
    assert "1.84 times the cost" in lines[1]
    assert "certified optimum" in lines[2]
    assert lines[5].split() == ["Optimum,", "one", "each", "1.84"]


def test_the_office_network_falls_from_31_to_11_or_7(run):
    office = real_file("tij_InVS.dat")
    assert "11.27 times the cost" in (single := run("solve", office).out)
    assert "it would take 31.30" in single
    assert "6.98 times the cost" in run("solve", office, "--recipients", "multiple").out


def test_weights_count_only_when_asked_for(run):
    bats = real_file("asnr_Network_505.graphml")
    answers = REFERENCE[bats.name]
    for options, expected in (([], answers), (["--weighted"], answers["weighted"])):
        report = report_of(run("solve", bats, "--json", *options))
        assert report["critical_ratio"] == pytest.approx(expected["best_single"])


def test_infinity_is_null(run):
    report = report_of(run("solve", "star.txt", "--json"))
    assert (report["verdict"], report["critical_ratio"]) == ("never", None)
    assert set(report["baselines"].values()) == {None}


def test_an_estimate_is_labeled(run, monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "10")
    report = report_of(run("solve", "karate.txt", "--json"))
    assert (report["estimated"], report["optimal_ratio"]) == (True, None)
    assert "an estimated" in run("solve", "karate.txt").out


def test_the_output_file_lists_the_donations(run):
    report = report_of(run("solve", "karate.txt", "--json", "-o", "out.csv"))
    rows = list(csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:2] for row in rows[1:]] == report["donations"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.txt", "no file absent.txt"),
        ("solve .", "folder"),
        ("solve", "FILE"),
        ("solve karate.txt --method magic", "magic"),
        ("solve karate.txt -o nowhere/out.csv", "Cannot write"),
        ("solve karate.txt -o karate.txt", "would overwrite"),
        ("inspect karate.txt --loud", "--loud"),
        ("serve --port 70000", "70000"),
        ("dance", "dance"),
    ],
)
def test_an_error_is_one_line_and_status_2(run, words, message):
    result = run(*words.split())
    assert (result.status, result.out) == (2, "")
    assert len(result.err.splitlines()) == 1
    assert message in result.err


@pytest.mark.parametrize(
    ("words", "address"),
    [
        ("", ("127.0.0.1", 8050)),
        ("--port 9000", ("127.0.0.1", 9000)),
        ("serve --host localhost --port 0", ("localhost", 0)),
    ],
)
def test_serving_is_the_default(run, monkeypatch, words, address):
    served = []
    monkeypatch.setattr("largesse.dashboard.serve", lambda *at: served.append(at))
    assert run(*words.split()).status == 0
    assert served == [address]


def test_solving_loads_no_dashboard_and_survives_an_ascii_terminal(run):
    script = (
        "import sys; from largesse.commands import main; "
        "main(['inspect', 'karate.txt']); main(['solve', 'star.txt']); "
        "print(sorted({'dash', 'plotly', 'flask'} & set(sys.modules)))"
    )
    settings = {"PYTHONIOENCODING": "ascii", "PYTHONPATH": str(Path(commands.__file__).parents[2])}
    result = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | settings, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines()[-1] == "[]"


def test_simulate_defaults_to_the_optimum_and_repeats_with_its_seed(run):
    words = ["simulate", "karate.txt", "--benefit", 4, "--delta", 0.001, "--runs", "2e4", "--json"]
    report = report_of(run(*words))
    assert (report["nodes"], report["runs"], report["unfinished"]) == (34, 20_000, 0)
    assert abs(report["fixation"] - report["weak_selection"]) < 5 * report["stderr"]
    assert abs(report["fixation"] - report["counted"]) < 5 * report["counted_stderr"]
    assert report == report_of(run(*words, "--allocation", "optimal", "--seed", 0))
    assert report["fixation"] != report_of(run(*words, "--seed", 1))["fixation"]
    assert report["fixation"] > report_of(run(*words, "--allocation", "leaf"))["fixation"]


def test_simulate_starts_where_it_is_told(run):
    words = ["simulate", "karate.txt", "--benefit", 4, "--runs", 2000]
    anywhere, hub = (report_of(run(*words, *more, "--json")) for more in ([], ["--start", 33]))
    assert (anywhere["start"], anywhere["neutral"]) == (None, 1 / 34)
    assert (hub["start"], hub["neutral"]) == ("33", pytest.approx(17 / 156))
    assert "One cooperator at “33” takes over" in run(*words, "--start", 33).out


def test_simulate_answers_in_words_and_says_when_the_runs_were_too_few(run):
    words = ["simulate", "karate.txt", "--benefit", 6, "--precision", 5e-4]
    assert "Cooperation is favored" in run(*words).out
    brief = run(*words, "--runs", 100)
    assert "cannot tell" in brief.out
    assert "errors may be too small" in brief.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "--benefit"),
        (["--benefit", 3, "--allocation", "everyone", "--delta", 0.2], "works is 0.199."),
        (["--benefit", 3, "--start", "Ann"], "no node named 'Ann'"),
        (["--benefit", 3, "--runs", 2.5], "whole number"),
        (["--benefit", 3, "--runs", "1e10"], "LARGESSE_MAX_RUNS"),
    ],
)
def test_simulate_refuses_in_one_line(run, words, message):
    result = run("simulate", "star.txt", *words)
    assert (result.status, result.out, len(result.err.splitlines())) == (2, "", 1)
    assert message in result.err


def test_an_estimate_has_an_interval_a_seed_and_no_certificate(run, tmp_path):
    nx.write_edgelist(nx.barabasi_albert_graph(400, 2, seed=1), tmp_path / "ba.txt", data=False)

    def report(*flags):
        return report_of(run("solve", tmp_path / "ba.txt", "--json", *flags))

    exact, one, again, other = report(), *(report("--estimate", "--seed", s) for s in (1, 1, 2))
    assert (exact["interval"], one["certificate"], one["estimated"]) == (None, None, True)
    assert one["interval"][0] < exact["critical_ratio"] < one["interval"][1]
    assert one == again != other
    nx.write_edgelist(nx.star_graph(9), tmp_path / "ba.txt", data=False)
    assert report("--estimate")["interval"] == [None, None]


def test_improve_prints_each_lever_as_json_and_writes_its_files(run):
    def found(*flags):
        return json.loads(run("improve", "karate.txt", "--json", *flags).out)

    cut = found("--cut", 1, "--bundle", "cut.zip", "-o", "cut.csv")
    assert (cut["changes"], len(cut["donations"])) == ([["2", "9"]], 34)
    assert Path("cut.csv").read_text(encoding="utf-8-sig").splitlines()[1].startswith("2,9,1.740")
    assert found("--cut", 1, "--protect", 9, 2)["critical_ratio"] > cut["critical_ratio"]
    assert found("--rates-within", 10, "--figure", "rates.svg")["critical_ratio"] < 0.97
    assert len(found("--first", "--bundle", "first.zip")["starts"]) == 34
    assert run("improve", "karate.txt").status == 2


@pytest.mark.parametrize(
    ("words", "unneeded"),
    [(["--help"], {"numpy"}), (["solve", "ring.txt"], {"numba", "networkx", "matplotlib", "dash"})],
)
def test_a_command_loads_only_what_it_needs(tmp_path, words, unneeded):
    (tmp_path / "ring.txt").write_text("".join(f"{x} {(x + 1) % 60}\n" for x in range(60)))
    command = [sys.executable, "-X", "importtime", "-m", "largesse", *words]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not unneeded & loaded
