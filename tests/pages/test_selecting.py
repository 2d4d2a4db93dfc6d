"""The Network page's panel: its values, its job, and what survives reading a file again."""

import math
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import largesse
from largesse.compute.inputs.studio import studio_graph
from largesse.compute.population.selection import Selection
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import Workspace
from largesse.pages.network.node_table import with_table
from largesse.pages.network.selecting.controls import controls_of, span_of, typed_for
from largesse.pages.network.selecting.form import Form
from largesse.server.jobs.starting import start_run
from largesse.server.storage.links import make_link, open_link
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.selecting import can_change_ties, contents_of, selected

VISITOR = VisitorData("selector")
TIES = nx.to_pandas_edgelist(studio_graph())
TIES["time"] = [f"2024-03-{1 + 7 * row % 28:02}" for row in range(len(TIES))]
TIES["weight"] = [1 + row % 3 for row in range(len(TIES))]
CSV = TIES.to_csv(index=False).encode()
TEAMS = (
    "name,team\n" + "".join(f"{x},{t}\n" for x, t in studio_graph().nodes(data="team"))
).encode()


def run(task, **params):
    return start_run(VISITOR.owner, task, params, math.inf)


def upload(**more):
    params = {"upload": VISITOR.save_upload(CSV), "filename": "studio.csv", "options": {}}
    return run("read", **params | more).selects


def select(current, **selection):
    return run("select", of=current, selection=selection)


def dataset_of(current):
    return VISITOR.dataset(current["network"])


def test_the_panel_offers_only_what_the_file_has():
    contents = contents_of(dataset_of(upload()))
    shapes = {column.key: column.shape for column in contents.columns}
    assert shapes == {"relation": "kinds", "time": "time", "weight": "amount"}
    ring = Dataset(largesse.generate_network("ring", nodes=9))
    shown = repr(controls_of(Form(contents_of(ring), Selection()), can_change_ties=True))
    assert [word for word in ("Direction", "Groups", "Keep", "update") if word in shown] == [
        "update"
    ]


SOME = st.sampled_from([["0"], ["1"], ["0", "1"]])


@given(SOME, SOME, st.sampled_from(["", "2024-03-03"]), st.sampled_from(["either", "backward"]))
def test_the_controls_select_what_the_library_does_and_show_it_again(copy, give, start, copying):
    current = upload()
    form = Form(contents_of(dataset_of(current)), Selection())
    fields = {("copy", 0): copy, ("give", 0): give, ("tie-from", 1): start}
    fields |= {("copying", 0): copying, ("reverse_weight", 0): "0,5"}
    chosen = dataset_of(select(current, **form.selection_in(fields).keywords()).selects).network
    names = form.contents.columns[0].values
    expected = largesse.as_network(
        TIES[TIES.time >= start],
        copy_where={"relation": [names[int(place)] for place in copy]},
        give_where={"relation": [names[int(place)] for place in give]},
        copying=copying,
        reverse_weight=0.5,
    )
    assert (chosen.digest, chosen.labels) == (expected.digest, expected.labels)
    again = replace(form, selection=chosen.selection).fields()
    fields["reverse_weight", 0] = "0" if copying == "either" else "0.5"
    assert fields.items() <= again.items()


def test_a_condition_without_a_control_is_kept_and_another_sign_is_ticked():
    contents = contents_of(dataset_of(upload()))
    form = Form(contents, Selection(where=["relation!=Advice", "source!=Ann"]))
    assert form.fields()["copy", 0] == ["1"]
    assert form.selection_in({}).where == ("source!=Ann", "relation=Friendship")
    with pytest.raises(largesse.ParameterError, match='one value of "relation" to give on'):
        form.selection_in({("give", 0): []})


def test_each_place_of_a_slider_has_a_bound_that_leads_back_to_it():
    _, days, weights = contents_of(dataset_of(upload())).columns
    for column in (days, weights, replace(weights, low=28_820, high=1_016_440)):
        for place in range(1, len(column.counts)):
            assert abs(span_of(column, [typed_for(column, place), ""])[0] - place) <= 1


def test_a_selection_can_be_undone_and_an_empty_one_changes_nothing():
    current = upload()
    advice = select(current, where=["relation=Advice"], copying="forward").selects
    assert dataset_of(advice).network.node_count == 14
    assert dataset_of(select(advice).selects).network.digest == dataset_of(current).network.digest
    refused = select(advice, where=["time>=2025-01-01"])
    assert (refused.status, refused.selects) == ("failed", None)
    assert "time>=2025-01-01" in refused.message


def with_teams(dataset):
    return with_table(dataset, TEAMS, "teams.csv")[0]


@pytest.mark.parametrize("paces", [range(18, 0, -1), [0.5, 1.5] * 9])
def test_a_table_of_rates_leaves_the_groups_alone(paces):
    before = with_teams(dataset_of(upload()))
    rows = "".join(f"{x},{pace}\n" for x, pace in zip(before.network.labels, paces, strict=True))
    after, has_groups, notes = with_table(before, f"name,pace\n{rows}".encode(), "paces.csv")
    assert (after.groups, has_groups, notes[0]) == (before.groups, False, 'Found "pace".')
    assert [x.key for x in contents_of(after).attributes if x.are_rates] == ["pace"]


def test_a_node_table_also_describes_those_who_are_left_out_for_now():
    advice = dataset_of(select(upload(), where=["relation=Advice"], copying="forward").selects)
    everyone = selected(with_teams(advice), Selection(group="team"))
    teams = dict(zip(everyone.network.labels, everyone.groups, strict=True))
    assert teams == dict(studio_graph().nodes(data="team"))


def test_turning_weights_on_keeps_the_selection_and_the_node_table():
    chosen = with_teams(dataset_of(select(upload(), where=["relation=Advice"]).selects))
    again = dataset_of(upload(options={"weighted": True}, replaces=VISITOR.save_dataset(chosen)))
    expected = largesse.as_network(TIES, "weight", where="relation=Advice")
    assert (again.network.digest, again.groups) == (expected.digest, chosen.groups)
    assert again.origin["nodes"] == "teams.csv"


def test_a_link_carries_the_population_but_not_the_rows_left_out():
    chosen = with_teams(
        dataset_of(select(upload(), where=["relation=Advice"], giving="forward").selects)
    )
    opened = open_link(make_link(Workspace(chosen), VISITOR.owner)).dataset
    assert (opened.network.digest, opened.groups) == (chosen.network.digest, chosen.groups)
    assert str(opened.network.selection) == "Advice; give forward"
    assert (opened.source, can_change_ties(opened)) == (None, False)
    paced = selected(opened, replace(opened.network.selection, rates="degree")).network
    assert paced.digest == largesse.as_network(chosen.network, rates="degree").digest
    with pytest.raises(largesse.ParameterError, match="Upload its file or its workspace"):
        selected(opened, Selection())


def test_keeping_some_nodes_of_a_generated_network_can_be_undone():
    whole = Dataset(largesse.generate_network("communities", nodes=60, mean_degree=8))
    part = selected(whole, Selection(nodes_where="block=0"))
    assert part.network.node_count <= 15
    assert selected(part, Selection()).network.digest == whole.network.digest


def test_choosing_groups_keeps_the_donations():
    dataset = Dataset(largesse.sample_network("karate"), {"kind": "sample", "name": "karate"})
    current = VISITOR.select(dataset, largesse.solve(dataset.network).allocation)
    grouped = select(current, group="club").selects
    assert grouped["allocation"] == current["allocation"]
    assert set(dataset_of(grouped).groups) == {"Mr. Hi", "Officer"}
    assert select(grouped, rates="degree").selects["allocation"] == {"name": "everyone"}
