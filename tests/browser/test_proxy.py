"""The production server behind a real nginx, under a path prefix."""

import json
import os
import re
import shutil
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
import requests
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.serving import PRODUCTION, ROOT, eventually, free_port, running_server, stop

TIES = b"Ann,Bob\nBob,Cy\nCy,Dee\nDee,Eve\nEve,Flo\nFlo,Ann\nAnn,Gus\nGus,Hal\n"
TRUSTING = {"trusted_proxies": 1, "max_address_rooms": 1}
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@pytest.fixture(scope="module")
def nginx():
    if found := shutil.which("nginx") or shutil.which("/usr/sbin/nginx"):
        return found
    report = pytest.skip if os.environ.get("CI", "").lower() in ("", "0", "false") else pytest.fail
    return report("The proxy tests need nginx. Install it and put it on the PATH.")


@pytest.fixture(scope="module")
def server(nginx, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    with running_server(folder, PRODUCTION, port=0, url_prefix="/largesse", **TRUSTING) as started:
        yield started


@pytest.fixture(params=["", "/"], ids=["prefix kept", "prefix stripped"])
def site(request, nginx, server, tmp_path):
    """The address of a proxy that runs the very block in the hosting guide."""
    block = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text(), re.S)[1]
    assert "http://127.0.0.1:8050;" in block
    block = block.replace("http://127.0.0.1:8050", server.url + request.param)
    port, folders = free_port(), " ".join(f"{name}_temp_path {name};" for name in _TEMPORARY)
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {block} }} }}"
    )
    log, address = tmp_path / "error.log", f"http://127.0.0.1:{port}/largesse"
    command = [nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", log]
    process = psutil.Popen(command, stdin=subprocess.DEVNULL)
    try:
        eventually(lambda: process.poll() is not None or (tmp_path / "nginx.pid").exists())
        assert process.poll() is None, log.read_text()
        yield address
    finally:
        stop(process)


# `site` comes first, so that the proxy outlives the pages that poll through it.
def test_pages_uploads_jobs_and_links_stay_under_the_prefix(site, visit):
    page, asked = visit(site), []
    page.on("request", lambda request: asked.append(request.url))
    expect(page.locator("#answer")).to_contain_text("1.84 times")
    for title in ("Compare", "Simulate", "Network"):
        do.go_to(page, title)
        expect(page).to_have_url(f"{site}/{title.lower()}")
    page.reload()
    do.upload(page, "ring.csv", TIES)
    expect(page.locator("#context")).to_contain_text("8 nodes, 8 ties")

    do.go_to(page, "Optimize")
    do.press(page, "Optimize")
    expect(page.locator("#answer")).to_contain_text("If everyone gave")
    page.locator(".share summary").click()
    do.press(page, "Copy link")
    expect(page.locator("#link-address")).to_contain_text(f"{site}/#s1.")

    other = visit(page.locator("#link-address").inner_text())
    expect(other.locator("#context")).to_contain_text("8 nodes, 8 ties")
    expect(other.locator("#answer")).to_have_text(page.locator("#answer").inner_text())
    assert [url for url in asked if url.startswith("http") and not url.startswith(site)] == []
    assert {cookie["path"] for cookie in page.context.cookies()} == {"/largesse"}


def test_the_proxy_passes_health_checks_and_large_uploads(site):
    http = requests.Session()
    http.trust_env = False
    assert http.get(f"{site}/healthz", timeout=60).text == "ok\n"
    # nginx refuses more than a megabyte unless told otherwise.
    data, headers = b"1 2\n" * 1_000_000, {"X-Largesse": "1"}
    answer = http.post(f"{site}/api/uploads", data=data, headers=headers, timeout=60)
    assert answer.json()["size"] == len(data)


def test_each_address_behind_the_proxy_has_its_own_limits_and_cannot_claim_another(site):
    port = urlsplit(site).port

    def tell(source, path, claimed="127.0.0.9", **fields):
        headers = {"X-Largesse": "1", "Content-Type": "application/json"}
        with closing(HTTPConnection("127.0.0.1", port, 60, (source, 0))) as line:
            headers["X-Forwarded-For"] = claimed
            line.request("POST", f"/largesse/api/rooms/{path}", json.dumps(fields), headers)
            return json.load(line.getresponse())

    first, second = (f"127.{port // 256}.{port % 256}.{last}" for last in (1, 2))
    tell(first, "join", code=tell(first, "open")["code"], name="Ann")
    assert "Your address has the most" in tell(first, "open", "127.0.0.8")["message"]
    assert "code" in tell(second, "open")
