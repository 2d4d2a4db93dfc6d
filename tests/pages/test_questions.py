"""Every question of the Compare and Simulate pages, from its job to its words, plots and code."""

import json
import math

import networkx as nx
import pytest
from flask import Flask
from plotly.io.json import to_json_plotly

import compute
from components.experiment import Result
from compute.dataset import Dataset
from pages.compare import QUESTIONS
from pages.simulate import fixation, mechanism
from server.http.visitors import visitor_data
from server.jobs.starting import start_run

EXPERIMENTS = {
    each.task: each for each in [*QUESTIONS.values(), fixation.EXPERIMENT, mechanism.EXPERIMENT]
}
QUICK = {
    **{"random-samples": 200, "fixation-runs": 200, "mechanism-runs": 200},
    **{"density-nodes": 20, "density-points": 3, "density-repeats": 2, "families-nodes": 20},
}
GRAPHS = {
    "irregular": nx.barabasi_albert_graph(12, 2, seed=1),
    "star": nx.star_graph(5),
    "complete": nx.complete_graph(5),
    "ring": nx.cycle_graph(8),
    "mixed verdicts": nx.gnp_random_graph(9, 0.55, seed=4),
}


@pytest.fixture(autouse=True)
def _as_a_visitor():
    with Flask(__name__).test_request_context():
        yield


def answer(task, graph, **settings):
    experiment, values = EXPERIMENTS[task], QUICK | settings
    dataset = Dataset(compute.as_network(graph))
    current = visitor_data().select(dataset)
    run = start_run(visitor_data().owner, *experiment.request(None, current, values), math.inf)
    if run.status != "done":
        return run.message
    views = [view.read(values) for view in experiment.views]
    return experiment.present(
        Result(run.output().facts, run.params, dataset, True, views, current, values)
    )


@pytest.mark.parametrize(
    ("task", "kind"),
    [
        (task, kind)
        for task, each in EXPERIMENTS.items()
        for kind in list(GRAPHS)[: None if each.uses else 1]
    ],
)
def test_every_question_has_a_finding_on_every_kind_of_network(task, kind):
    finding = answer(task, GRAPHS[kind])
    assert len(finding.figures) == len(EXPERIMENTS[task].plots)
    json.dumps(finding.figures, allow_nan=False)
    words = to_json_plotly([finding.sentence, finding.details])
    assert not any(junk in words for junk in ("nan", "inf ", "e+1", "None"))
    for shown in finding.figures:
        assert not shown["data"] or all(
            shown["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis")
        )


@pytest.mark.parametrize("task", EXPERIMENTS)
def test_the_code_under_each_finding_runs(task, capsys):
    exec(answer(task, GRAPHS["irregular"]).code, {})
    assert any(character.isdigit() for character in capsys.readouterr().out)


def test_findings_come_from_the_numbers():
    assert "No allocation lets any benefit" in answer("ranking", GRAPHS["star"]).sentence
    assert "No single choice matters" in answer("choices", GRAPHS["ring"]).sentence
    graph = nx.path_graph(8)
    capped = compute.solve(graph, constraints=compute.Constraints(max_received=1))
    assert (
        f"is 1; the best is then {capped.critical_ratio:.2f}" in answer("fairness", graph).sentence
    )


def test_beyond_the_exact_limit_numbers_are_marked_or_refused(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    graph = nx.barabasi_albert_graph(60, 2, seed=3)
    for task in ("ranking", "random", "paths"):
        assert "≈" in answer(task, graph).sentence
    assert "LARGESSE_MAX_EXACT_NODES" in answer("fairness", graph)
