"""Figures and whole results, as files."""

import csv
import runpy
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import largesse
from largesse.components.network.drawing import drawing_for
from largesse.components.network.picture import picture_of
from largesse.components.publishing.printing import printed
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import open_workspace
from tests.compute.graphs import KINDS

LIMITS = largesse.Constraints(pinned=[("Medici", "Ridolfi")], banned=[("Albizzi", "Medici")])
FAMILIES = nx.florentine_families_graph()
RESULTS = {
    "limits": lambda: largesse.solve(FAMILIES, constraints=LIMITS),
    "rmsprop": lambda: largesse.solve(
        nx.karate_club_graph(),
        "multiple",
        "rmsprop",
        weight=True,
        parameters=largesse.RmspropParameters(max_steps=20),
    ),
    "own": lambda: largesse.named_allocation(FAMILIES, "split"),
}


def svg_texts(data):
    return [each.text for each in ElementTree.fromstring(data).iterfind(".//{*}text")]


@pytest.fixture(scope="module", params=RESULTS)
def saved(request, tmp_path_factory):
    folder, result = tmp_path_factory.mktemp("bundle"), RESULTS[request.param]()
    largesse.save_bundle(result, folder / "result.zip", width_mm=85)
    zipfile.ZipFile(folder / "result.zip").extractall(folder)
    return folder, getattr(result, "allocation", result)


@pytest.mark.slow
def test_the_script_and_the_workspace_repeat_the_result(saved):
    folder, allocation = saved
    made = runpy.run_path(folder / "repeat.py")
    again = made["best"].allocation if "best" in made else made["allocation"]
    opened = open_workspace((folder / "workspace.largesse.json").read_bytes()).allocation
    for each in (again, opened):
        assert each.network.digest == allocation.network.digest
        assert np.allclose(each.amounts, allocation.amounts)


def test_every_figure_is_white_as_wide_as_asked_and_has_its_data(saved):
    figures = list((saved[0] / "figures").glob("*.png"))
    assert len(figures) >= 3
    for figure in figures:
        image = Image.open(figure)
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert image.width == pytest.approx(85 / 25.4 * 300, abs=1)
        assert image.getpixel((0, image.height - 1)) == (255, 255, 255, 255)
        assert len(svg_texts(figure.with_suffix(".svg").read_bytes())) > 5
        assert len(figure.with_suffix(".csv").read_text("utf-8").splitlines()) > 3


def test_the_network_has_its_labels_and_legend(saved):
    folder, allocation = saved
    texts = svg_texts((folder / "figures" / "network.svg").read_bytes())
    assert {*allocation.network.labels, "donation", "at or above"} <= set(texts)


def test_the_methods_and_the_data_hold_the_numbers(saved):
    folder, allocation = saved
    ratio = largesse.threshold_of(allocation.network, allocation).critical_ratio
    methods = (folder / "methods.txt").read_text("utf-8")
    for fact in (largesse.__version__, "arXiv:2503.05074", "death-birth", "C/B", f"{ratio:.2f}"):
        assert fact in methods
    rows = csv.reader((folder / "figures" / "allocations.csv").read_text("utf-8").splitlines()[1:])
    assert pytest.approx(ratio) in [value for _, x in rows for value in (float(x), 1 / float(x))]


@pytest.mark.slow
def test_only_a_search_with_a_course_has_a_convergence_figure(tmp_path):
    def has_one(result):
        largesse.save_bundle(result, tmp_path / "result.zip", width_mm=85)
        return "figures/convergence.png" in zipfile.ZipFile(tmp_path / "result.zip").namelist()

    exact, estimate = largesse.solve(FAMILIES), largesse.solve(FAMILIES, estimate=True)
    assert not has_one(exact)
    assert not has_one(largesse.solve(FAMILIES, method="rule"))
    assert has_one(RESULTS["rmsprop"]())
    rounds = replace(estimate.course, rounds=[estimate.threshold] * 3)
    assert has_one(replace(estimate, course=rounds))
    assert largesse.plot_convergence(exact).data


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_network_plots(kind):
    best = largesse.solve(KINDS[kind], "multiple", "rmsprop")
    for name in ("network", "convergence", "degrees", "recipients", "allocations"):
        assert getattr(largesse, f"plot_{name}")(best).data


def test_labels_stay_text_in_print():
    labels = ["$x^2$", "<b>bold</b>", "a&amp;b", "one<br>two", "\\frac"]
    allocation = largesse.named_allocation(nx.path_graph(labels), "hub")
    drawing = drawing_for(Dataset(allocation.network), allocation.edges)
    picture = picture_of(allocation, drawing, "threshold", 600, None)
    assert set(labels) <= set(svg_texts(printed(picture, "svg", 170)))
