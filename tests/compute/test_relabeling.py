import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from largesse import solve

GRAPH = nx.barabasi_albert_graph(16, 2, seed=4)


@pytest.mark.parametrize("recipients", ["single", "multiple"])
@given(names=st.permutations(range(16)))
def test_new_names_change_no_threshold(recipients, names):
    before = solve(GRAPH, recipients)
    after = solve(nx.relabel_nodes(GRAPH, dict(enumerate(names))), recipients)
    assert after.critical_ratio == pytest.approx(before.critical_ratio, rel=1e-8)
    # The other allocations choose among equals by label.
    for name in ("everyone", "averaged", "split"):
        assert after.baselines[name].efficiency == pytest.approx(before.baselines[name].efficiency)


@pytest.mark.parametrize("method", ["exact", "rmsprop", "rule"])
@settings(max_examples=8)
@given(rows=st.permutations(list(GRAPH.edges)), flipped=st.booleans())
def test_the_order_of_rows_changes_nothing_at_all(method, rows, flipped):
    before = solve(GRAPH, method=method)
    after = solve(nx.Graph([row[::-1] if flipped else row for row in rows]), method=method)
    assert after.donations == before.donations
    assert after.baselines == before.baselines
