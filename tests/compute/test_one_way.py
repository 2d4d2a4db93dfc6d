"""The solvers for one-way copying, on networks too large for the full chain."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

import largesse
from largesse import UPDATE_RULES, as_network, coalescence_times, solve
from largesse.compute.coalescence import exact_coefficients, one_way


def ring(size, forward, back):
    steps = np.roll(np.eye(size), 1, axis=1)
    return as_network(forward * steps + back * steps.T, True, copying="forward")


def random_digraph(size, chance, seed):
    weights = np.random.default_rng(seed).lognormal(size=(size, size))
    weights *= nx.to_numpy_array(nx.gnp_random_graph(size, chance, seed, directed=True))
    return as_network(weights, True, copying="forward")


@pytest.mark.parametrize("method", ["auto", "spectral"])
@pytest.mark.parametrize(("size", "forward", "back"), [(100, 1, 0), (300, 9, 1), (61, 1, 3)])
def test_times_on_a_ring_have_their_closed_form(size, forward, back, method):
    distance = np.arange(size)
    times = coalescence_times(ring(size, forward, back), method=method)
    assert times[0] == pytest.approx(distance * (size - distance) / 2, rel=1e-8)


def model_values(network):
    """Z = −Aη, written out densely from the rule's definition."""
    weights, rule = network.adjacency.toarray(), network.update_rule.name
    size = len(weights)
    if rule == "imitation":
        weights = weights + np.diag(weights.sum(axis=1) / (weights > 0).sum(axis=1))
    chances = weights / weights.sum(axis=1, keepdims=True)
    steps = {"pairwise": chances / 2, "birth-death": weights / weights.sum(axis=0)}
    steps = network.update_rates[:, None] * steps.get(rule, chances)
    generator = steps - np.diag(steps.sum(axis=1))
    shares = np.linalg.lstsq(np.vstack([generator.T, np.ones(size)]), np.eye(size + 1)[-1])[0]
    apart = np.flatnonzero(1 - np.eye(size))
    pairs = sparse.csr_array(sparse.kronsum(generator, generator))[apart][:, apart]
    times = np.zeros(size**2)
    times[apart] = spsolve(pairs.tocsc(), -np.ones(len(apart)))
    flows = shares[:, None] * steps
    effect = {
        "pairwise": (np.diag(flows.sum(axis=0) + flows.sum(axis=1)) - flows - flows.T) / 2,
        "birth-death": -generator.T * shares,
    }.get(rule, np.diag(flows.sum(axis=0)) - chances.T @ flows)
    return -effect @ times.reshape(size, size)


@pytest.mark.parametrize("update", UPDATE_RULES)
@pytest.mark.parametrize(("size", "chance"), [(70, 0.025), (20, 0.4)])
def test_both_solvers_match_a_direct_solve(size, chance, update):
    network = random_digraph(size, chance, 1).under(update)
    network = network.with_rates(np.random.default_rng(0).uniform(1, 9, network.node_count))
    values, gifts = model_values(network), network.gifts
    for method in ("pair", "spectral"):
        found = exact_coefficients(network, method=method)
        assert found.cost == pytest.approx(values.diagonal(), abs=1e-8)
        assert found.gain == pytest.approx(values[gifts.targets, gifts.sources], abs=1e-8)


def test_the_schur_form_takes_over_from_a_wrong_answer(monkeypatch):
    network = random_digraph(130, 0.04, 2)
    expected = coalescence_times(network, method="pair")
    monkeypatch.setattr(one_way, "bicgstab", lambda operator, target, **_: (target, 0))
    with pytest.raises(largesse.SolverError, match="pair method stalled"):
        coalescence_times(network, method="pair")
    assert coalescence_times(network) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("method", ["exact", "rmsprop", "rule"])
def test_where_no_one_has_a_choice_payoffs_have_no_effect(method):
    found = solve(ring(8, 1, 0), "multiple", method)
    assert (found.verdict, found.threshold.cost) == ("never", 0)


def test_beyond_its_limit_one_way_copying_is_refused_with_a_way_out(monkeypatch):
    network = ring(30, 2, 1)
    with pytest.raises(largesse.LimitError, match=r'no estimate\. Set copying to "either"'):
        solve(network, estimate=True)
    monkeypatch.setenv("LARGESSE_MAX_ONE_WAY_NODES", "29")
    for call in (solve, coalescence_times, lambda x: largesse.simulate(x, "hub", 2)):
        with pytest.raises(largesse.LimitError, match=r'up to 29 nodes .* has 30\. .* "either"'):
            call(network)
    monkeypatch.setenv("LARGESSE_MAX_ONE_WAY_NODES", "30")
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "10")
    with pytest.raises(largesse.LimitError, match=r'exact limit .* "either"'):
        solve(network)


def test_a_donor_whose_followers_have_no_one_else_gives_for_free():
    weights = np.array([[0, 1, 0, 0], [0, 0, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0]])
    network = as_network(weights, copying="forward").with_gifts([(0, 2), (0, 3)])
    found = solve(network, "multiple")
    assert (found.threshold.cost, found.optimum.certified) == (pytest.approx(0, abs=1e-12), True)
    assert largesse.robust_allocation(ring(5, 1, 0)).thresholds["death-birth"].verdict == "never"
