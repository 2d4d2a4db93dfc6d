"""What the pages would draw, without a browser."""

import json
import math

import networkx as nx
import numpy as np
import pytest
from plotly.io.json import to_json_plotly
from scipy.spatial import KDTree, procrustes

import largesse
from largesse.compute.drawing.degree_classes import degree_classes
from largesse.compute.drawing.layout import stress_layout
from largesse.compute.drawing.scenes import choose_scene, layout_for
from largesse.compute.reading.dataset import Dataset
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.text.explanations import explain_donor
from largesse.pages.optimize import answer, request_for, views
from largesse.pages.optimize.donations import page_of
from largesse.pages.optimize.page_state import PageState
from largesse.plots.figures import axis, figure
from largesse.server.jobs.starting import start_run
from largesse.server.storage.visitor_data import VisitorData

VISITOR_DATA = VisitorData("someone")


def optimized(graph, **settings):
    current = VISITOR_DATA.select(Dataset(largesse.as_network(graph)))
    run = start_run(VISITOR_DATA.owner, *request_for(current, settings), at_once_below=math.inf)
    return PageState.of(VISITOR_DATA, run.selects, run)


@pytest.mark.parametrize("method", ["rmsprop", "exact", "rule"])
@pytest.mark.parametrize("recipients", ["single", "multiple"])
@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (nx.star_graph(6), "C* is infinite"),
        (nx.complete_bipartite_graph(3, 4), "C* is infinite"),
        (nx.complete_graph(6), "Only spite"),
        (nx.path_graph(7), "is favored once"),
    ],
)
def test_every_verdict_is_drawn_and_said(graph, words, recipients, method):
    page_state = optimized(graph, recipients=recipients, method=method)
    assert words in answer.sentence(page_state)
    recording = views.draw(page_state, "payoff", True, None)[0]
    assert None not in json.loads(recording)["figures"][views.CONVERGENCE]["data"][0]["y"]
    page = to_json_plotly([answer.headline(page_state), answer.baselines(page_state)])
    assert "nan" not in page.lower()
    assert "e+1" not in page


def test_a_search_that_starts_in_spite_is_plotted_as_efficiency():
    page_state = optimized(nx.gnp_random_graph(20, 0.52, seed=1))
    plot = json.loads(views.draw(page_state, "threshold", False, None)[0])["figures"][
        views.CONVERGENCE
    ]
    assert plot["layout"]["yaxis"]["title"]["text"].startswith("B/C")
    assert "55.34" in answer.sentence(page_state)


def test_labels_in_figures_stay_text():
    drawn = figure([{"text": ["<a href='x'>&"]}], axis("x"), axis("y"))
    assert drawn["data"][0]["text"] == ["&lt;a href='x'&gt;&amp;"]


@pytest.mark.parametrize(("most", "extent"), [(900, "whole"), (60, "surroundings")])
def test_a_scene_keeps_to_the_drawing_limit(most, extent):
    network = largesse.generate_network("barabasi-albert", nodes=300)
    scene = choose_scene(network, largesse.named_allocation(network, "rule").edges, most, 7)
    assert (scene.extent, 7 in scene.nodes) == (extent, True)
    assert len(scene.ties) == scene.skeleton.nnz / 2 <= most
    assert np.isin(network.gifts.targets[scene.ties], scene.nodes).all()
    positions = stress_layout(scene.skeleton)
    assert len(np.unique(positions.round(3), axis=0)) == len(scene.nodes)
    assert np.array_equal(positions, stress_layout(scene.skeleton))


def test_a_large_grid_is_laid_out_as_a_grid():
    positions = layout_for(largesse.generate_network("lattice", rows=30, columns=50).adjacency)
    true = np.array(np.divmod(np.arange(1500), 50)).T
    assert procrustes(true, positions)[2] < 0.02


def test_communities_stand_apart():
    network = largesse.generate_network("communities", nodes=1500, groups=5, mean_degree=10)
    positions = layout_for(network.adjacency)
    groups = np.array(network.labels, int) // 300
    nearest = KDTree(positions).query(positions, 6)[1]
    assert np.mean(groups[nearest] == groups[:, None]) > 0.97
    assert np.array_equal(positions, layout_for(network.adjacency))


def test_the_overview_adds_up_the_donations_between_degrees():
    network = largesse.generate_network("barabasi-albert", nodes=400)
    allocation, classes = largesse.named_allocation(network, "hub"), degree_classes(network)
    degree = dict(network.to_networkx().degree)
    spans = [
        range(low, high + 1) for low, high in zip(classes.lowest, classes.highest, strict=True)
    ]
    pairs = [(degree[donor], degree[recipient]) for donor, recipient in allocation.donations]
    counted = [[sum(a in one and b in other for a, b in pairs) for other in spans] for one in spans]
    assert classes.totals(allocation.amounts).tolist() == counted
    assert classes.sizes.tolist() == [sum(row) for row in counted]
    assert all(
        network.degrees[node] in span for node, span in zip(classes.typical, spans, strict=True)
    )
    assert not any(span[0] < network.degree_threshold <= span[-1] for span in spans)


def test_the_table_sorts_all_donations_before_paging():
    allocation = largesse.named_allocation(nx.karate_club_graph(), "everyone")
    sort = {"colId": "recipient_degree", "sort": "desc"}
    rows = [row for start in (0, 100) for row in page_of(allocation, start, sort)["rowData"]]
    expected = sorted((k for _, k in nx.karate_club_graph().degree for _ in range(k)), reverse=True)
    assert [row["recipient_degree"] for row in rows] == expected


def test_a_poor_choice_is_explained_with_the_better_one():
    graph = nx.karate_club_graph()
    best = dict(largesse.solve(graph).donations)["1"]
    words = explain_donor(largesse.named_allocation(graph, "hub"), coefficients_of(graph), 1)
    assert words.startswith(f"It gives to 0, though a donation to {best} would gain more.")
