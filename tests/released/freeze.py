"""Makes the files of release 9228a32 in this folder, mostly by using it. See README.md."""

import base64
import json
import os
import re
import socket
import sys
import tempfile
import time
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import kept
import returning
from playwright.sync_api import expect, sync_playwright
from redis import Redis

from tests.browser import actions as do
from tests.chromium import find_chromium
from tests.clustering import running_redis, running_worker
from tests.room.members import Phone
from tests.serving import ROOT, eventually, running_server, stop
from tests.visitor import Visitor

NAMES = ["Ann", "Bob", "Zoë", "Dev", "Eli", "李", "Gus", "Hal", "Ida", "Jo"]
TIES = "01 02 03 04 12 25 36 45 57 67 68 89 09"
CLUB = "source,target,minutes\n" + "".join(
    f"{NAMES[int(a)]},{NAMES[int(b)]},{5 + 7 * at % 11}\n" for at, (a, b) in enumerate(TIES.split())
)
# Three more who have no tie to the club, and so are left out with a caution.
CLUB += "Kim,Lou,5\nLou,Max,6\nMax,Kim,7\n"
TEAMS = "name,team\n" + "".join(f"{n},{['red', 'blue'][at > 4]}\n" for at, n in enumerate(NAMES))


def storage(page):
    return page.evaluate("({...localStorage})")


def prepare(page, slot, runs):
    # A quick question starts by itself when it is opened.
    expect(page.locator(f"#{slot}-finding")).to_have_text(re.compile("^(At δ|With b|Press Run)"))
    do.fill(page, runs, 3000)
    page.wait_for_function(f"() => largesse.state.settings['{slot}-runs'] === 3000")


def start(page, slot):
    latest = f"largesse.state.runs.{slot}?.id"
    before = page.evaluate(f"{latest} ?? ''")
    do.press(page, "Run")
    page.wait_for_function(f"() => ({latest} ?? '') !== '{before}'")
    return page.evaluate(latest)


def work(browser, url, stop_jobs):
    with returning.tab(browser, url) as page:
        page.goto("/")
        page.wait_for_selector("#context strong")
        do.choose_update_rule(page, "Imitation")
        # Too large to be solved within a request, so only its cached coefficients give a number.
        do.generate(page, 410)
        large = storage(page)
        do.go_to(page, "Optimize")
        do.choose(page, "Exact")
        do.press(page, "Optimize")
        expect(page.locator("#answer-note")).to_contain_text("certified optimum")

        do.go_to(page, "Network")
        do.choose(page, "Upload")
        do.upload(page, "club.csv", CLUB.encode())
        expect(page.locator("#context")).to_contain_text("10 nodes")
        expect(page.locator("#network-summary")).to_contain_text("leaves out much")
        do.upload(page, "teams.csv", TEAMS.encode(), zone="groups-file")
        expect(page.locator("#preview-legend")).to_contain_text("blue")
        do.go_to(page, "Optimize")
        do.choose(page, "Several")
        do.choose(page, "RMSprop")
        page.get_by_text("Expert settings").click()
        do.fill(page, "Patience", 37)
        do.press(page, "Optimize")
        expect(page.locator("#context")).to_contain_text("RMSprop")
        page.get_by_role("button", name="Dark theme").click()
        page.locator(".share summary").click()
        do.press(page, "Copy link")
        expect(page.locator("#link-status")).to_contain_text("365 days")
        link = page.locator("#link-address").inner_text().partition("#")[2]
        page.keyboard.press("Escape")

        returning.follow(page, "Class")
        do.press(page, "Open a room")
        private = page.locator(".room-bar .link-box code").text_content().removeprefix(url)
        Phone(url).join(re.search(r"/class/(\w+)", private)[1], "Ann")

        returning.follow(page, "Simulate", "Fixation")
        prepare(page, "fixation", "Runs per point")
        run = start(page, "fixation")
        eventually(lambda: page.request.get(f"/api/runs/{run}").json()["status"] == "done")
        returning.follow(page, "Mechanism")
        prepare(page, "mechanism", "Runs each")
        stop_jobs()
        run = start(page, "mechanism")
        eventually(lambda: page.request.get(f"/api/runs/{run}").json()["status"] == "queued")
        return {
            "frozen": time.time(),
            "cookies": {each["name"]: each["value"] for each in page.context.cookies()},
            "link": link,
            "teacher link": private,
            "storage": storage(page),
            "storage with the large network": large,
        }


def freeze_folder(browser, scratch):
    with running_server(scratch) as server:
        visitor = work(browser, server.url, lambda: server.dispatcher().suspend())
        dispatcher = server.dispatcher()
        server.process.kill()
        dispatcher.kill()
    with zipfile.ZipFile(kept.HERE / "folder-2.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(server.folder.rglob("*")):
            archive.write(path, path.relative_to(server.folder))
    write("folder-2-visitor.json", visitor)


def freeze_redis(browser, scratch):
    with (
        running_redis(scratch / "redis") as redis,
        running_worker(scratch / "worker", redis.url) as worker,
        running_server(scratch, redis_url=redis.url) as server,
    ):
        worker.wait_until_ready()
        write("redis-2-visitor.json", work(browser, server.url, lambda: stop(worker.process)))
        stop(server.process)
        client = Redis.from_url(redis.url)
        # Keys with a lifetime are leases, which lapse within seconds of a stop.
        lasting = [key for key in sorted(client.keys()) if client.ttl(key) == -1]
        write("redis-2.json", {key.decode(): dumped(client, key) for key in lasting})


def dumped(client, key):
    """Redis's own DUMP is tied to its version."""
    kind = client.type(key).decode()
    if kind == "string":
        return {kind: base64.b64encode(client.get(key)).decode()}
    if kind == "zset":
        return {kind: {name.decode(): at for name, at in client.zscan_iter(key)}}
    items = {"set": client.smembers, "list": lambda key: client.lrange(key, 0, -1)}[kind](key)
    # Celery's messages and bindings name the machine that made them.
    machine = rf"@{re.escape(socket.gethostname())}\b"
    return {kind: [re.sub(machine, "@host", item.decode()) for item in items]}


@contextmanager
def restored(store, scratch):
    with ExitStack() as stack:
        settings = {}
        if store == "folder-2":
            kept.restore_folder(store, scratch / "data")
        else:
            url = settings["redis_url"] = stack.enter_context(running_redis(scratch / "redis")).url
            kept.restore_redis(store, url)
            stack.enter_context(running_worker(scratch / "worker", url))
        yield stack.enter_context(running_server(scratch, **settings))


def record(browser, store, scratch):
    visitor = kept.visitor_of(store)
    cookies, state = visitor["cookies"], visitor["storage"][kept.STATE_KEY]
    with restored(store, scratch) as server:
        with returning.tab(browser, server.url, cookies, visitor["storage"]) as page:

            def runs():
                found = returning.runs(lambda path: page.request.get(path).json(), state)
                return all(run["status"] == "done" for run in found.values()) and found

            seen = {"runs": eventually(runs), "own work": returning.own_work(page)}
        owner = Visitor(server.url)
        owner.http.cookies.clear()
        owner.http.cookies.update(cookies)
        large = json.loads(visitor["storage with the large network"][kept.STATE_KEY])
        owner.values["current.data"] = large["current"]
        seen["large network"] = returning.NUMBER.findall(owner.answer())
    write(f"{store}-seen.json", seen)


def freeze_workspace():
    from compute.dataset import Dataset

    import largesse
    from compute.sharing.links import encode_link
    from compute.sharing.workspace import Workspace, save_workspace

    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "club.csv")).write_text(CLUB + "Bob,Ann,3\n", "utf-8")
        network = largesse.read_network(file).under("imitation")
    best = largesse.solve(network)
    dataset = Dataset(network, {"kind": "file", "filename": file.name})
    workspace = Workspace(dataset, best.allocation, {"recipients": "single"})
    (kept.HERE / "noted-workspace-v1.json").write_bytes(save_workspace(workspace))
    (kept.HERE / "noted-link-v1.txt").write_text(encode_link(workspace) + "\n")
    seen = {"notes": network.notes, "donations": best.donations, "ratio": best.critical_ratio}
    write("noted-seen.json", seen)


def write(name, content):
    text = json.dumps(content, indent=1, ensure_ascii=False)
    (kept.HERE / name).write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    assert not kept.HERE.is_relative_to(ROOT), "PYTHONPATH must name the unpacked release."
    if sys.argv[1:] == ["workspace"]:
        sys.exit(freeze_workspace())
    expect.set_options(timeout=60_000)
    # Drawing the whole of the large network would take most of the time.
    os.environ["LARGESSE_MAX_DRAWN_TIES"] = "30"
    (step, store), program = sys.argv[1:], find_chromium()
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=program)
        if step == "record":
            record(browser, store, Path(scratch))
        else:
            {"folder-2": freeze_folder, "redis-2": freeze_redis}[store](browser, Path(scratch))
