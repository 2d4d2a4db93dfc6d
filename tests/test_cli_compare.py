"""`largesse compare` gives what the library does, in words, JSON and files."""

import csv
import json
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import largesse
from largesse.questions import QUESTIONS
from largesse.questions.trust.rewired import Rewired
from tests.test_cli import report_of, run  # noqa: F401

STUDIO = largesse.sample_graph("studio")
SETTINGS = {
    "observed": {"gifts": "studio.csv", "gifts_where": "relation=Advice", "draws": 500},
    "split": {"by": "relation"},
    "rewired": {"draws": 6, "seed": 2},
    "missing": {"share": 0.2, "draws": 6},
    "random": {"draws": 200},
    "families": {"nodes": 14, "mean_degree": 4, "repeats": 2},
    "density": {"nodes": 14, "points": 2, "repeats": 2},
}


@pytest.fixture
def compare(run):  # noqa: F811
    nx.to_pandas_edgelist(STUDIO).to_csv("studio.csv", index=False)

    def ask(name, *more):
        given = SETTINGS.get(name, {}).items()
        flags = [
            word for key, value in given for word in (f"--{key.replace('_', '-')}", str(value))
        ]
        return run("compare", name, *["studio.csv"][: len(QUESTIONS[name].uses)], *flags, *more)

    return ask


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_question_answers_as_the_library_does(compare, name):
    file = ["studio.csv"][: len(QUESTIONS[name].uses)]
    answer = getattr(largesse.compare, name)(*file, **SETTINGS.get(name, {}))
    report = report_of(compare(name, "--json", "-o", "rows.csv"))
    assert report["rows"] == json.loads(json.dumps(answer.rows))
    assert answer.sentence in compare(name).out
    saved = list(csv.DictReader(Path("rows.csv").read_text("utf-8-sig").splitlines()))
    assert [list(row) for row in saved] == [list(row) for row in answer.rows] != []


@pytest.mark.slow
@pytest.mark.parametrize("name", QUESTIONS)
def test_every_question_has_a_figure_for_a_paper(compare, name):
    assert compare(name, "--figure", "main.svg", "--figure-width", "85").status == 0
    assert Path("main.svg").read_text().count("<text") > 4


def test_the_promised_keys_and_strict_json(compare, run):  # noqa: F811
    assert {"critical_ratio", "best_ratio", "chance_ratio", "p"} < report_of(
        compare("observed", "--json")
    ).keys()
    assert len(report_of(compare("missing", "--json"))["ratios_on_whole"]) == 6
    nx.write_edgelist(nx.star_graph(5), "star.txt", data=False)
    report = report_of(run("compare", "rewired", "star.txt", "--draws", "2", "--json"))
    assert report["ratios"] == [row["critical_ratio"] for row in report["rows"]] == [None, None]


def test_a_split_or_the_gifts_settle_the_question_about_hostile_ties(compare):
    Path("studio.csv").write_text(Path("studio.csv").read_text().replace("Friendship", "Conflict"))
    assert "hostile" in compare("rewired").err
    assert len(report_of(compare("split", "--json"))["rows"]) == 2
    assert "Conflict" in report_of(compare("observed", "--json"))["caution"]


def test_limits_reach_the_robust_allocation(compare):
    report = report_of(compare("rules", "--json", "--pin", "Ann", "Bo", "--max-received", "2"))
    pairs = [(row["donor"], row["recipient"]) for row in report["donations"]]
    assert ("Ann", "Bo") in pairs
    assert max(count for _, count in nx.DiGraph(pairs).in_degree) == 2


@pytest.mark.slow
def test_a_bundle_has_every_table_and_figure(compare):
    compare("missing", "--bundle", "all.zip")
    names = set(zipfile.ZipFile("all.zip").namelist())
    assert {
        "answer.txt",
        "donations.csv",
        "figures/network.png",
        "figures/distribution.svg",
    } < names


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--draws 1e9", "would take about"),
        ("--draws many", "Draws must be a whole number"),
        ("--figure out.pdf", "ends in .svg or .png"),
        ("-o studio.csv", "would overwrite"),
    ],
)
def test_a_bad_request_is_refused_before_the_work(compare, flags, words, monkeypatch):
    monkeypatch.setattr(Rewired, "compute", None)
    result = compare("rewired", *flags.split())
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_an_interrupt_keeps_the_draws_so_far(compare, monkeypatch):
    whole, measure = report_of(compare("rewired", "--json")), Rewired.measure

    def interrupted(self, case, progress):
        if case == 3:
            raise KeyboardInterrupt
        return measure(self, case, progress)

    monkeypatch.setattr(Rewired, "measure", interrupted)
    result = compare("rewired", "--json")
    report = json.loads(result.out)
    assert (result.status, report["finished"]) == (130, False)
    assert report["ratios"] == whole["ratios"][:3]
