"""Real files under selections, against the values of an independent prototype."""

import pytest

from largesse import custom_allocation, read_network, solve, threshold_of
from tests.real_networks import real_file

FORWARD = {"copying": "forward", "giving": "forward"}


@pytest.mark.parametrize(
    ("file", "size", "dropped", "gifts_forward", "forward", "carried"),
    [
        ("class555_matrix.csv", 17, 5.575406, 5.964056, 1.937353, 4.18),
        ("krackhardt_friendship.csv", 19, 11.485044, 12.935239, 2.690036, -109.3),
        ("example_schoolmat.csv", 26, 5.700994, 6.242040, 2.657209, 5.91),
    ],
)
def test_surveys_with_and_without_directions(file, size, dropped, gifts_forward, forward, carried):
    path = real_file(file)
    directed = read_network(path, **FORWARD)
    assert directed.node_count == size
    assert size + len(directed.left_out) == len({*read_network(path).labels, *directed.left_out})
    same_nodes = {"node": list(directed.labels)}
    plain = solve(path, nodes_where=same_nodes)
    found = plain, solve(path, nodes_where=same_nodes, giving="forward"), solve(directed)
    expected = dropped, gifts_forward, forward
    assert [each.critical_ratio for each in found] == pytest.approx(expected, abs=1e-6)
    copying = read_network(path, copying="forward")
    scored = threshold_of(copying, custom_allocation(copying, plain.donations))
    assert scored.critical_ratio == pytest.approx(carried, rel=1.2e-3)


EVERY_RELATION = ["Feeling", "Conflict", "Advice", "Required"]


@pytest.mark.parametrize(
    ("file", "selection", "size", "ratio"),
    [
        ("mill_edges.csv", {}, 70, 6.651709),
        ("mill_edges.csv", {"where": "relation=Personal"}, 68, 2.554678),
        ("mill_edges.csv", {"where": "relation=Course"}, 70, 3.369792),
        ("mill_edges.csv", {"where": "5=Reform"}, 66, 3.396152),
        ("mill_edges.csv", {"where": "weight>=2"}, 69, 4.602934),
        (
            "mill_edges.csv",
            {"copy_where": "relation=Course", "give_where": "relation=Personal"},
            70,
            3.810257,
        ),
        ("mill_edges.csv", {"giving": "forward"}, 70, 6.990173),
        ("mill_edges.csv", FORWARD, 63, 2.739713),
        ("mill_edges.csv", FORWARD | {"reverse_weight": 0.1}, 70, 3.095141),
        ("neo_edges.csv", {"where": {"relation": EVERY_RELATION}}, 107, 5.984377),
        ("neo_edges.csv", {"where": "relation=Advice"}, 102, 3.489637),
        (
            "neo_edges.csv",
            {"where": "relation=Advice", "copying": "forward", "giving": "backward"},
            61,
            2.712163,
        ),
        ("email-Eu-core.txt", FORWARD, 803, 4.196215),
        ("karate.gml", {"rates": "inverse-degree"}, 34, 1.094275),
        ("karate.gml", {"rates": "degree"}, 34, 3.739365),
        ("dolphins.net", {"rates": "inverse-degree"}, 62, 2.216277),
        ("tij_InVS.dat", {"rates": "degree"}, 92, 16.282693),
    ],
)
def test_the_optimum_of_a_selection(file, selection, size, ratio):
    found = solve(real_file(file), **selection)
    assert found.allocation.network.node_count == size
    assert found.critical_ratio == pytest.approx(ratio, abs=1e-6)
    assert found.optimum.certified


@pytest.mark.parametrize(
    ("rates", "ratio", "simulated"),
    [("equal", 7.111914, 7.14), ("inverse-degree", 5.667681, 5.65), ("degree", 9.406172, 9.41)],
)
def test_update_rates_give_the_published_crossings(rates, ratio, simulated):
    """Meng, Cornelius, Liu and Li, Nature Communications (2024), simulated this network."""
    found = threshold_of(real_file("sf_n100_k6_idx0.mat"), "averaged", rates=rates)
    assert found.critical_ratio == pytest.approx(ratio, abs=1e-6)
    assert found.critical_ratio == pytest.approx(simulated, rel=0.005)
