import json
from dataclasses import asdict
from itertools import product

import networkx as nx
import numpy as np
import pytest

from largesse import Constraints, as_network, generate_network, read_network, solve
from largesse.compute.optimization.optimum import certificate_slack, find_optimum
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.solving.coefficients import coefficients_of
from largesse.compute.support.errors import InfeasibleError, NetworkError, ParameterError
from tests.compute.exhaustive import GRAPHS, exhaustive
from tests.real_networks import real_file


def demands_on(everything, recipients, draws):
    """Each of the 32 combinations of constraints, with values drawn anew."""
    size, pairs = everything.network.node_count, everything.pairs

    def some_pairs():
        return [pairs[edge] for edge in draws.choice(len(pairs), draws.integers(1, 3))]

    for used in product([False, True], repeat=5):
        total = size if recipients == "single" else draws.integers(size - 1, len(pairs) - 1)
        values = {
            "pinned": some_pairs(),
            "banned": some_pairs(),
            "most_per_donor": draws.integers(1, 4),
            "total": total,
            "max_received": draws.integers(1, 5),
        }
        yield {name: values[name] for name, use in zip(values, used, strict=True) if use}


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", GRAPHS)
@pytest.mark.parametrize("recipients", ["single", "multiple"])
def test_every_combination_agrees_with_exhaustive_search(recipients, shape, weighted):
    everything, draws = exhaustive(shape, weighted), np.random.default_rng(len(shape) + weighted)
    network, outcomes = everything.network, set()
    for demands in (each for _ in range(3) for each in demands_on(everything, recipients, draws)):
        request = network, coefficients_of(network), recipients, Constraints(**demands)
        best = everything.best(recipients, **demands)
        outcomes.add(best is None)
        if best is None:
            with pytest.raises(InfeasibleError):
                find_optimum(*request)
            continue
        optimum = find_optimum(*request)
        row = everything.row_of(optimum.allocation.donations)
        assert everything.meeting(recipients, **demands)[row], demands
        assert everything.efficiency[row] == pytest.approx(best, abs=1e-8), demands
        assert optimum.certified, demands
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("recipients", "demand", "ratio"),
    [
        ("multiple", {"total": 184}, 6.97923942),
        ("multiple", {"total": 276}, 7.59880261),
        ("single", {"max_received": 1}, 15.58188514),
        ("single", {"max_received": 2}, 13.83144911),
        ("single", {"max_received": 3}, 13.15311675),
    ],
)
def test_the_office_figures(recipients, demand, ratio):
    office = read_network(real_file("tij_InVS.dat"))
    solution = solve(office, recipients, constraints=Constraints(**demand))
    assert solution.critical_ratio == pytest.approx(ratio, abs=1e-8)
    assert solution.optimum.certified


def test_a_cap_gives_the_same_optimum_however_small_the_coefficients():
    network, cap = generate_network("barabasi-albert", nodes=60), Constraints(max_received=2)
    usual = coefficients_of(network)
    tiny = Coefficients(usual.cost * 1e-12, usual.gain * 1e-12)
    found = [find_optimum(network, each, "multiple", cap).threshold for each in (usual, tiny)]
    assert found[1].efficiency == pytest.approx(found[0].efficiency, rel=1e-10)


def test_the_certificate_holds_only_under_the_constraints_it_was_made_for():
    network, cap = as_network(nx.karate_club_graph()), Constraints(max_received=3)
    capped = solve(network, constraints=cap).allocation, coefficients_of(network), "single"
    assert certificate_slack(*capped, cap) == pytest.approx(0, abs=1e-12)
    assert certificate_slack(*capped, Constraints(max_received=4)) > 1e-4


@pytest.mark.parametrize(
    ("demands", "reason"),
    [
        ({"pinned": [("a", "h")], "banned": [("a", "h")]}, "'a' to 'h' is both pinned and banned"),
        ({"banned": [("a", "h"), ("b", "h")]}, "every donation from 'a' and 'b' is banned"),
        (
            {"pinned": [("h", "a"), ("h", "b")], "most_per_donor": 1},
            "'h' is pinned to give to 'a' and 'b', but each donor may have only 1 recipient",
        ),
        (
            {"pinned": [("a", "h"), ("c", "h")], "max_received": 1},
            "'a' and 'c' are pinned to give to 'h', above the cap of 1",
        ),
        ({"max_received": 1}, "2 donors ('a' and 'b') can give only to 'h', with room for 1"),
        ({"max_received": 2, "banned": [("c", "d")]}, "with the bans: 3 donors ('a', 'b' and 'c')"),
        ({"max_received": 2, "pinned": [("c", "h")]}, "1 donation after the pinned donations"),
        ({"total": 4}, "everyone must give, and that takes 5 donations"),
        ({"total": 5, "pinned": [("h", "a"), ("h", "b")]}, "pinned donations that takes 6"),
        ({"total": 9}, "with 4 ties, at most 8 donations fit"),
        ({"total": 8, "most_per_donor": 2}, "at most 2 recipients each, at most 7 donations fit"),
        ({"total": 8, "max_received": 2}, "a cap of 2 received, at most 7 donations fit"),
    ],
)
def test_impossible_constraints_are_explained(demands, reason):
    with pytest.raises(InfeasibleError) as refusal:
        solve(nx.Graph(["ah", "bh", "ch", "cd"]), "multiple", constraints=Constraints(**demands))
    assert reason in str(refusal.value)


def test_a_long_list_of_rivals_is_cut_short():
    with pytest.raises(InfeasibleError, match=r"51 donors \(.{,50} and 45 others\)"):
        solve(nx.star_graph(200), constraints=Constraints(max_received=50))


def test_equal_demands_are_equal_whatever_their_order_and_types():
    constraints = Constraints(pinned=[[2, 1], ["0", 1], (2, "1")], total=7.0)
    same = Constraints(pinned=(("0", "1"), ("2", "1")), total=7)
    assert {constraints, Constraints(**json.loads(json.dumps(asdict(constraints))))} == {same}
    assert constraints
    assert not Constraints(pinned=[], banned=[])


@pytest.mark.parametrize("name", ["most_per_donor", "total", "max_received"])
@pytest.mark.parametrize("value", [0, -1, 1.5, True, "many", float("nan"), 10**30])
def test_numbers_must_be_whole_and_positive(name, value):
    with pytest.raises(ParameterError, match="must be a whole number"):
        Constraints(**{name: value})


@pytest.mark.parametrize("pairs", ["ab", ["ab"], [(1, 2, 3)], (1, 2), 5])
def test_donations_must_be_pairs(pairs):
    with pytest.raises(ParameterError, match="must be a pair"):
        Constraints(banned=pairs)


def test_requests_that_constraints_do_not_fit_are_refused(monkeypatch):
    ring, cap = nx.cycle_graph(6), Constraints(max_received=1)
    with pytest.raises(NetworkError, match="not neighbors"):
        solve(ring, constraints=Constraints(pinned=[(0, 3)]))
    with pytest.raises(ParameterError, match="exactly 6 donations"):
        solve(ring, constraints=Constraints(total=7))
    for method in ("rule", "rmsprop"):
        with pytest.raises(ParameterError, match="need the exact method"):
            solve(ring, method=method, constraints=cap)
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "5")
    assert solve(ring, constraints=cap).threshold.estimated
