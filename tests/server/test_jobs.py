"""Background jobs on a real server."""

import networkx as nx
import pytest

import largesse
from largesse.server.storage.folder_store import FolderStore
from largesse.server.storage.packing import ArrayArchive
from tests.serving import eventually, running_server
from tests.visitor import ENDLESS, Visitor


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("jobs"), max_upload_mb=1) as started:
        yield started


@pytest.fixture
def visitor(server):
    visitor = Visitor(server.url)
    visitor.generate(nodes=150, seed=5)
    return visitor


@pytest.mark.parametrize("method", ["rmsprop", "exact", "rule"])
def test_a_job_gives_the_answer_of_the_library(visitor, method):
    assert visitor.finish(visitor.start("optimize", method=method))["status"] == "done"
    expected = largesse.solve(nx.barabasi_albert_graph(150, 3, seed=5), method=method)
    assert f"is over {expected.critical_ratio:.2f} times" in visitor.answer()


def test_cancel_ends_the_process(server, visitor):
    run = visitor.wait_for(visitor.start("optimize", **ENDLESS), "running")
    assert server.jobs()
    assert visitor.cancel(run).json()["status"] == "canceled"
    eventually(lambda: not server.jobs())
    assert visitor.state(run)["status"] == "canceled"


def test_a_killed_job_says_so_and_the_next_one_runs(server, visitor):
    eventually(lambda: not server.jobs())
    run = visitor.wait_for(visitor.start("optimize", **ENDLESS), "running")
    server.jobs()[0].kill()
    assert "was killed" in visitor.finish(run)["message"]
    assert visitor.finish(visitor.start("optimize"))["status"] == "done"


def test_a_visitor_cannot_reach_the_work_of_another(server, visitor):
    run = visitor.finish(visitor.start("optimize"))
    other = Visitor(server.url)
    assert other.get(f"/api/runs/{run['id']}").status_code == 404
    assert other.cancel(run).status_code == 404
    other.values["current.data"] = visitor.values["current.data"]
    assert "no longer stored" in other.start("optimize")["message"]


def test_a_second_job_reuses_the_solved_network(server):
    first, second = Visitor(server.url), Visitor(server.url)
    kept = FolderStore(server.folder)
    before = set(kept.names("cache"))
    first.generate(nodes=450)
    first.finish(first.start("optimize", method="exact"))
    solved, shared = sorted(x for x in set(kept.names("cache")) - before if "coefficients" in x)
    assert shared == f"{solved}-pairwise"
    # A second solve would write over this mark.
    marked = ArrayArchive({"mark": 1}, ArrayArchive.unpack(kept.get("cache", solved)).arrays).pack()
    kept.put("cache", solved, marked)
    second.generate(nodes=450)
    second.finish(second.start("optimize", method="exact"))
    assert second.answer() == first.answer()
    assert kept.get("cache", solved) == marked


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rmsprop-decay": 1.5}, "decay must be below 1"),
        ({"rmsprop-learning_rate": ""}, "Learning rate is empty"),
        ({"rmsprop-growth": [1]}, "Growth must be a number"),
        ({"rmsprop-max_steps": 10**9}, "Ask for fewer steps"),
    ],
)
def test_bad_settings_are_refused_by_name(visitor, settings, cause):
    assert cause in visitor.start("optimize", **settings)["message"]


def test_an_oversized_upload_names_the_limit(visitor):
    response = visitor.post("/api/uploads", data=b"1 2\n" * 260_000)
    assert response.status_code == 413
    assert "above the limit of 1 MB" in response.json()["message"]


def test_the_health_check_answers(visitor):
    assert visitor.get("/healthz").status_code == 200
