"""Builds the Dockerfile of the last commit with buildah, starts it, finishes a job and stops it."""

import argparse
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.support.base_image import provide_base
from benchmarks.support.buildah import buildah
from benchmarks.support.timing import Row, print_table
from tests.serving import ROOT, eventually, free_port, is_alive, stop
from tests.visitor import Visitor

_IMAGE = "localhost/largesse-check"
# Needs no container runtime, so it also works inside another container.
_ISOLATION = ("--isolation", "chroot", "--network", "host")


def build(context: Path, *, cluster: bool) -> str:
    """Returns which base it was built on."""
    archive = subprocess.check_output(["git", "archive", "HEAD"], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", context], input=archive, check=True)
    (name,) = re.findall(r"^FROM (\S+)", (context / "Dockerfile").read_text(), re.MULTILINE)
    base = provide_base(name)
    # The default format has no place for a HEALTHCHECK.
    options = ["--format", "docker", "--pull-never", "--tag", _IMAGE]
    options += ["--build-arg", "CLUSTER=1"] if cluster else []
    subprocess.run(["buildah", "bud", *_ISOLATION, *options, context], check=True)
    return base


def finish_a_job(url: str) -> list[Row]:
    visitor = Visitor(url)
    assets = re.findall(r'"(/assets/[^"]+)"', visitor.get("/").text)
    served = sum(visitor.get(path).ok for path in assets)
    visitor.generate("ring", nodes=10)
    visitor.finish(visitor.start("optimize", method="rmsprop"))
    answer = visitor.answer()
    return [
        Row("assets served", served, "", at_least=max(1, len(assets))),
        Row("right answers on a ring of 10", "over 2.67 times" in answer, "", at_least=1),
    ]


def _kernels(root: Path) -> set[tuple[Path, int]]:
    return {(path, path.stat().st_mtime_ns) for path in (root / "home").rglob("*.nb[ic]")}


def _command_under(runner: psutil.Process) -> psutil.Process:
    """The process that Docker would signal. Buildah puts helpers of its own above it."""
    process = runner
    while process.cmdline()[0].startswith("buildah"):
        (process,) = process.children()
    return process


def check(container: str, log: Path) -> list[Row]:
    config = json.loads(buildah("inspect", container))["Docker"]["config"]
    root, port = Path(buildah("mount", container)), free_port()
    built, user = _kernels(root), int(config["User"].partition(":")[0])
    # The container shares this machine's network, so the image's 0.0.0.0 would be public.
    address = ["--env", "LARGESSE_HOST=127.0.0.1", "--env", f"LARGESSE_PORT={port}"]
    inside = ["buildah", "run", *_ISOLATION, *address, container, "--"]

    def is_healthy() -> bool:
        command = [*inside, *config["Healthcheck"]["Test"][1:]]
        return subprocess.run(command, capture_output=True).returncode == 0

    began = time.monotonic()
    with log.open("wb") as output:
        runner = psutil.Popen(
            [*inside, *config["Cmd"]], stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        eventually(lambda: runner.poll() is not None or is_healthy(), 180)
        starting = time.monotonic() - began
        if runner.poll() is not None:
            raise SystemExit(log.read_text())
        job = finish_a_job(f"http://127.0.0.1:{port}")
        server = _command_under(runner)
        family = [server, *server.children(recursive=True)]
        others = sum(each.uids().effective != user for each in family if is_alive(each))
        began = time.monotonic()
        server.send_signal(signal.Signals[config["StopSignal"]])
        status = runner.wait(30)
        stopping, left = time.monotonic() - began, sum(map(is_alive, family))
    finally:
        stop(runner)
    return [
        Row("start to a passing health check", starting, "s", at_most=90),
        Row("the image's user", user, "", at_least=1),
        Row("processes of another user", others, "", at_most=0, note=f"of {len(family)}"),
        *job,
        Row("kernel files from the build", len(built), "", at_least=1),
        Row("kernel files written after it", len(_kernels(root) - built), "", at_most=0),
        Row(f"{config['StopSignal']} to exit", stopping, "s", at_most=10),
        Row("exit status", status, "", at_most=0, at_least=0),
        Row("processes left", left, "", at_most=0),
        Row("health checks passed once stopped", is_healthy(), "", at_most=0),
        Row("tracebacks in the log", log.read_text().count("Traceback"), "", at_most=0),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cluster", action="store_true", help="build with CLUSTER=1")
    chosen = parser.parse_args()
    if not shutil.which("buildah") or os.geteuid() != 0:
        parser.error("this needs buildah, and must run as root")
    with tempfile.TemporaryDirectory(prefix="largesse-image-") as folder:
        base = build(Path(folder), cluster=chosen.cluster)
        container = buildah("from", "--pull-never", "--format", "docker", _IMAGE)
        try:
            return print_table(f"The image, on {base}", check(container, Path(folder) / "log"))
        finally:
            buildah("rm", container)
            buildah("rmi", _IMAGE)


if __name__ == "__main__":
    sys.exit(not main())
