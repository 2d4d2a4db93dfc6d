"""Every public function takes a graph, a file, a matrix or a result, and answers alike."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import largesse
from largesse import experiments, simulation, tradeoffs
from largesse.compute.population.notes import stored_notes

GRAPH = nx.lollipop_graph(4, 3)


def last(reports):
    return list(reports)[-1]


CALLS = {
    "as_network": lambda x: largesse.as_network(x).digest,
    "solve": lambda x: largesse.solve(x).donations,
    "threshold_of": lambda x: largesse.threshold_of(x, "hub").critical_ratio,
    "coefficients_of": lambda x: largesse.coefficients_of(x).gain.tolist(),
    "approximate_coefficients": lambda x: largesse.approximate_coefficients(x).gain.tolist(),
    "coalescence_times": lambda x: largesse.coalescence_times(x).tolist(),
    "named_allocation": lambda x: largesse.named_allocation(x, "leaf").donations,
    "custom_allocation": lambda x: largesse.custom_allocation(x, [(0, 1)]).donations,
    "robust_allocation": lambda x: largesse.robust_allocation(x).allocation.donations,
    "simulate": lambda x: largesse.simulate(x, "hub", 3, runs=50),
    "carry_over": lambda x: largesse.carry_over(x, largesse.solve(GRAPH)).allocation.donations,
    "rewired": lambda x: largesse.compare.rewired(x, draws=2).ratios,
    "wealth": experiments.wealth,
    "paths_to_all": experiments.paths_to_all,
    "random_allocations": lambda x: last(experiments.random_allocations(x))[1][1].tolist(),
    "second_best": lambda x: tradeoffs.second_best(x).second.tolist(),
    "best_by_total": lambda x: last(tradeoffs.best_by_total(x)),
    "best_by_cap": lambda x: last(tradeoffs.best_by_cap(x)),
    "exact_fixation": lambda x: simulation.exact_fixation(x, 3, 0.1),
    "largest_delta": lambda x: simulation.largest_delta(x, 3),
    "suggested_delta": lambda x: simulation.suggested_delta([x], 3),
    "suggested_delta, of one": lambda x: simulation.suggested_delta(x, 3),
    "suggested_ratios": lambda x: simulation.suggested_ratios([x]),
    "seconds_per_run": simulation.seconds_per_run,
    "fixation_batches": lambda x: last(simulation.fixation_batches(x, 3, 0.1, runs=50, seed=0)),
    "fixation_curves": lambda x: last(simulation.fixation_curves([x], [3], 0.1, runs=50, seed=0)),
    "mechanism_batches": lambda x: last(simulation.mechanism_batches([x], 3, 0.1, runs=9, seed=0)),
    **{
        name: lambda x, name=name: getattr(largesse, name)(x).to_json()
        for name in largesse.__all__
        if name.startswith("plot_")
    },
}


@pytest.mark.parametrize("name", CALLS)
def test_each_form_of_a_network_gives_the_same(name, tmp_path):
    nx.write_edgelist(GRAPH, path := tmp_path / "ties.txt", data=False)
    expected = CALLS[name](largesse.as_network(GRAPH))
    for form in (GRAPH, list(GRAPH.edges), path, nx.to_numpy_array(GRAPH), largesse.solve(GRAPH)):
        assert CALLS[name](form) == expected, type(form)


def test_a_result_brings_its_own_donations():
    found = largesse.solve(GRAPH, "multiple", update="imitation")
    assert largesse.threshold_of(found) == found.threshold
    assert largesse.threshold_of(found, "everyone") == found.baselines["everyone"]
    assert largesse.evaluate(found, found.coefficients) == found.threshold
    assert experiments.wealth(found) == experiments.wealth(found.allocation)


def test_dropped_directions_are_a_note_or_else_a_warning_at_the_callers_line():
    directed = nx.DiGraph(list(GRAPH.edges))
    assert [note.kind for note in largesse.solve(directed).notes] == ["directions", "advice"]
    for call in (largesse.threshold_of, tradeoffs.second_best, experiments.wealth):
        with pytest.warns(largesse.LargesseWarning, match="Directions were dropped") as caught:
            call(directed)
        assert [each.filename for each in caught] == [__file__]


def test_every_to_method_gives_own_nodes_or_labels():
    graph = nx.relabel_nodes(GRAPH, lambda node: (node, "x"))
    found = largesse.solve(graph)
    for own_nodes, nodes in ((True, set(graph)), (False, set(map(str, graph)))):
        pairs, table = found.to_pairs(own_nodes=own_nodes), found.to_pandas(own_nodes=own_nodes)
        assert pairs == list(zip(table.donations.donor, table.donations.recipient, strict=True))
        assert {donor for donor, _ in pairs} == set(table.nodes.node) == nodes
        for holder in (found, found.allocation, found.allocation.network):
            assert set(holder.to_networkx(own_nodes=own_nodes)) == nodes
    assert found.to_pairs(own_nodes=False) == found.donations


SEEDED = [
    lambda seed: largesse.simulate(GRAPH, "hub", 3, runs=500, seed=seed).fixation,
    lambda seed: largesse.generate_network("erdos-renyi", seed=seed).digest,
    lambda seed: largesse.named_allocation(nx.complete_graph(9), "random", seed=seed).donations,
    lambda seed: experiments.paths_to_all(GRAPH, seed=seed).random,
    lambda seed: largesse.coefficients_of(GRAPH, estimate=True, seed=seed).repeats.seed,
]


@pytest.mark.parametrize("draw", SEEDED)
def test_a_seed_is_any_whole_number_from_zero(draw):
    assert draw(2**100) == draw(2**100) != draw(2**100 + 1)
    assert draw(np.int64(0)) == draw(0)
    for seed in (-1, 0.5, float("inf"), None):
        with pytest.raises(largesse.ParameterError, match=r"[sS]eed must be a whole number"):
            draw(seed)


def test_a_graphs_attributes_follow_its_nodes():
    graph = nx.Graph([(3, 1), (1, 2), (8, 9)])
    nx.set_node_attributes(graph, {3: "red", 2: 7, 9: "gone"}, "team")
    assert largesse.as_network(graph).attributes == {"team": (None, 7, "red")}


@pytest.mark.parametrize("unusable", [np.array([1, 2]), pd.NA])
def test_weights_that_are_not_used_may_be_anything(unusable):
    graph = GRAPH.copy()
    nx.set_edge_attributes(graph, dict.fromkeys(graph.edges, unusable), "weight")
    network = largesse.as_network(graph)
    assert network.digest == largesse.as_network(GRAPH).digest
    assert [note.kind for note in network.notes] == ["unused-weights"]


def test_networkx_can_write_a_network_whatever_its_nodes_held():
    graph = GRAPH.copy()
    graph.nodes[0].update(pos=[0.5, 0.5], team="red", age=np.int64(7))
    written = "".join(nx.generate_graphml(largesse.as_network(graph).to_networkx()))
    assert nx.parse_graphml(written).nodes["0"] == {"team": "red", "age": 7}


def test_notes_keep_their_kinds_and_those_of_a_release_get_theirs(tmp_path):
    rows = ["a,b,1", "b,c,2", "c,d,1", "x,y,1"]
    path = tmp_path / "ties.csv"
    path.write_text("\n".join(["source,target,weight,type", *(f"{x},Directed" for x in rows)]))
    notes = [note for note in largesse.read_network(path).notes if note.kind != "advice"]
    kinds = [note.kind for note in notes]
    assert set(kinds) >= {"directions", "unused-weights", "lost-nodes", "caution"}
    assert [note.kind for note in pickle.loads(pickle.dumps(notes))] == kinds
    assert [note.kind for note in stored_notes(list(map(str, notes)), None)] == kinds
    assert stored_notes(["Used the largest of"], ["from-the-future"])[0].kind == "reading"
