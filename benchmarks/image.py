"""Rehearses the Docker image where no engine runs: its steps, its start, the main job, its stop."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from benchmarks.dockerfile import Image
from benchmarks.timing import NETWORKS, Row, print_table
from tests.browser import actions as do
from tests.chromium import require_chromium
from tests.serving import ROOT, eventually, free_port, is_alive, stop

_OFFICE = NETWORKS / "tij_InVS.dat"


def main_job(url: str) -> float:
    """The threshold that a browser shows after uploading the office network and optimizing."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require_chromium())
        page = browser.new_page(viewport=do.LAPTOP)
        page.set_default_timeout(60_000)
        page.goto(f"{url}/network")
        do.upload(page, _OFFICE.name, _OFFICE.read_bytes())
        expect(page.locator("#context")).to_contain_text("92 nodes", timeout=60_000)
        do.go_to(page, "Optimize")
        do.press(page, "Optimize")
        expect(page.locator("#answer")).to_contain_text("If everyone gave", timeout=60_000)
        return float(re.findall(r"\d+\.\d+", page.locator("#answer").inner_text())[0])


def _kernels(image: Image) -> set[tuple[Path, int]]:
    return {(path, path.stat().st_mtime_ns) for path in image.root.rglob("*.nb[ic]")}


def rehearse(image: Image) -> list[Row]:
    port, log, built = free_port(), image.root / "server.log", _kernels(image)
    # What `docker run --env` would do; here there is no container to keep the port private.
    options = image.process_options(LARGESSE_HOST="127.0.0.1", LARGESSE_PORT=str(port))

    def is_healthy() -> bool:
        return subprocess.run(image.health_check, capture_output=True, **options).returncode == 0

    began = time.monotonic()
    with log.open("wb") as output:
        server = psutil.Popen(image.command, stdout=output, stderr=output, **options)
    try:
        eventually(lambda: server.poll() is not None or is_healthy(), 180)
        starting = time.monotonic() - began
        if server.poll() is not None:
            raise SystemExit(log.read_text())
        threshold = main_job(f"http://127.0.0.1:{port}")
        family = [server, *server.children(recursive=True)]
        as_root = sum(each.uids().effective == 0 for each in family if is_alive(each))
        began = time.monotonic()
        server.terminate()
        status = server.wait(30)
        stopping, left = time.monotonic() - began, sum(map(is_alive, family))
    finally:
        stop(server)
    return [
        Row("start to a passing health check", starting, "s", at_most=90),
        Row("processes running as root", as_root, "", at_most=0, note=f"of {len(family)}"),
        Row("office threshold, off 11.27 by", abs(threshold - 11.27), "", 0, note=f"{threshold}"),
        Row("kernel files from the build", len(built), "", at_least=1),
        Row("kernel files written after it", len(_kernels(image) - built), "", at_most=0),
        Row("SIGTERM to exit", stopping, "s", at_most=10),
        Row("exit status", status, "", at_most=0, at_least=0),
        Row("processes left", left, "", at_most=0),
        Row("health checks passed once stopped", is_healthy(), "", at_most=0),
        Row("tracebacks in the log", log.read_text().count("Traceback"), "", at_most=0),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--python", default="/usr/bin/python3", help="3.11 or newer, which any user can run"
    )
    parser.add_argument("--cluster", action="store_true", help="build with CLUSTER=1")
    chosen = parser.parse_args()
    if not _OFFICE.exists():
        parser.error(
            f"{_OFFICE.name} is not ours to ship; set LARGESSE_TEST_NETWORKS to its folder"
        )
    with tempfile.TemporaryDirectory(prefix="largesse-image-") as root:
        image = Image(Path(root), chosen.python, {"CLUSTER": "1"} if chosen.cluster else {})
        image.build(ROOT)
        return print_table("The image's steps, without Docker", rehearse(image))


if __name__ == "__main__":
    sys.exit(not main())
