import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.actions import LAPTOP
from tests.chromium import require_chromium
from tests.serving import running_server

_PATIENCE_MS = int(os.environ.get("LARGESSE_TEST_PATIENCE_MS", 45_000))
_NO_OUTSIDE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
expect.set_options(timeout=_PATIENCE_MS)


@pytest.fixture(scope="package")
def browser():
    program = require_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_NO_OUTSIDE)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("browser"), max_upload_mb=2) as started:
        yield started


@pytest.fixture
def visit(browser, server):
    """Opens a page as a new visitor. A console error or an outside request fails the test."""
    contexts, faults, logged = [], [], len(server.log.read_text())

    def open_page(path="/", viewport=LAPTOP, tolerate=(), **options):
        def note(text):
            if not any(part in text for part in tolerate):
                faults.append(text)

        def check(request):
            if request.url.startswith("http") and "//127.0.0.1:" not in request.url:
                note(f"Asked for {request.url}")

        options.setdefault("reduced_motion", "reduce")
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(_PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and note(message.text))
        page.on("request", check)
        page.on("pageerror", lambda error: note(str(error)))
        page.goto(path if "://" in path else server.url + path)
        page.wait_for_selector("#context strong", state="attached")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
    assert "Traceback" not in server.log.read_text()[logged:]
