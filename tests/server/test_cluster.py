"""A web server and two workers that share nothing but a Redis."""

import subprocess
import sys
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import partial

import networkx as nx
import pytest

import largesse
from largesse.compute import experiments
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import Workspace
from largesse.server.runs.job import Job
from largesse.server.runs.records import create_run, load_run, update_run
from largesse.server.storage.links import make_link
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks.comparing import measure_cases
from largesse.server.tasks.solving import coefficients_in
from tests.clustering import PASSWORD, freeze, running_redis, running_worker
from tests.serving import ROOT, Server, eventually, is_alive, running_server
from tests.visitor import ENDLESS, Visitor

FAMILY = "barabasi-albert"
SWEEP = {"nodes": 30, "points": 4, "repeats": 3, "seed": 3}


@dataclass
class Cluster:
    server: Server
    workers: list
    add_worker: object

    def alive(self):
        return [worker for worker in self.workers if worker.process.poll() is None]

    def saying(self, words):
        return eventually(lambda: [each for each in self.alive() if each.has_said(words)])[0]

    def runner_of(self, run):
        return self.saying(f"Started run {run['id']}")

    def process_of(self, run):
        return self.runner_of(run).jobs(f"Started run {run['id']}")[0]

    def is_idle(self):
        return not store().names("queue") and not any(each.jobs() for each in self.alive())


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    with ExitStack() as stack:
        url = stack.enter_context(running_redis(tmp_path_factory.mktemp("redis"))).url
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("LARGESSE_REDIS_URL", url)
        workers = []

        def add_worker():
            folder = tmp_path_factory.mktemp("worker")
            workers.append(stack.enter_context(running_worker(folder, url)))

        add_worker()
        add_worker()
        server = stack.enter_context(running_server(tmp_path_factory.mktemp("web")))
        yield Cluster(server, workers, add_worker)


@pytest.fixture
def cluster(machines):
    while len(machines.alive()) < 2:
        machines.add_worker()
    for worker in machines.alive():
        worker.wait_until_ready()
    yield machines
    eventually(machines.is_idle)


@pytest.fixture
def visitor(cluster):
    visitor = Visitor(cluster.server.url)
    visitor.generate(nodes=150, seed=5)
    return visitor


def launch(visitor, task, params):
    """Start a task as the visitor, without going through its page."""
    owner = load_run(visitor.generate(nodes=20)["id"]).owner
    run = create_run(owner, task, params)
    visitor.trigger("launched-run.data", run.id)
    return {"id": run.id, "status": "created"}


def wait_for_attempt(run, number):
    def running():
        record = load_run(run["id"])
        return record.status == "running" and record.attempts == number

    eventually(running)


@pytest.mark.parametrize("method", ["rmsprop", "exact"])
def test_a_worker_gives_the_answer_of_the_library(cluster, visitor, method):
    run = visitor.finish(visitor.start("optimize", method=method))
    assert run["status"] == "done"
    assert cluster.runner_of(run)
    expected = largesse.solve(nx.barabasi_albert_graph(150, 3, seed=5), method=method)
    assert f"is over {expected.critical_ratio:.2f} times" in visitor.answer()


def test_long_jobs_wait_in_line_while_a_short_one_passes_and_cancel_frees_them(cluster, visitor):
    running = [visitor.wait_for(visitor.start("optimize", **ENDLESS), "running") for _ in "ab"]
    assert cluster.runner_of(running[0]) is not cluster.runner_of(running[1])
    waiting = [visitor.start("optimize", **ENDLESS) for _ in "ab"]
    eventually(lambda: [visitor.state(run)["place"] for run in waiting] == [1, 2])
    assert "the most jobs" in visitor.finish(visitor.start("optimize"))["message"]
    other = Visitor(cluster.server.url)
    other.generate(nodes=60)
    assert other.finish(other.start("optimize"))["status"] == "done"
    visitor.cancel(running[0])
    visitor.wait_for(waiting[0], "running")
    for run in (waiting[1], waiting[0], running[1]):
        assert visitor.cancel(run).json()["status"] == "canceled"
    eventually(cluster.is_idle)


def test_two_visitors_with_one_network_cause_one_solve(cluster):
    from largesse.server.storage.redis.connection import connected

    visitors = [Visitor(cluster.server.url) for _ in range(2)]
    for visitor in visitors:
        visitor.generate(nodes=450)
    with connected() as client, client.pubsub() as writes:
        client.config_set("notify-keyspace-events", "K$")
        writes.psubscribe("__keyspace@0__:*:coefficients-*")
        assert writes.get_message(timeout=60)["type"] == "psubscribe"
        runs = [visitor.start("optimize", method="exact") for visitor in visitors]
        for visitor, run in zip(visitors, runs, strict=True):
            assert visitor.finish(run)["status"] == "done"
        # One solve serves death-birth and pairwise updating, and writes each once.
        written = [each["channel"] for each in iter(lambda: writes.get_message(timeout=0.2), None)]
        assert len(written) == len(set(written)) == 2


def test_a_stored_link_opens(visitor):
    network = largesse.as_network(nx.karate_club_graph())
    link = make_link(Workspace(Dataset(network, {"kind": "file", "filename": "club.csv"})), "ann")
    assert link.startswith("s1.")
    run = visitor.finish(launch(visitor, "open", {"link": link}))
    opened = VisitorData(load_run(run["id"]).owner).network(run["selects"]["network"])
    assert opened.digest == network.digest


def test_a_workbook_is_read_in_a_subprocess_of_a_task(cluster, visitor):
    workbook = (ROOT / "tests/reading/formats/files/class.ods").read_bytes()
    upload = visitor.post("/api/uploads", data=workbook).json()["id"]
    params = {"upload": upload, "filename": "class.ods", "options": {}, "can_ask": True}
    run = visitor.finish(launch(visitor, "read", params))
    assert run["status"] == "done", run["message"]
    assert cluster.runner_of(run)


def test_a_silent_solve_keeps_its_heartbeat_and_cancel_kills_it_with_its_children(cluster, visitor):
    from largesse.server.storage.redis.connection import connected, key

    visitor.generate(nodes=1800)
    run = visitor.start("optimize", method="exact")
    eventually(lambda: "coalescence" in visitor.state(run)["stage"])
    solver = freeze(cluster.process_of(run))
    command = [sys.executable, "-c", "input()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=solver.pid) as child:
        with connected() as client:
            lapses = client.pexpiretime(key("heartbeat", run["id"]))
            eventually(lambda: client.pexpiretime(key("heartbeat", run["id"])) > lapses + 1500)
        assert visitor.cancel(run).json()["status"] == "canceled"
        eventually(lambda: not is_alive(solver))
        assert child.wait(60) == -9
    assert visitor.state(run)["status"] == "canceled"


def test_a_killed_job_says_so(cluster, visitor):
    run = visitor.wait_for(visitor.start("optimize", **ENDLESS), "running")
    freeze(cluster.process_of(run)).kill()
    assert "was killed" in visitor.finish(run)["message"]


def test_a_sweep_gives_the_answer_of_the_library_while_every_slot_is_busy(cluster, visitor):
    blockers = [visitor.wait_for(visitor.start("optimize", **ENDLESS), "running") for _ in "ab"]
    run = visitor.finish(launch(visitor, "density", {"family": FAMILY, **SWEEP}))
    assert run["status"] == "done"
    assert not any(each.has_said(f"a part of run {run['id']}") for each in cluster.workers)
    for blocker in blockers:
        visitor.cancel(blocker)
    found = load_run(run["id"]).output().facts
    for name, expected in asdict(experiments.degree_sweep(FAMILY, **SWEEP)).items():
        if isinstance(expected, dict):
            assert found[name] == {key: pytest.approx(each) for key, each in expected.items()}
        else:
            assert found[name] == pytest.approx(expected)


def test_an_ensemble_on_the_workers_gives_the_answer_of_the_library(cluster, visitor):
    visitor.generate(nodes=60)
    run = visitor.finish(visitor.start("missing", **{"missing-draws": 300}))
    cluster.saying(f"a part of run {run['id']}")
    expected = largesse.compare.missing(largesse.generate_network(FAMILY, nodes=60), draws=300)
    found = load_run(run["id"]).output().facts
    assert found["on_whole"] == pytest.approx(expected.facts["on_whole"], rel=1e-12)
    assert found["chosen"] == expected.facts["chosen"]


def test_cancel_kills_the_parts_of_a_sweep(cluster, visitor):
    run = launch(visitor, "density", {"family": FAMILY, **SWEEP, "nodes": 400, "repeats": 100})
    words = f"a part of run {run['id']}"
    part = freeze(cluster.saying(words).jobs(words)[0])
    visitor.cancel(run)
    eventually(lambda: not is_alive(part))


def test_split_work_comes_from_both_workers_and_what_one_loses_is_made_up(cluster):
    from largesse.server.cluster.splitting import split_among_workers
    from largesse.server.storage.redis.connection import connected, key

    # This process is the run, so it works only when asked for a result.
    run = update_run(
        create_run("someone", "density", {"family": FAMILY, **SWEEP}).id, status="running"
    )
    cases = experiments.sweep_cases(FAMILY, **SWEEP)
    with connected() as client:
        others = set(client.keys(key("split", "*")))
        results = Job(run, partial(split_among_workers, run.id, 0)).split(
            measure_cases, [[run.id, [case]] for case in range(len(cases))]
        )
        first = next(results)
        (pile,) = {name.removesuffix(b":done") for name in set(client.keys("*:split:*")) - others}
        eventually(lambda: client.llen(pile + b":done") == len(cases) - 1)
        client.rpop(pile + b":done")
    assert all(each.has_said(f"a part of run {run.id}") for each in cluster.alive())
    found = sorted([(place, *part.facts["measured"]) for place, part in (first, *results)])
    assert found == list(enumerate(map(experiments.measure_case, cases)))


def test_an_estimates_repeats_go_to_the_workers_and_give_the_same_numbers(cluster, monkeypatch):
    from largesse.server.cluster.splitting import split_among_workers
    from largesse.server.storage.redis.connection import connected

    def once_the_workers_are_done(piece, items):
        results = split_among_workers(run.id, 0, piece, items)
        yield next(results)
        with connected() as client:
            eventually(
                lambda: sum(map(client.llen, client.keys("*:split:*:done"))) >= len(items) - 1
            )
        yield from results

    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "500")
    network = largesse.generate_network("barabasi-albert", nodes=600)
    params = {"network": VisitorData("someone").save_dataset(Dataset(network))}
    run = update_run(create_run("someone", "optimize", params).id, status="running")
    found = coefficients_in(Job(run, once_the_workers_are_done), network)
    assert any(each.has_said(f"a part of run {run.id}") for each in cluster.alive())
    assert (found.repeats.gains == largesse.coefficients_of(network).repeats.gains).all()


def test_a_job_moves_on_from_a_killed_worker_and_from_a_stopped_one(cluster, visitor):
    run = visitor.wait_for(visitor.start("optimize", **ENDLESS), "running")
    cluster.runner_of(run).kill()
    wait_for_attempt(run, 2)
    second = cluster.runner_of(run)
    family = second.process.children(recursive=True)
    second.process.terminate()
    assert second.process.wait(60) == 0
    eventually(lambda: not any(map(is_alive, family)))
    eventually(lambda: "Waiting for a worker" in visitor.state(run)["stage"])
    assert (load_run(run["id"]).status, load_run(run["id"]).attempts) == ("queued", 1)
    assert visitor.cancel(run).json()["status"] == "canceled"


def test_nothing_was_written_to_disk_and_no_log_shows_the_password(machines):
    for machine in (machines.server, *machines.workers):
        assert not machine.folder.exists()
        assert PASSWORD not in machine.log.read_text()
        # Celery logs a killed process with a traceback of its own.
        assert f'File "{ROOT / "server"}' not in machine.log.read_text()
