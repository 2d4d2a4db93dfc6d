"""The pages on populations with directions, gifts of their own, rates and attributes."""

import json
import re
from dataclasses import asdict, replace

import networkx as nx
import numpy as np
import pytest
from flask import Flask
from plotly.io.json import to_json_plotly

import largesse
from largesse.components.network.colorings import by_group, colorings_for
from largesse.components.network.drawing import drawing_for
from largesse.components.publishing.figure_data import figure_csv
from largesse.components.publishing.printing import printed
from largesse.compute.drawing.sketch import Sketch, changes_by_editing
from largesse.compute.experiments import group_flows
from largesse.compute.reading.dataset import Dataset
from largesse.compute.text.explanations import copying_sentences
from largesse.pages.learn.puzzle import playable
from largesse.pages.optimize.donations import page_of
from largesse.plots.groups import flows_figure
from tests.compute.populations import drawn, studio
from tests.pages.test_questions import EXPERIMENTS, answer

POPULATIONS = {
    "studio": studio(),
    "idle donor": drawn(1, paced=True, one_way=True).network,
    "no costs": largesse.as_network(nx.cycle_graph(6, nx.DiGraph), copying="forward"),
    "costless donor": largesse.as_network(
        nx.DiGraph(["ab", "bc", "ca", "cd", "da", "ed", "ae"]), copying="forward"
    ).with_gifts(["ca", "cd"]),
    "one gift": largesse.as_network(nx.cycle_graph(6)).with_gifts([(0, 3)]),
}


@pytest.fixture(autouse=True)
def _as_a_visitor():
    with Flask(__name__).test_request_context():
        yield


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", POPULATIONS)
@pytest.mark.parametrize("task", [task for task, each in EXPERIMENTS.items() if each.uses])
def test_every_question_is_answered_or_refused_with_a_reason(task, kind):
    if task == "approximation":
        with pytest.raises(largesse.LargesseError, match="says nothing about this population"):
            answer(task, POPULATIONS[kind])
        return
    finding = answer(task, POPULATIONS[kind], **{"split-by": "node:team"})
    json.dumps(finding.figures, allow_nan=False)
    words = to_json_plotly([finding.sentence, finding.details, finding.figures])
    assert not re.search(r"\bnan\b|\binf\b|e−12|N/4|all neighbors", words)


@pytest.mark.parametrize("kind", POPULATIONS)
def test_games_are_refused(kind):
    with pytest.raises(largesse.LargesseError, match="needs two-way ties"):
        playable(Dataset(POPULATIONS[kind]), "The challenge")


def test_a_drawing_knows_the_ways_of_each_tie():
    network = largesse.as_network(nx.DiGraph(["ab", "bc", "cb", "cd", "da"]), copying="forward")
    dataset = Dataset(network.with_gifts(["ba", "ac", "ca", "ad"]))
    # The ties are ab, ac, ad, bc and cd.
    assert drawing_for(dataset, np.arange(0)).structure()["ways"] == {
        "copies": [1, 0, 2, 3, 1],
        "leans": [1, 0, 2, 0, 1],
        "gives": [2, 3, 1, 0, 0],
    }


def legend_of(network, **options):
    picture = largesse.plot_network(network, **options)
    assert printed(picture.to_plotly_json(), "svg", 120)
    return [trace.name for trace in picture.data if trace.showlegend is not False]


def test_a_legend_has_only_what_applies():
    assert legend_of(nx.path_graph(4))[:2] == ["tie", "donation"]
    assert legend_of(POPULATIONS["no costs"])[:3] == ["tie", "copies, one-way", "donation"]
    assert {"copying only", "gifts only", "copies, mostly one-way"} < set(legend_of(studio()))


def test_groups_keep_their_colors_when_their_sizes_change():
    drawing = drawing_for(Dataset(POPULATIONS["one gift"]), np.arange(0))
    assert by_group(drawing, list("aaaabb")).legend == by_group(drawing, list("aabbbb")).legend


def test_attributes_color_the_nodes():
    assert {"color: team", "Design", "Sales"} < set(legend_of(studio(), color="team"))
    assert {"meetings 1", "up to 8"} < set(legend_of(studio(), color="meetings"))
    assert list(colorings_for(POPULATIONS["one gift"])) == ["threshold", "payoff"]
    with pytest.raises(largesse.LargesseError, match='"team" and "meetings"'):
        largesse.plot_network(studio(), color="height")


def test_cards_and_tables_tell_of_copying_and_groups():
    network = studio()
    assert copying_sentences(network, network.position_of("Bo")) == [
        "It copies Ann and Dee, and weakly Cy, Eli and Pia.",
        "Its update rate is 3; the mean is 3.11.",
    ]
    sort = {"colId": "recipient_group", "sort": "desc"}
    first = page_of(largesse.named_allocation(network, "everyone"), 0, sort)["rowData"][0]
    assert (first["donor_group"], first["recipient_group"]) == ("Design", "Sales")


def test_flows_between_groups():
    network = largesse.as_network(nx.path_graph(5)).with_groups(["<a>", "<a>", "b", "", ""])
    given = largesse.custom_allocation(network, [(0, 1), (1, 2), (2, 1), (3, 4), (4, 3)])
    flows = group_flows(given)
    assert (flows.groups, flows.sizes) == (["<a>", "b", "(no group)"], [2, 1, 2])
    assert flows.amounts == [[1, 1, 0], [1, 0, 0], [0, 0, 2]]
    assert (flows.within_share, flows.chance_share) == pytest.approx((0.2, 0.3))
    assert group_flows(given, most_groups=1).groups[1] == "(other groups)"
    shown = flows_figure(flows, "#009E73")
    assert "<a>" not in json.dumps(shown)
    assert b"Donations,b,<a>,1" in figure_csv(shown)
    assert b"&lt;a&gt;" in printed(shown, "svg", 85)
    with pytest.raises(largesse.LargesseError, match="no groups"):
        group_flows(nx.path_graph(4))


@pytest.mark.parametrize("kind", POPULATIONS)
def test_editing_keeps_the_population(kind):
    network = POPULATIONS[kind]
    positions = np.random.default_rng(0).random((network.node_count, 2))
    draft = json.loads(json.dumps(asdict(Sketch.of(Dataset(network), positions, None))))
    again = Sketch.parse(draft).dataset().network
    assert (again.digest, again.groups) == (network.digest, network.groups)
    assert again.attributes == {name: tuple(each) for name, each in network.attributes.items()}


def test_editing_says_what_it_cannot_keep():
    assert "cannot be selected from again" in changes_by_editing(Dataset(studio()), None)[0]
    assert changes_by_editing(Dataset(largesse.sample_network("karate")), None) == []


def test_a_released_draft_opens_and_one_way_ties_say_who_is_cut_off():
    nodes = [{"label": label, "x": 0, "y": 0, "group": "g"} for label in "abcd"]
    ties = [[0, 1, 1], [1, 2, 2], [2, 3, 1]]
    sketch = Sketch.parse({"name": "Old", "nodes": nodes, "ties": ties, "gifts": []})
    network = sketch.dataset().network
    assert (network.is_simple, network.weighted, network.groups) == (True, True, ("g",) * 4)
    with pytest.raises(largesse.LargesseError, match="pass a strategy from a to d\\."):
        replace(sketch, ties=[*sketch.ties[:2], [2, 3, 1, 0, 3]]).dataset()
