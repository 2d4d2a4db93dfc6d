"""Each released setting still has its effect: a probe sees one thing without it, another with."""

import gzip
import itertools
import os
import re
import runpy
import time
import urllib.request
from functools import partial
from importlib import import_module
from unittest import mock

import networkx as nx
import pytest
from flask import Flask

import largesse
from largesse.commands import main
from largesse.compute.reading import read
from largesse.compute.reading.dataset import Dataset
from largesse.pages.learn.puzzle import playable
from largesse.pages.room import routes
from largesse.server.http.visitors import recognize_visitors
from largesse.server.jobs.admission import admit
from largesse.server.jobs.local import dispatcher, processes
from largesse.server.jobs.starting import start_run
from largesse.server.rooms.codes import new_code
from largesse.server.runs.records import create_run, load_run
from largesse.server.storage.cleanup import clean_up
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import VisitorData
from largesse.server.tasks import sample_download
from tests.clustering import running_redis
from tests.dash_client import DashClient
from tests.released.kept import INTERFACES
from tests.serving import running_server

HOUR, DAY = 3600, 86400
RING = nx.cycle_graph(12)
FILE = b"".join(b"%d %d\n" % (node, node + 1) for node in range(500))
SWEEP = {"family": "barabasi-albert", "nodes": 30, "seed": 0, "points": 2, "repeats": 2}
ASKING = {"headers": {"X-Largesse": "1"}}


def is_allowed(action, *arguments, **options):
    try:
        action(*arguments, **options)
    except largesse.LimitError:
        return False
    return True


def allowed(*call, **options):
    return partial(is_allowed, *call, **options)


def save_ring():
    return VisitorData("ann").save_dataset(Dataset(largesse.as_network(RING)))


def play_ring():
    playable(Dataset(largesse.as_network(RING)), "The ring")


def simulate_ring():
    params = {"network": save_ring(), "allocations": ["everyone"], "runs": 100, "seed": 0}
    start_run("ann", "fixation", params)


def queue(*owners):
    """A job of about 0.4 MB for each. Those that the queue admits."""
    params = {"generator": "ring", "values": {"nodes": 200}}
    runs = [start_run(owner, "generate", params) for owner in owners]
    return [run for run in runs if admit(run)]


def jobs_started():
    queue("ann", "bob")
    with mock.patch.object(dispatcher, "JobProcess") as process:
        dispatcher.Dispatcher().turn()
    return process.call_count


def status_after_a_minute():
    (run,) = queue("ann")
    with mock.patch.object(processes, "process_context"), mock.patch.object(processes, "psutil"):
        job = processes.JobProcess(run.id, 1, yielding=False)
        with mock.patch.object(time, "monotonic", return_value=time.monotonic() + 60):
            job.has_ended()
    return load_run(run.id).status


def runs_kept():
    for _ in range(4):
        create_run("ann", "optimize", {})
    return len(store().names("runs"))


def entries_cached():
    for number in range(4):
        store().put("cache", f"entry-{number}", bytes(100_000))
    clean_up()
    return len(store().names("cache"))


def outlasts(area, seconds):
    store().put(area, "entry", b"1")
    with mock.patch.object(time, "time", return_value=time.time() + seconds):
        clean_up()
        return store().has(area, "entry")


def browsers(*addresses):
    site = Flask(__name__)
    recognize_visitors(site)
    site.register_blueprint(routes)
    site.add_url_rule("/", "page", lambda: "<p>")
    clients = [site.test_client() for _ in addresses]
    for client, address in zip(clients, addresses, strict=True):
        client.environ_base["REMOTE_ADDR"] = f"127.0.0.{address}"
        client.get("/")
    return clients


def tell(client, path, **fields):
    return client.post(f"/api/rooms/{path}", json=fields, **ASKING)


def rooms_opened():
    """By one visitor twice, by another at that address, and by one elsewhere. Each gets a pupil."""
    ann, bob, cy, phone = browsers(1, 1, 2, 3)
    codes = (tell(each, "open").json.get("code") for each in (ann, ann, bob, cy))
    return [tell(phone, "join", code=code, name="A").status_code == 200 for code in codes]


def wrong_codes_heard():
    """From the same visitors. A code that is heard is not found."""
    ann, bob, cy = browsers(1, 1, 2)
    with mock.patch.object(time, "time", return_value=time.time()):
        answers = [tell(each, "join", code=new_code(), name="A") for each in (ann, ann, bob, cy)]
    return [answer.status_code == 404 for answer in answers]


def pupils_seated():
    teacher, *phones = browsers(1, 1, 1)
    code = tell(teacher, "open").json["code"]
    answers = [tell(phone, "join", code=code, name=f"P{at}") for at, phone in enumerate(phones)]
    return sum(answer.status_code == 200 for answer in answers)


def taps_taken_at_once():
    teacher, phone = browsers(1, 1)
    code = tell(teacher, "open").json["code"]
    tell(teacher, f"{code}/commands/begin", kind="prediction", subject="gift")
    turn = tell(phone, "join", code=code, name="Ann").json["activity"]["turn"]
    tap = partial(tell, phone, f"{code}/taps", turn=turn, value="giver")
    with mock.patch.object(time, "time", return_value=time.time()):
        return sum(tap(serial=serial).status_code == 200 for serial in range(1, 9))


def gunicorn_gets(name):
    if os.name == "nt":
        pytest.skip("gunicorn does not run on Windows")
    return runpy.run_module("largesse.server.gunicorn_config")[name]


def addresses_served():
    with mock.patch("largesse.dashboard.serve") as serve:
        main(["serve"])
    return "{}:{}".format(*serve.call_args.args), gunicorn_gets("bind")


def address_downloaded():
    with mock.patch.object(urllib.request, "urlopen", side_effect=OSError) as opening:
        start_run("ann", "office", {"options": {}}, at_once_below=HOUR)
    return opening.call_args.args[0]


# For each: a value, the probe, and what it sees without the setting and with it.
EFFECTS = {
    "MAX_UPLOAD_MB": (0.001, allowed(read, FILE), True, False),
    "MAX_UNPACKED_MB": (0.001, allowed(read, gzip.compress(FILE)), True, False),
    "MAX_NODES": (11, allowed(largesse.as_network, RING), True, False),
    "MAX_EDGES": (11, allowed(largesse.as_network, RING), True, False),
    "MAX_EXACT_NODES": (11, allowed(largesse.coalescence_times, RING), True, False),
    "MAX_STEPS": (10, allowed(largesse.RmspropParameters, max_steps=11), True, False),
    "MAX_RUNS": (10, allowed(largesse.simulate, RING, "everyone", 3, runs=20), True, False),
    "MAX_RUNNING_JOBS": (1, jobs_started, 2, 1),
    "MAX_JOB_MEMORY_MB": (0.1, lambda: len(queue("ann")), 1, 0),
    "MAX_JOB_SECONDS": (30, status_after_a_minute, "queued", "failed"),
    "MAX_JOBS_PER_VISITOR": (1, lambda: len(queue("ann", "ann", "bob")), 3, 2),
    "MAX_QUEUED_JOBS": (1, lambda: len(queue("ann", "ann", "bob")), 3, 1),
    "MAX_JOB_RUNS": (99, allowed(simulate_ring), True, False),
    "MAX_SWEEP_NETWORKS": (3, allowed(start_run, "ann", "density", SWEEP), True, False),
    "MAX_SWEEP_NODES": (29, allowed(start_run, "ann", "density", SWEEP), True, False),
    "MAX_DRAWN_TIES": (11, allowed(play_ring), True, False),
    "MAX_EDITOR_NODES": (11, allowed(play_ring), True, False),
    "MAX_CACHE_MB": (0.28, entries_cached, 4, 2),
    "MAX_SAVED_MB": (0.0001, allowed(save_ring), True, False),
    "MAX_VISITOR_MB": (0.0001, allowed(save_ring), True, False),
    "MAX_VISITOR_RUNS": (2, runs_kept, 4, 2),
    "RUN_HOURS": (1, partial(outlasts, "runs", 2 * HOUR), True, False),
    "NETWORK_DAYS": (1, partial(outlasts, "networks", 2 * DAY), True, False),
    "LINK_DAYS": (1, partial(outlasts, "links", 2 * DAY), True, False),
    "ROOM_HOURS": (1, partial(outlasts, "rooms", 2 * HOUR), True, False),
    "MAX_ROOMS": (1, rooms_opened, [True] * 4, [True, False, False, False]),
    "MAX_ADDRESS_ROOMS": (1, rooms_opened, [True] * 4, [True, False, False, True]),
    "MAX_VISITOR_ROOMS": (1, rooms_opened, [True] * 4, [True, False, True, True]),
    "MAX_ROOM_SEATS": (1, pupils_seated, 2, 1),
    "MAX_TAPS_PER_SECOND": (1, taps_taken_at_once, 8, 4),
    "MAX_WRONG_CODES": (1, wrong_codes_heard, [True] * 4, [True, False, True, True]),
    "MAX_ADDRESS_WRONG_CODES": (1, wrong_codes_heard, [True] * 4, [True, False, False, True]),
    "WEB_WORKERS": (7, lambda: gunicorn_gets("workers") == 7, False, True),
    "HOST": ("localhost", addresses_served, ("127.0.0.1:8050",) * 2, ("localhost:8050",) * 2),
    "PORT": (8123, addresses_served, ("127.0.0.1:8050",) * 2, ("127.0.0.1:8123",) * 2),
    "OFFICE_URL": ("mirror.zip", address_downloaded, sample_download.ADDRESS, "mirror.zip"),
}
# These have tests of their own below.
PLACES = ["DATA_DIR", "REDIS_URL", "URL_PREFIX"]


@pytest.fixture(autouse=True)
def empty_store(tmp_path, monkeypatch):
    numbers = itertools.count()

    def renew():
        monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path / str(next(numbers))))

    renew()
    return renew


def test_no_released_setting_is_left_out():
    kinds = ("numeric settings", "other settings")
    released = {name for each in INTERFACES.values() for kind in kinds for name in each[kind]}
    assert released == {f"LARGESSE_{name}" for name in (*EFFECTS, *PLACES)}


@pytest.mark.parametrize("name", EFFECTS)
def test_a_setting_has_its_effect(name, empty_store, monkeypatch):
    value, probe, by_default, when_set = EFFECTS[name]
    assert probe() == by_default
    empty_store()
    monkeypatch.setenv(f"LARGESSE_{name}", str(value))
    assert probe() == when_set


def test_work_is_stored_in_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path / "chosen"))
    network = save_ring()
    assert (tmp_path / "chosen/networks" / f"ann-{network}").is_file()


@pytest.mark.slow
def test_work_is_stored_in_redis_instead(tmp_path, monkeypatch):
    with running_redis(tmp_path / "redis") as redis:
        monkeypatch.setenv("LARGESSE_REDIS_URL", redis.url)
        network = save_ring()
        with import_module("redis").Redis.from_url(redis.url) as client:
            assert client.exists(f"largesse:data:networks:ann-{network}")
    assert not list(tmp_path.rglob(f"ann-{network}"))


@pytest.mark.slow
def test_the_page_asks_for_everything_under_the_prefix(tmp_path):
    with running_server(tmp_path, url_prefix="/school/largesse") as server:
        page = DashClient(server.url).get("/").text
    addresses = re.findall(r'(?:src|href)="(/[^"]*)"', page)
    assert addresses
    assert all(address.startswith("/school/largesse/") for address in addresses)


@pytest.mark.parametrize(
    "name", [*INTERFACES["9228a32"]["numeric settings"], "LARGESSE_PORT", "LARGESSE_URL_PREFIX"]
)
def test_a_bad_value_stops_the_start_with_one_line(name, monkeypatch, capsys):
    monkeypatch.setenv(name, "no such value")
    with pytest.raises(SystemExit):
        gunicorn_gets("bind")
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"{name} must be")
