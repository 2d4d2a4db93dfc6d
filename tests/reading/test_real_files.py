import pytest

from largesse import solve
from largesse.compute.reading import read_network, read_table
from largesse.compute.support.errors import ReadError
from tests.reading.formats.fuzzing import assert_sound
from tests.reading.helpers import reading
from tests.real_networks import REFERENCE, real_file


@pytest.mark.parametrize("name", REFERENCE)
def test_nodes_and_ties_match_the_reference(name):
    found = reading(real_file(name).read_bytes(), name)
    assert_sound(found)
    network = found.network
    expected = REFERENCE[name]
    assert (network.node_count, network.tie_count) == (expected["nodes"], expected["edges"])


@pytest.mark.parametrize("name", [name for name in REFERENCE if "weighted" in REFERENCE[name]])
def test_weights_give_the_reference_threshold(name):
    network = read_network(real_file(name), weighted=True)
    expected = REFERENCE[name]
    assert (network.node_count, network.tie_count) == (expected["nodes"], expected["edges"])
    assert solve(network).critical_ratio == pytest.approx(expected["weighted"]["best_single"])


def test_contacts_become_counts():
    network = read_network(real_file("tij_InVS.dat"), weighted=True)
    assert network.weights.sum() == 2 * 9827
    assert "time, source, target" in network.notes[0]


def test_ids_that_differ_by_a_space_stay_apart_with_their_weights():
    network = read_network(real_file("asnr_Network_505.graphml"), weighted=True)
    assert network.to_networkx()["mya"]["lucy "]["weight"] == 5
    assert '"lucy" and "lucy "' in network.notes[0]


def test_two_formats_of_one_network_have_the_same_weights():
    gexf = read_network(real_file("Les Miserables.gexf"), weighted=True)
    node_link = read_network(real_file("miserables.json"), weighted=True)
    assert sorted(gexf.weights) == sorted(node_link.weights)


def test_a_node_table_is_a_table_but_not_a_network():
    path = real_file("workplace_InVS_metadata.txt")
    assert read_table(path.read_bytes(), path.name).rows[0] == ("35", "DISQ")
    with pytest.raises(ReadError, match="table of nodes"):
        read_network(path)
