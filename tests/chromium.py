"""The browser for end-to-end tests. `python -m tests.chromium` installs one if none is found."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from playwright.sync_api import Error, sync_playwright

OVERRIDE = "LARGESSE_TEST_CHROMIUM"
_USUAL_PLACES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)


def find_chromium() -> str | None:
    """The browser that the override names, else the system's, else Playwright's own."""
    if chosen := os.environ.get(OVERRIDE):
        return shutil.which(chosen)
    for place in _USUAL_PLACES:
        if found := shutil.which(place):
            return found
    # Playwright cannot start twice in one thread, and the caller may have it running.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(_playwright_chromium).result()


def require_chromium() -> str:
    """The browser's path. Without one the test is skipped, or fails under CI."""
    if found := find_chromium():
        return found
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(_why_missing(), pytrace=False)
    pytest.skip(_why_missing())


def _why_missing() -> str:
    if chosen := os.environ.get(OVERRIDE):
        return f"{OVERRIDE} is {chosen!r}, which is not a program."
    return f"Browser tests need Chromium or Chrome. Install one, or set {OVERRIDE} to its path."


def _playwright_chromium() -> str | None:
    with suppress(Error), sync_playwright() as playwright:
        return shutil.which(playwright.chromium.executable_path)
    return None


def _installers() -> list[list[str]]:
    download = [sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]
    if not (shutil.which("apt-get") and os.geteuid() == 0):
        return [download]
    # A bare container lacks the libraries that the download needs; the package brings them.
    package = "apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium"
    return [["env", "DEBIAN_FRONTEND=noninteractive", "sh", "-c", package], download]


def main() -> None:
    for command in [] if os.environ.get(OVERRIDE) else _installers():
        if find_chromium():
            break
        print("Installing a browser:", " ".join(command), flush=True)
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(command, check=False, timeout=600)
    found = find_chromium()
    print(f"Browser tests use {found}." if found else _why_missing())


if __name__ == "__main__":
    main()
