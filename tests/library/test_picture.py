"""The picture of a network, measured as Matplotlib draws it."""

import zipfile

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.path import Path
from matplotlib.transforms import Bbox

import largesse
from largesse.commands.solve import solve
from largesse.components.publishing import printing
from largesse.components.publishing.sizes import pixels
from largesse.components.publishing.traces import draw_trace

LIMITS = largesse.Constraints(pinned=[("Medici", "Ridolfi")])
WIDE_NAMES = dict(
    enumerate(f"{x}{n}" for n in range(6) for x in ("WWM", "Щюж", "mow", "OQ@", "il"))
)
RESULTS = {
    "karate": lambda: largesse.solve(nx.karate_club_graph()),
    "pinned": lambda: largesse.solve(nx.florentine_families_graph(), constraints=LIMITS),
    "one-way": lambda: largesse.solve(
        largesse.sample_network("studio", copying="forward", giving="forward")
    ),
    "wide names": lambda: largesse.solve(
        nx.relabel_nodes(nx.barabasi_albert_graph(30, 2, seed=1), WIDE_NAMES), "multiple"
    ),
    "novel": lambda: largesse.solve(nx.les_miserables_graph()),
    "large": lambda: largesse.solve(nx.barabasi_albert_graph(1000, 3, seed=1)),
}
CASES = [pytest.param(x, marks=[] if x == "karate" else [pytest.mark.slow]) for x in RESULTS]


def drawn(result, width_mm):
    return largesse.plot_network(result, width=pixels(width_mm)).to_plotly_json()


def names_in(picture):
    return next(each["text"] for each in picture["data"] if each["mode"] == "text")


def legend_of(picture):
    return [each["name"] for each in picture["data"] if each.get("showlegend", True)]


def printed_names(picture, width_mm, monkeypatch):
    """The box that each name takes in print, in the picture's units."""
    seen = []

    def watched(axes, *arguments, **options):
        seen.append(axes)
        draw_trace(axes, *arguments, **options)

    monkeypatch.setattr(printing, "draw_trace", watched)
    printing.printed(picture, "png", width_mm)
    axes = seen[0]
    axes.figure.set_dpi(300)
    back = axes.transData.inverted()
    return {each.get_text(): each.get_window_extent().transformed(back) for each in axes.texts}


def heads_in(picture):
    for trace in picture["data"]:
        if "fill" in trace or trace.get("name") == "Directions":
            corners = np.array([trace["x"], trace["y"]], dtype=float).T
            for part in np.split(corners, np.flatnonzero(np.isnan(corners[:, 0])) + 1)[:-1]:
                yield Path(part[:-1])


@pytest.mark.parametrize("width_mm", [85, 170])
@pytest.mark.parametrize("case", CASES)
def test_no_name_covers_a_name_a_node_or_an_arrowhead(case, width_mm, monkeypatch):
    result = RESULTS[case]()
    picture, labels = drawn(result, width_mm), result.allocation.network.labels
    boxes, heads = printed_names(picture, width_mm, monkeypatch), list(heads_in(picture))
    nodes = next(each for each in picture["data"] if each.get("name") == "Nodes")
    points, radii = np.array([nodes["x"], nodes["y"]]).T, np.array(nodes["marker"]["size"]) / 2
    frame = Bbox(np.transpose([picture["layout"][x]["range"] for x in ("xaxis", "yaxis")]))
    assert len(heads) >= len(result.donations)
    for name, box in boxes.items():
        assert box.count_overlaps(list(boxes.values())) == 1, name
        assert not any(head.intersects_bbox(box) for head in heads), name
        gaps = np.linalg.norm(np.clip(points, box.min, box.max) - points, axis=1) - radii
        own = labels.index(name)
        assert (np.delete(gaps, own) > 0).all(), name
        assert gaps[own] > 0 or box.contains(*points[own]), name
        assert frame.padded(0.1).count_contains(box.corners()) == 4, name
    assert {labels[x] for x in np.argsort(-result.allocation.received)[:3]} <= set(boxes)
    count = f"{len(boxes)} of {len(labels):,} nodes are named"
    assert (count in legend_of(picture)) == (len(boxes) < len(labels))
    if case in ("karate", "pinned", "one-way"):
        assert len(boxes) == len(labels)


def test_a_crowded_picture_names_recipients_and_a_roomy_one_everyone():
    result = largesse.solve(nx.barabasi_albert_graph(90, 3, seed=2))
    assert set(names_in(drawn(result, 85))) <= {recipient for _, recipient in result.donations}
    assert len(names_in(drawn(result, 300))) == 90


def test_groups_color_the_nodes_unless_something_else_is_chosen():
    studio = largesse.sample_network("studio")
    left_out, chosen = (
        legend_of(largesse.plot_network(studio, **options).to_plotly_json())
        for options in ({}, {"color": "threshold"})
    )
    assert {"Build", "Design", "Sales"} < set(left_out)
    assert "Sales" not in chosen


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--color", "threshold"]])
def test_the_command_colors_by_group_unless_told_otherwise(flags, tmp_path):
    ties, nodes, saved = (tmp_path / name for name in ("ties.csv", "nodes.csv", "result.zip"))
    ties.write_text("source,target\na,b\nb,c\nc,a\nc,d\nd,e\n")
    nodes.write_text("id,group\na,north\nb,north\nc,north\nd,south\ne,south\n")
    CliRunner().invoke(solve, list(map(str, [ties, "--nodes", nodes, "--bundle", saved, *flags])))
    assert (b">south<" in zipfile.ZipFile(saved).read("figures/network.svg")) == (not flags)
