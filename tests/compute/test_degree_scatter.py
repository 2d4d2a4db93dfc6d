import networkx as nx
import numpy as np
import pytest

from largesse import as_network, named_allocation
from largesse.compute.drawing.degree_scatter import (
    MOST_POINTS,
    Binning,
    degree_correlation,
    random_correlation,
    relative_degrees,
)

KARATE = nx.karate_club_graph()


@pytest.mark.parametrize("name", ["everyone", "hub", "leaf"])
def test_the_correlation_is_pearsons(name):
    allocation = named_allocation(KARATE, name)
    degrees = [[KARATE.degree[int(node)] for node in pair] for pair in allocation.donations]
    expected = np.corrcoef(np.transpose(degrees))[0, 1]
    assert degree_correlation(allocation.network, allocation.amounts) == pytest.approx(expected)


def test_the_random_correlation_is_that_of_many_draws_pooled():
    network = as_network(KARATE)
    pooled = sum(named_allocation(network, "random", seed=seed).amounts for seed in range(500))
    assert random_correlation(network) == pytest.approx(
        degree_correlation(network, pooled), abs=0.02
    )


def test_there_is_no_correlation_without_variety_or_donations():
    assert random_correlation(as_network(nx.cycle_graph(8))) is None
    assert degree_correlation(as_network(KARATE), np.zeros(156)) is None


def test_relative_degrees_span_each_donors_neighbors():
    network = as_network(nx.Graph(["ab", "ac", "ad", "cd", "de"]))
    relative = relative_degrees(network)
    assert [relative[network.edge_between("a", other)] for other in "bcd"] == [0, 0.5, 1]
    assert relative[network.edge_between("b", "a")] == 0.5


def test_equal_points_pool_their_weight_and_faint_ones_go():
    binning = Binning(np.array([1, 1, 2, 3]), np.array([5, 5, 6, 7]))
    cloud = binning.cloud(np.array([1, 1, 0.5, 0.001]))
    assert not binning.binned
    assert np.transpose([cloud.x, cloud.y, cloud.weight]).tolist() == [[2, 6, 0.5], [1, 5, 2]]


def test_a_crowded_plot_is_binned_without_losing_weight():
    x, y = np.random.default_rng(0).integers(1, 500, (2, 20_000))
    binning = Binning(x, y)
    cloud = binning.cloud()
    assert binning.binned
    assert len(cloud.x) <= MOST_POINTS
    assert cloud.weight.sum() == 20_000
    assert np.average(cloud.x, weights=cloud.weight) == pytest.approx(x.mean())
