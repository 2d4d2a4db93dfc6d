"""Today's server, started on what the release stored, shows its visitor the same work."""

import json
import os
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright

from tests.chromium import require_chromium
from tests.clustering import running_redis, running_worker
from tests.released import kept, returning
from tests.serving import DEVELOPMENT, RELEASED_PRODUCTION, eventually, running_server
from tests.visitor import ACTIVE, Visitor

INTERFACE = json.loads((kept.HERE / "interface.json").read_text("utf-8"))
on_the_folder = pytest.mark.parametrize("old", ["folder"], indirect=True)
on_both = pytest.mark.parametrize("old", ["folder", "redis"], indirect=True)


@pytest.fixture(scope="module")
def browser():
    program = require_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def old(request, tmp_path_factory):
    store, folder = request.param, tmp_path_factory.mktemp("released")
    with ExitStack() as stack:
        if store == "folder":
            kept.restore_folder(folder / "data")
            command = DEVELOPMENT if os.name == "nt" else RELEASED_PRODUCTION
            settings = {"port": 0, "web_workers": 1}
        else:
            url = stack.enter_context(running_redis(folder / "redis")).url
            kept.restore_redis(url)
            stack.enter_context(running_worker(folder / "worker", url, max_running_jobs=1))
            command, settings = DEVELOPMENT, {"redis_url": url}
        server = stack.enter_context(running_server(folder, command, **settings))
        seen = json.loads((kept.HERE / f"{store}-seen.json").read_text("utf-8"))
        yield SimpleNamespace(url=server.url, visitor=kept.visitor_of(store), seen=seen)
        assert "Traceback" not in server.log.read_text()


def owner_of(old):
    visitor = Visitor(old.url)
    visitor.http.cookies.clear()
    visitor.http.cookies.update(old.visitor["cookies"])
    return visitor


def ended_runs(old):
    owner, state = owner_of(old), old.visitor["storage"][kept.STATE_KEY]

    def ended():
        runs = returning.runs(lambda path: owner.get(path).json(), state)
        return not any(run["status"] in ACTIVE for run in runs.values()) and runs

    return eventually(ended, 180)


def assert_same(found, expected):
    """A table may have gained columns."""
    for key, value in expected.items():
        if isinstance(value, dict):
            assert_same(found[key], value)
        else:
            assert found[key] == value, key


@on_both
def test_runs_are_kept_for_their_owner_alone_and_the_queued_one_is_carried_out(old):
    assert_same(ended_runs(old), old.seen["runs"])
    stranger = Visitor(old.url)
    for run in old.seen["runs"].values():
        assert stranger.get(f"/api/runs/{run['id']}").status_code == 404


@on_both
def test_the_browser_finds_its_work_and_its_settings(old, browser):
    ended_runs(old)
    with returning.tab(browser, old.url, old.visitor["cookies"], old.visitor["storage"]) as page:
        assert_same(returning.own_work(page), old.seen["own work"])
        # A page that missed an output would have started its quick question again.
        runs = page.evaluate("largesse.state.runs")
    for slot in ("optimize", "fixation", "mechanism"):
        assert runs[slot]["id"] == old.seen["runs"][slot]["id"]


@on_both
def test_cached_coefficients_answer_without_a_job(old):
    owner = owner_of(old)
    state = json.loads(old.visitor["storage with the large network"][kept.STATE_KEY])
    owner.values["current.data"] = state["current"]
    assert returning.NUMBER.findall(owner.answer()) == old.seen["large network"]


@on_both
def test_a_stored_link_opens_for_anyone(old, browser):
    with returning.tab(browser, old.url) as page:
        page.goto(f"/#{old.visitor['link']}")
        found = returning.optimize_page(page)
    assert_same(found, {key: old.seen["own work"][key] for key in found})


@on_the_folder
def test_every_address_leads_to_its_page(old):
    visitor = Visitor(old.url)
    visitor.values["ready.data"] = True

    def is_found(path):
        visitor.get(path).raise_for_status()
        page = visitor.trigger("url.pathname", path)["page.children"]
        return "no such page" not in json.dumps(page)

    unknown = ["/none", "/compare/none"]
    assert [path for path in INTERFACE["pages"] + unknown if not is_found(path)] == unknown


@on_the_folder
def test_every_route_answers(old):
    owner = owner_of(old)
    for route, method in INTERFACE["routes"].items():
        path = route.replace("<identifier>", old.seen["runs"]["optimize"]["id"])
        answer = owner.post(path, data=b"a,b") if method == "POST" else owner.get(path)
        # Dash answers any unknown address with the page.
        assert answer.ok, route
        assert "html" not in answer.headers["Content-Type"], route
