"""A cluster's parts with Redis down, full or misnamed, and with workers missing."""

import subprocess
import sys
import threading
import traceback

import pytest

import cli
from server.errors import StoreError
from server.jobs.admission import admit
from server.runs.records import create_run, load_run, update_run
from server.storage.store import store
from tests.clustering import PASSWORD, running_redis, running_worker
from tests.serving import ROOT, eventually, stop


@pytest.fixture
def redis(tmp_path, monkeypatch):
    with running_redis(tmp_path) as started:
        monkeypatch.setenv("LARGESSE_REDIS_URL", started.url)
        yield started


@pytest.fixture
def run(redis):
    return queued_sweep()


def queued_sweep(nodes=20, repeats=1):
    params = {"family": "barabasi-albert", "points": 2, "seed": 0}
    params |= {"nodes": nodes, "repeats": repeats}
    created = create_run("someone", "density", params)
    assert admit(created)
    return created


def refusal_of_worker(capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(["worker"])
    return capsys.readouterr().err


def test_a_worker_needs_the_url(capsys):
    assert "needs LARGESSE_REDIS_URL" in refusal_of_worker(capsys)


def test_a_worker_needs_the_extra(redis, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "celery", None)
    assert "the extra `cluster`" in refusal_of_worker(capsys)


@pytest.mark.parametrize(("old", "new"), [("redis:", "http:"), ("/0", "/zero"), ("@", "x@")])
def test_a_wrong_url_is_refused_without_its_password(redis, monkeypatch, capsys, old, new):
    monkeypatch.setenv("LARGESSE_REDIS_URL", redis.url.replace(old, new))
    refusal = refusal_of_worker(capsys)
    assert "LARGESSE_REDIS_URL" in refusal
    assert PASSWORD not in refusal


def test_a_single_machine_loads_neither_celery_nor_redis():
    script = "import sys, app; app.create_app(); print({'celery', 'redis'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr


def test_a_stopped_redis_gives_a_plain_error(redis):
    store().put("runs", "a", b"1")
    stop(redis.process)
    with pytest.raises(StoreError, match="cannot reach") as caught:
        store().get("runs", "a")
    assert PASSWORD not in "".join(traceback.format_exception(caught.value))


def test_a_full_redis_refuses_writes_but_still_reads_locks_and_deletes(redis):
    from server.storage.redis_connection import connected

    store().put("links", "a", b"saved")
    with connected() as client:
        client.config_set("maxmemory", 1)
    with pytest.raises(StoreError, match="is full"):
        store().put("links", "a", b"more")
    with store().lock("any"):
        assert store().get("links", "a") == b"saved"
        store().delete("links", "a")
    assert store().names("links") == []


def test_a_lock_outlasts_its_lease_while_its_holder_lives(redis, monkeypatch):
    from server.storage import redis_locks as leases

    monkeypatch.setattr(leases, "LEASE_SECONDS", 2)
    monkeypatch.setattr(leases, "RENEWAL_SECONDS", 0.1)
    taken = threading.Event()

    def take():
        with store().lock("solve"):
            taken.set()

    with store().lock("solve"):
        rival = threading.Thread(target=take, daemon=True)
        rival.start()
        assert not taken.wait(2.5)
    rival.join(60)
    assert taken.is_set()


def test_a_run_gives_up_when_no_worker_comes(run):
    from server.cluster.monitor import Monitor

    for _ in range(2):
        Monitor(patience=0).turn()
    assert "No worker is running" in load_run(run.id).message
    assert store().names("queue") == []


def test_a_run_that_loses_two_workers_is_reported(run):
    from server.cluster.monitor import Monitor

    for attempts, status in ((1, "queued"), (2, "failed")):
        update_run(run.id, status="running", attempts=attempts)
        Monitor().turn()
        assert load_run(run.id).status == status
    assert "interrupted twice" in load_run(run.id).message
    assert store().names("queue") == []


def test_a_busy_worker_takes_jobs_again_after_redis_restarts(redis, tmp_path):
    from server.cluster.monitor import Monitor

    def reaches(run, status):
        Monitor().turn()
        return load_run(run.id).status == status

    with running_worker(tmp_path / "worker", redis.url, max_running_jobs=1) as worker:
        worker.wait_until_ready()
        long = queued_sweep(nodes=500, repeats=100)
        eventually(lambda: reaches(long, "running"))
        stop(redis.process)
        eventually(lambda: worker.has_said("Couldn't ack") or worker.has_said("Cannot connect"))
        with running_redis(tmp_path, redis.port):
            short = queued_sweep()
            assert eventually(lambda: reaches(short, "done"))


def test_a_sweep_finishes_with_no_helper(redis):
    from compute import experiments
    from server.cluster.spreading import measured_together

    cases = experiments.sweep_cases("barabasi-albert", nodes=20, points=2, repeats=2)
    assert list(measured_together("run", cases)) == list(map(experiments.measure_case, cases))
