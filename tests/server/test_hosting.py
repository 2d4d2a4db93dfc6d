"""A shared server under tight limits."""

import json
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from largesse.compute.inputs.catalog import generate_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.links import encode_link
from largesse.compute.sharing.workspace import Workspace
from tests.serving import PRODUCTION, eventually, is_alive, running_server
from tests.visitor import ENDLESS, Visitor

LIMITS = {
    "max_running_jobs": 2,
    "max_jobs_per_visitor": 2,
    "max_queued_jobs": 4,
    "max_nodes": 3000,
    "max_edges": 2_000_000,
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("hosting"), **LIMITS) as started:
        yield started


def with_network(server):
    visitor = Visitor(server.url)
    visitor.generate(nodes=300)
    return visitor


def test_the_queue_shows_places_lets_short_jobs_pass_and_refuses_when_full(server):
    ann, bob, cy = (with_network(server) for _ in range(3))
    first = ann.wait_for(ann.start("optimize", **ENDLESS), "running")
    second = ann.start("optimize", **ENDLESS)
    assert "the most jobs" in ann.finish(ann.start("optimize"))["message"]
    assert cy.finish(cy.start("optimize", method="exact"))["status"] == "done"

    eventually(lambda: len(list((server.folder / "queue").iterdir())) == 2)
    waiting = [bob.start("optimize", **ENDLESS) for _ in range(2)]
    eventually(lambda: [bob.state(run)["place"] for run in waiting] == [1, 3])
    assert "queue is full" in cy.finish(cy.start("optimize"))["message"]

    ann.cancel(first)
    bob.wait_for(waiting[0], "running")
    assert ann.state(second)["status"] == "queued"
    ann.cancel(second)
    for run in waiting:
        bob.cancel(run)
    eventually(lambda: not server.jobs() and not list((server.folder / "queue").iterdir()))


def test_a_job_is_started_again_when_the_dispatcher_is_killed(server):
    visitor = with_network(server)
    run = visitor.wait_for(visitor.start("optimize", **ENDLESS), "running")
    record = server.folder / "held" / f"{run['id']}.json"
    server.dispatcher().kill()
    # The status alone would not tell: it says "running" until the next dispatcher looks.
    eventually(lambda: json.loads(record.read_text())["attempts"] == 2)
    server.dispatcher().kill()
    assert "interrupted twice" in visitor.finish(run)["message"]


@pytest.mark.parametrize(
    ("slot", "settings", "limit"),
    [
        ("generate", {"generator-nodes": 10**9}, "MAX_NODES"),
        ("generate", {"generator": "complete", "generator-nodes": 3000}, "MAX_EDGES"),
        ("fixation", {"fixation-runs": 10**9}, "MAX_JOB_RUNS"),
        ("density", {"density-repeats": 10**6}, "MAX_SWEEP_NETWORKS"),
        ("families", {"families-nodes": 10**6}, "MAX_SWEEP_NODES"),
    ],
)
def test_limits_hold_whatever_the_browser_sends(server, slot, settings, limit):
    message = with_network(server).start(slot, **settings)["message"]
    assert ("above the limit" in message, "LARGESSE" in message) == (True, False)
    assert f"LARGESSE_{limit}" in server.log.read_text()


def link_to(nodes, runs):
    origin = {"kind": "generator", "name": "ring", "values": {"nodes": nodes}}
    return encode_link(
        Workspace(Dataset(generate_network("ring", nodes=nodes), origin), None, {}, runs)
    )


def test_limits_hold_for_what_a_link_asks(server):
    visitor = Visitor(server.url)
    opened = visitor.trigger("restored.data", {"link": link_to(4000, {})})
    assert "above the limit of 3,000" in opened["notice.data"]["text"]

    nonsense = {"optimize": {"task": "optimize", "params": {"network": None, "method": 5}}}
    run = visitor.trigger("restored.data", {"link": link_to(9, nonsense)})["runs.data"]["optimize"]
    visitor.trigger("launched-run.data", run["id"])
    assert visitor.state(run)["status"] == "failed"


def test_responses_are_compressed_and_protected_and_errors_are_plain(server):
    visitor = Visitor(server.url)
    page = visitor.get("/")
    assert page.headers["Content-Encoding"] == "gzip"
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "HttpOnly" in page.headers["Set-Cookie"]
    bundle = visitor.get("/_dash-component-suites/dash/dcc/async-graph.js")
    assert (bundle.headers["Content-Encoding"], "plotly" in bundle.text) == ("gzip", True)
    again = visitor.get(bundle.request.path_url, headers={"If-None-Match": bundle.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")
    plain = visitor.get(bundle.request.path_url, headers={"Accept-Encoding": "identity"})
    assert ("Content-Encoding" in plain.headers, plain.text) == (False, bundle.text)
    assert "Traceback" not in visitor.post("/_dash-update-component", json={"output": "x"}).text
    assert (
        visitor.post("/api/uploads", data=b"1 2", headers={"X-Largesse": None}).status_code == 403
    )


def test_a_restart_keeps_links_and_the_key_and_the_time_limit_holds(tmp_path):
    with running_server(tmp_path) as server:
        sender = Visitor(server.url)
        upload = sender.post("/api/uploads", data=b"a,b\nb,c\nc,d\nd,e\n").json()
        sender.finish(
            sender.start("read", ("network-file-received.data", upload | {"name": "x.csv"}))
        )
        link = sender.trigger("copy-link.n_clicks", 1)["made-link.data"]["fragment"]
        key = (server.folder / "system" / "secret-key").read_bytes()
    with running_server(tmp_path, max_job_seconds=1) as server:
        reader = Visitor(server.url)
        reader.trigger("restored.data", {"link": link})
        assert reader.answer().startswith("Everyone gives to all")
        assert (server.folder / "system" / "secret-key").read_bytes() == key
        reader.generate(nodes=300)
        overdue = reader.finish(reader.start("optimize", **ENDLESS))
        assert "Try a smaller job" in overdue["message"]
        assert "LARGESSE_MAX_JOB_SECONDS" in server.log.read_text()


def test_a_foreign_run_and_repeated_signals_leave_no_traceback(tmp_path):
    with running_server(tmp_path) as server:
        ann, bob = with_network(server), Visitor(server.url)
        run = ann.wait_for(ann.start("optimize", **ENDLESS), "running")
        for identifier in (run["id"], "0" * 32, "../x", None):
            assert "notice.data" not in bob.trigger("launched-run.data", identifier)
        family = server.process.children(recursive=True)
        while server.process.poll() is None:
            server.process.terminate()
            time.sleep(0.005)
    assert "Traceback" not in server.log.read_text()
    assert not any(map(is_alive, family))


def test_gunicorn_fits_its_connections_to_the_limit_on_open_files(tmp_path):
    command = ("sh", "-c", 'ulimit -n 400 && exec "$@"', "sh", *PRODUCTION)
    with running_server(tmp_path, command, port=0, web_workers=1) as server, ExitStack() as stack:
        Visitor(server.url)
        place = "127.0.0.1", urlsplit(server.url).port
        lines = [stack.enter_context(socket.create_connection(place, 60)) for _ in range(600)]
        for line in lines:
            line.sendall(b"GET /readyz HTTP/1.1\r\nHost: x\r\n\r\n")
        answers = []
        for line in lines:
            answers.append(line.recv(12))
            line.close()
        assert set(answers) == {b"HTTP/1.1 200"}
    assert "Too many open files" not in server.log.read_text()
