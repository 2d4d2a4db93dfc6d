"""A browser on a server of its own, for benchmarks of what a user waits for."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.browser.actions import LAPTOP
from tests.chromium import require_chromium
from tests.serving import DEVELOPMENT, running_server


@contextmanager
def served_page(command: Sequence[str] = DEVELOPMENT) -> Iterator[Page]:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder), command) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=require_chromium())
        page = browser.new_page(viewport=LAPTOP)
        page.goto(server.url)
        yield page
