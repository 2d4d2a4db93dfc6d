import networkx as nx
import numpy as np
import pytest

from largesse import Constraints, as_network, generate_network, read_network, solve
from largesse.compute.experiments.tradeoffs import best_by_cap, best_by_total, second_best
from largesse.compute.solving.coefficients import coefficients_of
from tests.compute.exhaustive import GRAPHS, exhaustive
from tests.real_networks import real_file


@pytest.fixture(params=GRAPHS)
def shape(request):
    return request.param


@pytest.fixture(params=[False, True], ids=["plain", "weighted"])
def everything(request, shape):
    return exhaustive(shape, request.param)


def finished(curve, network, *arguments):
    *_, (fraction, places, values) = curve(network, coefficients_of(network), *arguments)
    assert fraction == 1
    return dict(zip(places, values, strict=True))


def test_every_total_agrees_with_exhaustive_search(everything):
    totals = range(everything.network.node_count, len(everything.pairs) + 1)
    best = {total: everything.best("multiple", total=total) for total in totals}
    assert finished(best_by_total, everything.network) == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("recipients", ["single", "multiple"])
def test_every_cap_agrees_with_exhaustive_search(everything, recipients):
    curve = finished(best_by_cap, everything.network, recipients)
    caps = range(1, len(curve) + 1)
    best = {cap: everything.best(recipients, max_received=cap) for cap in caps}
    assert curve == pytest.approx(best, abs=1e-8)
    assert curve[len(curve)] == pytest.approx(everything.best(recipients), abs=1e-8)


def test_a_second_choice_is_the_optimum_without_the_first(everything):
    network = everything.network
    found = second_best(network, coefficients_of(network))
    assert found.optimum == pytest.approx(everything.best("single"), abs=1e-8)
    for donor, (first, second) in enumerate(zip(found.best, found.second, strict=True)):
        best = everything.best("single", banned=[everything.pairs[first]])
        if best is None:
            assert second == -1
            assert np.isnan(found.efficiency[donor])
            continue
        assert second != first
        assert network.gifts.sources[first] == network.gifts.sources[second] == donor
        switched = everything.best("single", pinned=[everything.pairs[second]])
        assert [found.efficiency[donor], switched] == pytest.approx([best, best], abs=1e-8)


def test_the_office_curves():
    office = read_network(real_file("tij_InVS.dat"))
    totals, caps = finished(best_by_total, office), finished(best_by_cap, office, "single")
    assert (list(totals), list(caps)) == (list(range(92, 1511)), list(range(1, 31)))
    ratios = [1 / value for value in (totals[184], totals[276], caps[1], caps[2], caps[3])]
    expected = [6.97923942, 7.59880261, 15.58188514, 13.83144911, 13.15311675]
    assert ratios == pytest.approx(expected, abs=1e-8)


def test_thinned_totals_keep_both_ends_and_the_optimum():
    network = generate_network("barabasi-albert", nodes=150, links=15)
    curve, best = finished(best_by_total, network, 20), solve(network, "multiple")
    assert len(curve) <= 21
    assert (min(curve), max(curve)) == (150, len(network.gifts))
    assert curve[len(best.donations)] == pytest.approx(best.threshold.efficiency)
    for total, value in curve.items():
        alone = solve(network, "multiple", constraints=Constraints(total=total))
        assert value == pytest.approx(alone.threshold.efficiency)


def test_thinned_caps_start_at_one_and_end_where_the_cap_stops_binding():
    curve = finished(best_by_cap, as_network(nx.star_graph(200)), "single")
    assert len(curve) == 40
    assert list(curve)[:5] == [1, 2, 3, 4, 5]
    assert {cap: value for cap, value in curve.items() if value is not None} == {200: 0.0}


def test_each_report_is_a_copy_that_extends_the_one_before():
    network = as_network(nx.karate_club_graph())
    coefficients = coefficients_of(network)
    for curve in best_by_total(network, coefficients), best_by_cap(network, coefficients, "single"):
        *earlier, (_, all_places, all_values) = curve
        assert earlier
        for fraction, places, values in earlier:
            done = round(fraction * len(all_places))
            assert (places, values) == (all_places[:done], all_values[:done])
