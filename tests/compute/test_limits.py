import networkx as nx
import pytest

from largesse import RmspropParameters, as_network, generate_network, solve
from largesse.compute.reading import read, read_network
from largesse.compute.support.errors import LimitError, ParameterError
from largesse.compute.support.limits import limits


def test_the_defaults_are_the_documented_ones():
    found = limits()
    assert (found.max_upload_mb, found.max_unpacked_mb) == (50, 200)
    assert (found.max_nodes, found.max_edges, found.max_exact_nodes) == (2e6, 1e7, 10_000)


@pytest.mark.parametrize(
    ("variable", "attempt"),
    [
        ("LARGESSE_MAX_NODES", lambda size: as_network(nx.path_graph(size))),
        ("LARGESSE_MAX_EDGES", lambda size: as_network(nx.cycle_graph(size))),
        ("LARGESSE_MAX_NODES", lambda size: generate_network("star", nodes=size)),
        ("LARGESSE_MAX_STEPS", lambda size: RmspropParameters(max_steps=size)),
    ],
)
def test_a_limit_admits_its_value_and_names_itself_above_it(monkeypatch, variable, attempt):
    monkeypatch.setenv(variable, "10")
    attempt(10)
    with pytest.raises(LimitError, match=rf"limit of 10 \({variable}\)"):
        attempt(11)


def test_a_generator_is_refused_before_it_builds(monkeypatch):
    monkeypatch.setattr(nx, "complete_graph", lambda _: pytest.fail("It started to build."))
    with pytest.raises(LimitError, match="LARGESSE_MAX_EDGES"):
        generate_network("complete", nodes=100_000)


@pytest.mark.parametrize("text", ["0", "-3", "many", "2.5", "inf", "nan"])
def test_a_senseless_setting_is_refused(monkeypatch, text):
    monkeypatch.setenv("LARGESSE_MAX_NODES", text)
    with pytest.raises(ParameterError, match="LARGESSE_MAX_NODES must be a whole number"):
        limits()


@pytest.mark.parametrize("method", ["exact", "rmsprop", "rule"])
def test_beyond_the_exact_limit_every_method_runs_on_an_estimate(monkeypatch, method):
    graph = nx.barabasi_albert_graph(100, 3, seed=1)
    exact = solve(graph, method=method)
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "99")
    estimate = solve(graph, method=method)
    assert (exact.threshold.estimated, estimate.threshold.estimated) == (False, True)
    assert estimate.optimum is None
    assert estimate.critical_ratio == pytest.approx(exact.critical_ratio, rel=0.01)
    assert "LARGESSE_MAX_EXACT_NODES" in estimate.notes[0]


def test_a_file_on_disk_may_be_larger_than_an_upload(tmp_path, monkeypatch):
    data = b"1 2\n2 3\n3 4\n" + (b"#" * 99_999 + b"\n") * 510
    (file := tmp_path / "large.txt").write_bytes(data)
    assert read_network(file).tie_count == 3
    with pytest.raises(LimitError, match="limit of 50 MB"):
        read(data)
    monkeypatch.setenv("LARGESSE_MAX_UPLOAD_MB", "50")
    with pytest.raises(LimitError, match="limit of 50 MB"):
        read_network(file)


@pytest.mark.parametrize("nodes", [20, 200])
def test_an_estimate_does_not_promise_cooperation_on_a_star(monkeypatch, nodes):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "10")
    assert solve(nx.star_graph(nodes - 1)).verdict != "favored"
