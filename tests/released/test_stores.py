"""Today's server, started on what a release stored, shows its visitor the same work."""

import json
import os
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.chromium import require_chromium
from tests.clustering import running_redis, running_worker
from tests.released import kept, returning
from tests.room.members import Teacher
from tests.serving import DEVELOPMENT, RELEASED_PRODUCTION, eventually, running_server
from tests.visitor import ACTIVE, Visitor

# pytest shares a store's server between tests only if it has the same place in their lists.
STORES = ["folder-2", "redis-2", "folder", "redis"]
on_one, on_the_second_release, on_all = (
    pytest.mark.parametrize("old", STORES[:count], indirect=True) for count in (1, 2, 4)
)


@pytest.fixture(scope="module")
def browser():
    program = require_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def old(request, tmp_path_factory):
    store, folder = request.param, tmp_path_factory.mktemp("released")
    with ExitStack() as stack:
        if store.startswith("folder"):
            kept.restore_folder(store, folder / "data")
            command = DEVELOPMENT if os.name == "nt" else RELEASED_PRODUCTION
            settings = {"port": 0, "web_workers": 1}
        else:
            url = stack.enter_context(running_redis(folder / "redis")).url
            kept.restore_redis(store, url)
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
    """A table may have gained columns, and an answer a further comparison."""
    for key, value in expected.items():
        if isinstance(value, dict):
            assert_same(found[key], value)
        elif key == "answer":
            assert found[key][: len(value)] == value
        else:
            assert found[key] == value, key


@on_all
def test_runs_are_kept_for_their_owner_alone_and_the_queued_one_is_carried_out(old):
    assert_same(ended_runs(old), old.seen["runs"])
    stranger = Visitor(old.url)
    for run in old.seen["runs"].values():
        assert stranger.get(f"/api/runs/{run['id']}").status_code == 404


@on_all
def test_the_browser_finds_its_work_and_its_settings(old, browser):
    ended_runs(old)
    with returning.tab(browser, old.url, old.visitor["cookies"], old.visitor["storage"]) as page:
        assert_same(returning.own_work(page), old.seen["own work"])
        # A page that missed an output would have started its quick question again.
        runs = page.evaluate("largesse.state.runs")
    for slot in ("optimize", "fixation", "mechanism"):
        assert runs[slot]["id"] == old.seen["runs"][slot]["id"]


@on_all
def test_cached_coefficients_answer_without_a_job(old):
    owner = owner_of(old)
    state = json.loads(old.visitor["storage with the large network"][kept.STATE_KEY])
    owner.values["current.data"] = state["current"]
    assert returning.NUMBER.findall(owner.answer()) == old.seen["large network"]


@on_all
def test_a_stored_link_opens_for_anyone(old, browser):
    with returning.tab(browser, old.url) as page:
        page.goto(f"/#{old.visitor['link']}")
        found = returning.optimize_page(page)
    assert_same(found, {key: value for key, value in old.seen["own work"].items() if key in found})


@on_the_second_release
def test_a_teachers_private_link_opens_the_room_on_a_new_device(old, browser):
    with returning.tab(browser, old.url) as page:
        page.goto(old.visitor["teacher link"])
        expect(page.locator(".room-bar")).to_contain_text("Pupils: 1", timeout=60_000)
        assert "Ann" in page.locator(".roster").text_content()


@on_one
def test_every_address_leads_to_its_page(old):
    visitor = Visitor(old.url)
    visitor.values["ready.data"] = True

    def is_found(path):
        visitor.get(path).raise_for_status()
        page = visitor.trigger("url.pathname", path)["page.children"]
        return "no such page" not in json.dumps(page)

    pages = {path for each in kept.INTERFACES.values() for path in each["pages"]}
    pages = sorted(path.replace("<code>", "BBBBBB") for path in pages)
    unknown = ["/none", "/compare/none"]
    assert [path for path in pages + unknown if not is_found(path)] == unknown


@on_one
def test_every_route_answers(old):
    # A room of its own, since the last route closes it. Its teacher has a seat too.
    teacher = Teacher(old.url)
    teacher.http.cookies.update(old.visitor["cookies"])
    turn = teacher.open().begin("prediction", "gift")["turn"]
    fields = {"code": teacher.code, "key": teacher.state["key"], "name": "Bo", "on": True}
    fields |= {"turn": turn, "serial": 1, "value": "giver"}
    routes = {pair for each in kept.INTERFACES.values() for pair in each["routes"].items()}
    places = {"join": 0, "close": 2}
    for route, method in sorted(routes, key=lambda pair: places.get(pair[0].split("/")[-1], 1)):
        path = route.replace("<identifier>", old.seen["runs"]["optimize"]["id"])
        path = path.replace("<code>", teacher.code).replace("<command>", "hide-names")
        sent = {"json": fields} if method == "POST" else {"params": {"turn": turn}}
        answer = teacher.send(method, path, **sent)
        assert answer.ok, route
        # Dash answers any unknown address with the page.
        assert b"<!DOCTYPE html>" not in answer.content, route
