"""A cluster's parts with Redis down, full or misnamed, and with workers missing."""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
import traceback
from itertools import islice

import pytest
from flask import Flask

from largesse import commands
from largesse.server.errors import StoreError
from largesse.server.http.routes import routes
from largesse.server.jobs.admission import admit
from largesse.server.runs.job import Job, piece
from largesse.server.runs.records import create_run, end_run, load_run, update_run
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.store import store
from tests.clustering import PASSWORD, freeze, running_redis, running_worker
from tests.serving import ROOT, eventually, is_alive, stop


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
    assert admit(created), load_run(created.id).message
    return created


def reaches(run, *statuses):
    from largesse.server.cluster.monitor import check_runs

    def reached():
        check_runs({})
        return (record := load_run(run.id)).status in statuses and record

    return eventually(reached)


def stop_heartbeat(run):
    from largesse.server.storage.redis.connection import connected, key

    with connected() as client:
        client.delete(key("heartbeat", run.id))


def refusal_of_worker(capsys):
    with pytest.raises(SystemExit, match="2"):
        commands.main(["worker"])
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


@pytest.mark.parametrize(
    ("scheme", "option"),
    [
        ("redis", "socket_timeout=3"),
        ("redis", "db=two"),
        ("redis", "ssl_cert_reqs=none"),
        ("rediss", "ssl_cert_reqs=maybe"),
        ("rediss", "ssl_ca_certs=absent.pem"),
    ],
)
def test_an_option_that_cannot_work_is_refused_by_name(redis, monkeypatch, capsys, scheme, option):
    monkeypatch.setenv("LARGESSE_REDIS_URL", f"{redis.url.replace('redis', scheme, 1)}?{option}")
    assert f"The option {option.split('=')[0]} in" in refusal_of_worker(capsys)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl on the PATH")
def test_tls_and_a_database_work_as_options_and_a_bad_certificate_says_so(
    tmp_path, monkeypatch, capsys
):
    public, private = tmp_path / "public.pem", tmp_path / "private.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext"
    files = ["subjectAltName=IP:127.0.0.1", "-out", public, "-keyout", private]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    with running_redis(tmp_path, certificate=(public, private)) as redis:
        for options in ("", f"?ssl_ca_certs={private}"):
            monkeypatch.setenv("LARGESSE_REDIS_URL", redis.url + options)
            assert "certificate was not accepted" in refusal_of_worker(capsys)
        url = f"{redis.url}?db=2&ssl_ca_certs={public}"
        monkeypatch.setenv("LARGESSE_REDIS_URL", url)
        with running_worker(tmp_path / "worker", url) as worker:
            worker.wait_until_ready()
            assert reaches(queued_sweep(), "done", "failed").status == "done"
        from largesse.server.storage.redis.connection import connected

        with connected() as client:
            assert list(client.info("keyspace")) == ["db2"]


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
    from largesse.server.storage.redis.connection import connected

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
    from largesse.server.storage.redis import locks as leases
    from largesse.server.storage.redis.connection import connected, key

    monkeypatch.setattr(leases, "LEASE_SECONDS", 2)
    taken = threading.Event()

    def take():
        with store().lock("solve"):
            taken.set()

    with store().lock("solve"):
        rival = threading.Thread(target=take, daemon=True)
        rival.start()
        with connected() as client:
            lapses = client.pexpiretime(key("held", "solve"))
            eventually(lambda: client.pexpiretime(key("held", "solve")) > lapses + 2000)
        assert not taken.is_set()
    rival.join(60)
    assert taken.is_set()


@pytest.mark.parametrize("lost", [1, 2], ids=["taking", "freeing"])
def test_a_lock_survives_a_lost_reply(redis, monkeypatch, lost):
    from redis import Connection, ConnectionError

    from largesse.server.storage.redis import locks
    from largesse.server.storage.redis.connection import connected, key

    send, sent = Connection.send_command, []

    def lose_reply(connection, *words, **options):
        send(connection, *words, **options)
        if words[0] == "EVAL":
            sent.append(words)
            assert len(sent) <= 3, "It waits for itself."
            if len(sent) == lost:
                connection.read_response()
                raise ConnectionError

    monkeypatch.setattr(locks, "LEASE_SECONDS", 600)
    monkeypatch.setattr(Connection, "send_command", lose_reply)
    with connected() as client:
        with store().lock("any"):
            assert client.exists(key("held", "any"))
        assert not client.exists(key("held", "any"))
    assert len(sent) == 3


def test_a_run_gives_up_when_no_worker_comes(run):
    from largesse.server.cluster.monitor import check_runs

    stranded = {}
    eventually(lambda: check_runs(stranded) or stranded)
    assert load_run(run.id).stage == "Waiting for a worker to start"
    stranded[run.id] -= 60
    for _ in range(2):
        check_runs(stranded)
    assert "No worker is running" in load_run(run.id).message
    assert store().names("queue") == []


def test_a_run_is_sent_again_only_when_its_message_is_lost(run):
    from largesse.server.cluster.broker import SHORT, runs_in_line
    from largesse.server.cluster.monitor import check_runs
    from largesse.server.storage.redis.connection import connected

    for lost in (False, False, True):
        if lost:
            with connected() as client:
                assert client.delete(SHORT)
        stop_heartbeat(run)
        check_runs({})
        assert runs_in_line() == [run.id]


def test_a_run_that_loses_two_workers_is_reported(run):
    from largesse.server.cluster.broker import SHORT
    from largesse.server.storage.redis.connection import connected

    for attempts, status in ((1, "queued"), (2, "failed")):
        with connected() as client:
            client.delete(SHORT)
        update_run(run.id, status="running", attempts=attempts)
        stop_heartbeat(run)
        reaches(run, status)
    assert "interrupted twice" in load_run(run.id).message


def test_a_worker_keeps_to_its_time_limit_and_its_memory(redis, tmp_path):
    from largesse.server.cluster.broker import runs_in_line

    limits = {"max_job_seconds": 4, "max_job_memory_mb": 150, "max_running_jobs": 3}
    with running_worker(tmp_path / "worker", redis.url, **limits) as worker:
        worker.wait_until_ready()
        first = reaches(queued_sweep(nodes=500, repeats=100), "running")
        second = reaches(queued_sweep(nodes=500, repeats=100), "queued")
        eventually(lambda: not runs_in_line())
        assert "time limit of 4 seconds" in reaches(first, "failed").message
        assert reaches(second, "running").started > load_run(first.id).ended


def test_runs_go_on_after_redis_restarts(tmp_path, monkeypatch):
    with running_redis(tmp_path, appendonly="yes") as redis:
        monkeypatch.setenv("LARGESSE_REDIS_URL", redis.url)
        with running_worker(tmp_path / "worker", redis.url, max_running_jobs=1) as worker:
            worker.wait_until_ready()
            long = reaches(queued_sweep(nodes=500, repeats=100), "running")
            short = reaches(queued_sweep(), "queued")
            stop(redis.process)
            eventually(lambda: worker.has_said(f"Left run {long.id}"))
            with running_redis(tmp_path, redis.port, appendonly="yes"):
                reaches(short, "done")
                eventually(lambda: reaches(long, "running").attempts == 2)
                (job,) = worker.jobs(f"Started run {long.id}")
                # Stopped, it cannot end by itself: the revocation must reach the worker anew.
                freeze(job)
                end_run(long.id, "canceled")
                reaches(long, "canceled")
                eventually(lambda: not is_alive(job))
                stop(worker.process)


def test_runs_that_the_release_left_waiting_or_running_go_on(redis, tmp_path):
    from largesse.server.storage.redis.connection import connected

    params = {"family": "barabasi-albert", "points": 2, "seed": 0, "nodes": 20, "repeats": 1}
    estimate = {"seconds": 1, "memory": 0, "solves": None, "solve_seconds": 0, "solve_memory": 0}
    left = {"a" * 32: ("queued", 0), "b" * 32: ("running", 1), "c" * 32: ("running", 2)}
    with connected() as client:
        for name, (status, attempts) in left.items():
            shared = {"owner": "someone", "created": time.time()}
            record = {"id": name, "task": "density", "params": params, "version": 1}
            record |= {"status": status, "attempts": attempts}
            ticket = {"run": name, "estimate": estimate}
            for area, item, fields in (
                ("runs", f"{name}.json", record),
                ("queue", f"someone-{name}", ticket),
            ):
                client.set(f"largesse:data:{area}:{item}", json.dumps(fields | shared))
                client.zadd(f"largesse:index:{area}", {item: time.time()})
            client.set(f"largesse:lock:run-{name[:2]}", "largesse:lease:lapsed")
    with running_worker(tmp_path / "worker", redis.url) as worker:
        worker.wait_until_ready()
        ended = [reaches(load_run(name), "done", "failed") for name in left]
    assert [run.status for run in ended] == ["done", "done", "failed"]
    assert "interrupted twice" in ended[2].message


@piece
def square(number):
    return ArrayArchive({"square": number**2})


def test_one_machine_splits_in_process_and_only_as_results_are_asked_for():
    job = Job(create_run("someone", "density", {}))
    results = job.split(square, [3, 4, "not reached"])
    assert [(place, part.facts) for place, part in islice(results, 2)] == [
        (0, {"square": 9}),
        (1, {"square": 16}),
    ]
    assert list(job.split(square, [])) == []
    with pytest.raises(TypeError, match="@piece"):
        job.split(lambda number: ArrayArchive({}), [1])


def test_a_value_larger_than_redis_takes_is_kept_whole_or_not_at_all(redis):
    from largesse.server.storage.redis.connection import connected

    large = os.urandom(5_300_000)
    with connected() as client:
        client.config_set("proto-max-bulk-len", "1mb")
        for data in (b"small", large, large[:2_000_000], b"small", large):
            store().put("cache", "estimate", data)
            assert store().get("cache", "estimate") == data
            assert [entry.size for entry in store().entries("cache")] == [len(data)]
        assert client.ttl("largesse:data:cache:estimate") == -1
        client.config_set("maxmemory", client.info()["used_memory"] + 6_000_000)
    with pytest.raises(StoreError, match="is full"):
        store().put("cache", "estimate", bytes(20_000_000))
    assert store().get("cache", "estimate") == large
    store().put("links", "next", b"fits")


def test_workers_wait_out_a_full_redis_and_readiness_names_it(redis, tmp_path):
    from largesse.server.storage.redis.connection import connected

    site = Flask(__name__)
    site.register_blueprint(routes)
    ask = site.test_client().get
    assert ask("/readyz").status_code == 200
    with connected() as client:
        client.config_set("maxmemory", 1)
        assert "Redis) is full" in ask("/readyz").text
        with running_worker(tmp_path / "worker", redis.url) as worker:
            eventually(lambda: worker.log.read_text().count("is waiting") == 2)
            client.config_set("maxmemory", 0)
            worker.wait_until_ready()
            nodes = worker.process.children()
            client.config_set("maxmemory", 1)
            client.client_kill_filter(_type="normal", skipme=True)
            eventually(lambda: worker.log.read_text().count("is waiting") == 4)
            client.config_set("maxmemory", 0)
            assert reaches(queued_sweep(), "done", "failed").status == "done"
            assert worker.process.children() == nodes
            for _ in range(5):
                worker.process.terminate()
                time.sleep(0.002)
            assert worker.process.wait(30) == 0
    stop(redis.process)
    assert (ask("/readyz").status_code, ask("/healthz").status_code) == (503, 200)
    assert "cannot reach" in ask("/readyz").text


def test_a_visitors_second_long_run_waits_behind_anothers_first(redis):
    from largesse.server.cluster.broker import runs_in_line
    from largesse.server.cluster.monitor import check_runs

    params = {"generator": "ring", "values": {"nodes": 500_000}}
    runs = [create_run(owner, "generate", params) for owner in ("ann", "ann", "ann", "bob")]
    assert all(map(admit, runs))
    for _ in range(2):
        check_runs({})
    assert runs_in_line() == [runs[place].id for place in (0, 3, 1, 2)]
