"""No visitor can spoil the store for another, on disk or in Redis."""

import json
import os
import secrets

import networkx as nx
import pytest
from flask import Flask

import largesse
from largesse.compute.inputs.catalog import SAMPLES, sample_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.workspace import Workspace
from largesse.compute.support.errors import LimitError
from largesse.server.errors import MissingError, StoreError
from largesse.server.http.routes import routes
from largesse.server.http.visitors import COOKIE, address, recognize_visitors, visitor, visitor_data
from largesse.server.jobs import starting
from largesse.server.jobs.admission import admit
from largesse.server.jobs.execution import carry_out
from largesse.server.jobs.starting import start_run
from largesse.server.results.coefficients import cache_name
from largesse.server.runs.job import Job
from largesse.server.runs.records import create_run, end_run, load_run, update_run
from largesse.server.storage.cleanup import clean_up
from largesse.server.storage.links import make_link
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.payers import NOBODY, Payer, payer
from largesse.server.storage.visitor_data import VisitorData

HEADERS = {"X-Largesse": "1"}


@pytest.fixture(autouse=True)
def small_limits(kept, monkeypatch):
    for name, megabytes in {"SAVED": 1, "CACHE": 2, "VISITOR": 0.2}.items():
        monkeypatch.setenv(f"LARGESSE_MAX_{name}_MB", str(megabytes))


@pytest.fixture
def site():
    server = Flask(__name__)
    recognize_visitors(server)
    server.register_blueprint(routes)
    server.add_url_rule("/", "page", lambda: "<p>")
    server.add_url_rule("/who", "who", visitor, methods=["POST"])
    server.add_url_rule("/where", "where", address)
    server.add_url_rule("/own", "own", lambda: visitor_data().select(private()), methods=["POST"])
    return server


def arrived(site, place="127.0.0.1"):
    client = site.test_client()
    client.environ_base["REMOTE_ADDR"] = place
    client.get("/")
    return client


def private():
    graph = nx.relabel_nodes(nx.path_graph(400), lambda _: os.urandom(16).hex())
    return Dataset(largesse.as_network(graph), {"kind": "file", "filename": "private.csv"})


def finished_run(owner, size):
    run = update_run(create_run(owner, "optimize", {}).id, status="running")
    Job(run).publish(ArrayArchive({"filling": "x" * size}))
    return end_run(run.id, "done")


def upload(client, size=40_000):
    return client.post("/api/uploads", data=os.urandom(size), headers=HEADERS)


def stored_bytes(kept, area):
    return sum(entry.size for entry in kept.entries(area))


def test_links_count_against_their_makers_share_until_they_expire(kept):
    with pytest.raises(LimitError, match="LARGESSE_MAX_VISITOR_MB"):
        [make_link(Workspace(private()), "ann") for _ in range(200)]
    assert 150_000 < stored_bytes(kept, "links") <= 200_000
    assert make_link(Workspace(private()), "bob")
    for name in kept.names("links"):
        kept.delete("links", name)
    clean_up()
    assert not kept.names("link-makers")


def test_a_full_store_takes_samples_and_lessons_but_refuses_own_work(kept):
    kept.put("links", "filling", bytes(1_000_000))
    newcomer = VisitorData("new")
    for name in SAMPLES:
        chosen = newcomer.select(Dataset(sample_network(name), {"kind": "sample", "name": name}))
        assert newcomer.allocation(chosen).network.name == SAMPLES[name].title
    best = largesse.solve(nx.lollipop_graph(4, 5)).allocation
    assert newcomer.allocation(newcomer.select(Dataset(best.network), best, example=True))
    with pytest.raises(LimitError, match="LARGESSE_MAX_SAVED_MB"):
        newcomer.select(private())
    assert not kept.names("networks")


def test_one_visitors_runs_push_out_only_their_own(kept):
    others = finished_run("bob", 10_000)
    runs = [finished_run("ann", 60_000) for _ in range(50)]
    assert stored_bytes(kept, "runs") < 220_000
    clean_up()
    assert load_run(others.id).output()
    assert load_run(runs[-1].id).output()
    with pytest.raises(MissingError):
        load_run(runs[0].id)


def test_runs_that_never_start_are_bounded_too(kept, monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_VISITOR_RUNS", "5")
    for _ in range(12):
        create_run("ann", "optimize", {})
    assert len(kept.names("runs")) == 5


def test_a_full_cache_makes_room_for_an_upload(kept):
    for number in range(30):
        uploader = VisitorData(f"visitor{number}")
        assert uploader.upload(uploader.save_upload(os.urandom(100_000)))
    clean_up()
    assert 1_500_000 < stored_bytes(kept, "uploads") <= 2_000_000


def test_a_file_that_would_empty_the_cache_is_refused():
    with pytest.raises(LimitError, match="LARGESSE_MAX_CACHE_MB"):
        VisitorData("ann").save_upload(bytes(1_100_000))


def test_a_queued_job_keeps_its_record_and_upload_until_it_ends(kept):
    file = VisitorData("ann").save_upload(b"a b\nb c\nc a\nc d\n")
    run = start_run("ann", "read", {"upload": file, "filename": "ties.txt", "options": {}})
    assert admit(run)
    for number in range(30):
        kept.put("cache", f"flood-{number}", bytes(100_000))
    clean_up()
    assert not kept.names("uploads")
    assert not kept.names("runs")
    assert load_run(carry_out(run.id)).status == "done"
    assert not kept.names("held")


def test_clients_without_a_cookie_have_one_share_between_them(kept, site):
    forgetful = site.test_client(use_cookies=False)
    for _ in range(20):
        upload(forgetful)
        forgetful.post("/own")
    assert stored_bytes(kept, "uploads") <= 200_000
    assert stored_bytes(kept, "cache") <= 220_000
    assert not kept.names("networks")


def test_a_script_that_keeps_its_cookie_keeps_what_it_posted_first(kept, site):
    forgetful, uploader, maker = site.test_client(False), site.test_client(), site.test_client()
    for _ in range(8):
        upload(forgetful)
    file, network = upload(uploader).json["id"], maker.post("/own").json["network"]
    owners = [VisitorData(client.post("/who").text) for client in (uploader, maker)]
    for _ in range(20):
        upload(forgetful)
        forgetful.post("/own")
    assert owners[0].upload(file)
    assert owners[1].network(network)
    assert kept.names("networks") == [f"{owners[1].owner}-{network}"]


def test_each_pupil_at_one_address_has_a_share(kept, site):
    for _ in range(10):
        pupil = site.test_client()
        pupil.get("/")
        assert upload(pupil, 150_000).status_code == 200
    assert len(kept.names("uploads")) == 10


@pytest.mark.parametrize("added", [{}, {"new_field": 1}])
def test_a_run_of_a_newer_version_is_refused_with_a_message(kept, site, added):
    client = site.test_client()
    run = create_run(client.post("/who").text, "optimize", {})
    kept.put("runs", f"{run.id}.json", json.dumps(vars(run) | added | {"version": 2}).encode())
    with pytest.raises(StoreError, match="newer Largesse"):
        load_run(run.id)
    response = client.get(f"/api/runs/{run.id}")
    assert response.status_code == 409
    assert "newer Largesse" in response.json["message"]
    assert site.test_client().get(f"/api/runs/{run.id}").status_code == 404


def test_one_visitors_coefficients_push_out_only_their_own(kept, monkeypatch):
    for name in ("VISITOR", "SAVED"):
        monkeypatch.delenv(f"LARGESSE_MAX_{name}_MB")
    file, run = VisitorData("bob").save_upload(os.urandom(50_000)), finished_run("bob", 10_000)
    for seed in range(12):
        network = largesse.as_network(nx.gnp_random_graph(150, 0.25, seed))
        saved = VisitorData("ann").save_dataset(Dataset(network))
        params = {"network": saved, "recipients": "single", "method": "exact", "rmsprop": {}}
        assert start_run("ann", "optimize", params, at_once_below=60).status == "done"
        clean_up()
    assert kept.has("cache", cache_name(network))
    assert stored_bytes(kept, "cache") < 500_000
    assert VisitorData("bob").upload(file)
    assert load_run(run.id).output()


@pytest.mark.parametrize("ending", ["", "." + "0" * 24])
def test_invented_cookies_have_one_share_between_them(kept, site, ending):
    inventor = site.test_client()
    for _ in range(20):
        inventor.set_cookie(COOKIE, secrets.token_hex(16) + ending)
        upload(inventor)
        inventor.post("/own")
    assert stored_bytes(kept, "uploads") <= 200_000
    assert not kept.names("networks")


def test_a_released_cookie_is_the_same_visitor_once_signed(kept, site):
    returning = site.test_client()
    returning.set_cookie(COOKIE, "c" * 32)
    before = returning.post("/who").text
    returning.get("/")
    returning.post("/own")
    assert returning.post("/who").text == before
    assert [name[:24] for name in kept.names("networks")] == [before]


def test_fresh_cookies_at_one_address_take_only_its_part(kept, site, monkeypatch):
    for name in ("CACHE", "SAVED"):
        monkeypatch.setenv(f"LARGESSE_MAX_ADDRESS_{name}_MB", "0.5")
    other = arrived(site, "127.0.0.2")
    file = upload(other).json["id"]
    for _ in range(30):
        assert upload(arrived(site), 100_000).status_code == 200
    assert 400_000 < stored_bytes(kept, "uploads") <= 540_000
    assert VisitorData(other.post("/who").text).upload(file)
    site.testing = True
    with pytest.raises(LimitError, match="LARGESSE_MAX_ADDRESS_SAVED_MB"):
        [arrived(site).post("/own") for _ in range(60)]
    assert 400_000 < stored_bytes(kept, "networks") <= 500_000
    assert other.post("/own").status_code == 200


def test_an_address_has_a_part_of_the_queue_and_invented_cookies_one_visitors(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_ADDRESS_JOBS", "6")
    params = {"generator": "ring", "values": {"nodes": 9}}

    def admitted(share, place):
        payer.set(Payer(share or place, place))
        try:
            return bool(admit(create_run(share or secrets.token_hex(12), "generate", params)))
        finally:
            payer.set(NOBODY)

    assert sum(admitted(None, "school") for _ in range(9)) == 4
    assert sum(admitted(f"pupil{x}", "school") for x in range(9)) == 2
    assert admitted("ann", "home")


def test_one_connections_ipv6_addresses_count_as_one(site):
    places = ["fd00::1", "fd00::2", "fd00:0:0:1::1", "::ffff:127.0.0.1", "127.0.0.1"]
    seen = [arrived(site, place).get("/where").text for place in places]
    assert [seen.index(each) for each in seen] == [0, 0, 2, 3, 3]


def test_only_a_crowds_tiny_jobs_are_done_at_once(monkeypatch):
    monkeypatch.setattr(starting, "_CROWD_SECONDS", 600)

    def status(owner, nodes=9):
        return start_run(
            owner, "generate", {"generator": "ring", "values": {"nodes": nodes}}
        ).status

    assert {status("ann") for _ in range(9)} == {"created"}
    assert [status(f"pupil{x}") for x in range(5)][-1] == "done"
    assert status("bob", 50_000) == "created"
