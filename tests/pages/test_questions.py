"""Every question of the Compare and Simulate pages, from its job to its words, plots and code."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from flask import Flask
from plotly.io.json import to_json_plotly

import largesse
from largesse.components.experiment import Result
from largesse.components.publishing.figure_data import figure_csv
from largesse.components.publishing.printing import printed
from largesse.compute.inputs.catalog import sample_ties
from largesse.compute.population.building import ties_of
from largesse.compute.population.ties import Column, Weights
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.sharing.workspace import Workspace, save_workspace
from largesse.pages import compare
from largesse.pages.simulate import fixation, mechanism
from largesse.server.http.visitors import visitor_data
from largesse.server.jobs.starting import start_run
from tests.compute.graphs import KINDS

EXPERIMENTS = compare.EXPERIMENTS | {x.task: x for x in (fixation.EXPERIMENT, mechanism.EXPERIMENT)}
QUICK = {
    **{"random-samples": 200, "fixation-runs": 200, "mechanism-runs": 200},
    **{"density-nodes": 20, "density-points": 3, "density-repeats": 2, "families-nodes": 20},
    **{"families-repeats": 2, "rewired-draws": 6, "missing-draws": 6},
    **{"observed-gifts_where": "relation=advice", "observed-draws": 200},
}


@pytest.fixture(autouse=True)
def _as_a_visitor():
    with Flask(__name__).test_request_context():
        yield


def with_relations(dataset):
    """As if from a file in which every tie is a contact, and every other one is advice too."""
    if dataset.network.selection.tie_conditions:
        return replace(dataset, source=PackedTies.of(sample_ties("studio")))
    ties = ties_of(dataset.network)
    rows = np.r_[: len(ties.sources), : len(ties.sources) : 2]
    relations = ["contact"] * len(ties.sources) + ["advice"] * (len(rows) - len(ties.sources))
    columns = (Column("relation", relations.copy),)
    ends = {"sources": ties.sources[rows], "targets": ties.targets[rows]}
    weights = ties.weights and Weights(ties.weights.values[rows])
    ties = replace(ties, **ends, weights=weights, columns=columns, mutual=False)
    return replace(dataset, source=PackedTies.of(ties))


def answer(task, graph, update=None, **settings):
    experiment, values = EXPERIMENTS[task], QUICK | settings
    dataset = Dataset(largesse.as_network(graph).under(update))
    if task in ("observed", "split"):
        dataset = with_relations(dataset)
    current = visitor_data().select(dataset)
    run = start_run(visitor_data().owner, *experiment.request(None, current, values), math.inf)
    if run.status != "done":
        return run.message
    views = [view.read(values) for view in experiment.views]
    return experiment.present(
        Result(run.output().facts, run.params, dataset, True, views, current, values)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("task", "kind"),
    [
        (task, kind)
        for task, each in EXPERIMENTS.items()
        for kind in list(KINDS)[: None if each.uses else 1]
    ],
)
def test_every_question_has_a_finding_on_every_kind_of_network(task, kind):
    finding = answer(task, KINDS[kind])
    assert len(finding.figures) == len(EXPERIMENTS[task].plots)
    json.dumps(finding.figures, allow_nan=False)
    words = to_json_plotly([finding.sentence, finding.details])
    assert not re.search(r"nan|inf |e\+1|None(?! of)|LARGESSE_", words)
    sentence = to_json_plotly(finding.sentence)
    # There the benefit has no effect under death-birth, but does under other rules.
    if kind in ("star", "bipartite") and task != "rules":
        assert "spite" not in sentence
    if kind in ("star", "bipartite", "complete"):
        assert not re.search(r"leads|better|is favored", sentence)
    for shown in filter(None, finding.figures):
        assert all(shown["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis"))


@pytest.mark.parametrize("task", EXPERIMENTS)
def test_the_code_under_each_finding_runs(task, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved = Workspace(with_relations(Dataset(largesse.as_network(KINDS["irregular"]))))
    Path("network.largesse.json").write_bytes(save_workspace(saved))
    finding = answer(task, KINDS["irregular"])
    exec(finding.code, {})
    printed_text = capsys.readouterr().out
    assert any(character.isdigit() for character in printed_text)
    assert task not in compare.EXPERIMENTS or finding.sentence in printed_text


def test_findings_come_from_the_numbers():
    assert "None of these favors cooperation" in answer("ranking", KINDS["star"]).sentence
    assert "No single choice matters" in answer("choices", KINDS["ring"]).sentence
    graph = nx.path_graph(8)
    capped = largesse.solve(graph, constraints=largesse.Constraints(max_received=1))
    assert (
        f"is 1; the best is then {capped.critical_ratio:.2f}" in answer("fairness", graph).sentence
    )


def test_beyond_the_exact_limit_numbers_are_marked_or_refused(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    graph = nx.barabasi_albert_graph(60, 2, seed=3)
    assert "estimates" in answer("ranking", graph).sentence
    for task in ("random", "paths", "fairness", "choices"):
        assert "95% interval" in answer(task, graph).sentence
    for task in ("paths", "fairness"):
        assert any(x.get("fill") and x["x"] for x in answer(task, graph).figures[0]["data"])
    for task in ("approximation", "rewired", "missing", "split"):
        with pytest.raises(largesse.LargesseError, match="MAX_EXACT_NODES"):
            answer(task, graph)


@pytest.mark.slow
@pytest.mark.parametrize("task", EXPERIMENTS)
def test_every_plot_can_be_saved(task):
    for shown in filter(None, answer(task, KINDS["irregular"]).figures):
        assert printed(shown, "svg", 85).count(b"<text") > 4
        assert len(figure_csv(shown).splitlines()) > 2


def test_ties_are_ties():
    sentence = answer("ranking", KINDS["ring"]).sentence
    assert re.fullmatch(r"All \d+ allocations tie, with a C\* of 2.67.", sentence)


def test_spite_and_never_are_told_apart():
    assert "the benefit has no effect" in answer("ranking", KINDS["star"]).sentence
    assert "only spite can spread" in answer("ranking", KINDS["complete"]).sentence


@pytest.mark.parametrize("seed", range(4))
def test_noise_is_not_ranked(seed):
    # On a star these two are one and the same allocation.
    same = {"mechanism-seed": seed, "mechanism-runs": 5000}
    sentence = answer("mechanism", KINDS["star"], **same).sentence
    assert not re.search(r"highest for “(Degree rule|Optimum)”", sentence)


def test_inequality_that_comes_from_breaking_ties_says_so():
    optimum = {"wealth-allocation": "optimal"}
    assert (
        "5 donors have an equally good" in answer("wealth", KINDS["complete"], **optimum).sentence
    )
    assert "equally good" not in answer("wealth", nx.path_graph(4), **optimum).sentence


@pytest.mark.parametrize("task", [task for task in EXPERIMENTS if task != "approximation"])
def test_every_question_follows_the_update_rule(task):
    given = {"wealth-allocation": "optimal"}
    usual, other = (
        answer(task, KINDS["irregular"], each, **given) for each in (None, "birth-death")
    )
    words = to_json_plotly([other.sentence, other.details, other.figures])
    assert words != to_json_plotly([usual.sentence, usual.details, usual.figures])
    assert not re.search("N/4|degree threshold|death-birth updating", other.sentence)
    assert "N/4" not in json.dumps(other.figures)
    assert "'birth-death'" in other.code


def test_density_has_its_second_plot_only_where_that_means_something():
    hidden = [answer("density", KINDS["ring"], x).figures[1] is None for x in (None, "pairwise")]
    assert hidden == [False, True]


def test_the_robust_allocation_keeps_the_limits_and_remembers_them():
    limits = {"limit-max_received": 2, "limit-total": 30}
    finding = answer(
        "rules", KINDS["irregular"], **limits, **{"rules-chosen": ["imitation", "pairwise"]}
    )
    assert "at most 2 received" in finding.sentence
    assert "Constraints(max_received=2)" in finding.code
    stored = re.search(r'"use":"name=robust&id=(\w+)"', to_json_plotly(finding.details))[1]
    current = visitor_data().select(Dataset(largesse.as_network(KINDS["irregular"])))
    robust = visitor_data().allocation(current | {"allocation": {"name": "robust", "id": stored}})
    assert robust.received.max() == 2
    assert robust.chosen_for.startswith("imitation and pairwise updating")


def test_the_approximation_is_refused_under_another_rule():
    with pytest.raises(largesse.LargesseError, match="says nothing about pairwise"):
        answer("approximation", KINDS["irregular"], "pairwise")


def test_the_rules_are_compared_beyond_the_exact_limit(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    finding = answer("rules", nx.barabasi_albert_graph(50, 3, seed=3))
    sentence = finding.sentence
    assert "own optimum as estimated" in to_json_plotly(finding.details)
    assert sentence.startswith("By our estimate")
    assert "certified" not in sentence
