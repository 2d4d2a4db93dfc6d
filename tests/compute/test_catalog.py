import pytest

from largesse import generate_network, sample_network
from largesse.compute.inputs.catalog import GENERATORS, SAMPLES, checked_parameters
from largesse.compute.support.errors import ParameterError

SIZES = {
    "karate": (34, 78),
    "florentine": (15, 20),
    "miserables": (77, 254),
    "southern-women": (32, 89),
    "studio": (18, 43),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_samples_have_their_published_sizes(name):
    network = sample_network(name)
    assert (network.node_count, network.tie_count) == SIZES[name]
    assert not network.weighted


@pytest.mark.parametrize("kind", GENERATORS)
def test_generators_build_the_size_that_they_announce(kind):
    network = generate_network(kind)
    nodes, ties = GENERATORS[kind].size(**checked_parameters(kind, {}))
    assert network.node_count == pytest.approx(nodes, rel=0.05)
    assert network.tie_count == pytest.approx(ties, rel=0.15)


@pytest.mark.parametrize("kind", [k for k in GENERATORS if "seed" in GENERATORS[k].parameters])
def test_the_seed_decides_the_network(kind):
    first, again, other = (generate_network(kind, seed=seed).digest for seed in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize("degree", [3, 16, 29])
def test_regular_graphs_are_regular_at_any_density(degree):
    assert generate_network("regular", nodes=30, degree=degree).degrees.tolist() == [degree] * 30


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        ("torus", {}, "No generator is named"),
        ("ring", {"seed": 1}, "no parameter 'seed'"),
        ("ring", {"nodes": 2}, "at least 3"),
        ("ring", {"nodes": 7.5}, "whole number"),
        ("ring", {"nodes": None}, "whole number"),
        ("ring", {"nodes": "nan"}, "whole number"),
        ("barabasi-albert", {"nodes": 5, "links": 5}, "at most 4"),
        ("watts-strogatz", {"degree": 3}, "even number"),
        ("watts-strogatz", {"rewiring": 2}, "from 0 to 1"),
        ("regular", {"nodes": 7, "degree": 3}, "must be even"),
        ("communities", {"nodes": 12, "groups": 7}, "at least 2 nodes"),
        ("communities", {"nodes": 12, "groups": 4}, "too small"),
    ],
)
def test_impossible_requests_say_what_is_wrong(kind, parameters, message):
    with pytest.raises(ParameterError, match=message):
        generate_network(kind, **parameters)


def test_an_unknown_sample_lists_the_known_ones():
    with pytest.raises(ParameterError, match="karate"):
        sample_network("judo")
