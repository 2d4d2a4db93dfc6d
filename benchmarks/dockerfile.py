"""Carries out a Dockerfile's steps without Docker, under a temporary root.

It knows only the instructions that ours uses, and refuses any other. A fresh virtual environment
stands in for the base image, and the image's folders are moved under the root.
"""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_FOLDERS = re.compile(r"(?<![\w/.])/(?=(?:app|data|home)\b)")
# How this machine reaches its package index. Only steps that install see these.
_FOR_PIP = re.compile(r"PIP_.*|HOME|SSL_CERT_.*|REQUESTS_CA_BUNDLE|(?i:(?:https?|no)_proxy)")


def instructions(dockerfile: Path) -> Iterator[tuple[str, str]]:
    lines = [line for line in dockerfile.read_text().splitlines() if not line.startswith("#")]
    for line in re.sub(r"\\\n\s*", "", "\n".join(lines)).splitlines():
        if line.strip():
            word, _, rest = line.partition(" ")
            yield word, rest


class Image:
    def __init__(self, root: Path, python: str, arguments: dict[str, str]) -> None:
        self.root, self._python, self._arguments = root, python, dict(arguments)
        self.folder, self.user = root, 0
        self.variables = {
            "PATH": f"{root}/venv/bin:/usr/sbin:/usr/bin:/sbin:/bin",
            "HOME": f"{root}/home/largesse",
            "LANG": "C.UTF-8",
        }
        self.command: list[str] = []
        self.health_check: list[str] = []

    def build(self, context: Path) -> None:
        self.root.chmod(0o755)
        for word, rest in instructions(context / "Dockerfile"):
            print(word, rest[:90], flush=True)
            self._carry_out(word, _FOLDERS.sub(f"{self.root}/", rest), context)
        # A layer keeps file times only to the second, which must not spoil a cache.
        for path in self.folder.rglob("*"):
            os.utime(path, (int(path.stat().st_mtime),) * 2)

    def process_options(self, **variables: str) -> dict[str, Any]:
        """For `subprocess`: the image's folder, variables and user."""
        options: dict[str, Any] = {"cwd": self.folder, "env": self.variables | variables}
        if self.user and os.geteuid() == 0:
            options |= {"user": self.user, "group": self.user, "extra_groups": []}
        return options | {"umask": 0o022}

    def _carry_out(self, word: str, rest: str, context: Path) -> None:
        match word:
            case "FROM":
                subprocess.run([self._python, "-m", "venv", self.root / "venv"], check=True)
            case "ENV":
                self.variables |= dict(pair.split("=", 1) for pair in rest.split())
            case "ARG":
                self._arguments.setdefault(*rest.split("=", 1))
            case "WORKDIR":
                self.folder = Path(rest)
                self.folder.mkdir(parents=True, exist_ok=True)
            case "COPY":
                self._copy(context, *rest.split())
            case "RUN":
                self._run(rest)
            case "USER":
                self.user = int(rest.partition(":")[0])
            case "HEALTHCHECK":
                self.health_check = json.loads(rest.partition("CMD ")[2])
            case "CMD":
                self.command = json.loads(rest)
            case "VOLUME" | "EXPOSE" | "STOPSIGNAL":
                print("  not run: it only tells Docker something")
            case _:
                raise SystemExit(f"This script cannot carry out {word}.")

    def _copy(self, context: Path, pattern: str, target: str) -> None:
        rules = (context / ".dockerignore").read_text().splitlines()
        allowed = {rule[1:] for rule in rules if rule.startswith("!")}
        ignored = shutil.ignore_patterns(*(rule[3:] for rule in rules if rule.startswith("**/")))
        for source in context.glob("*" if pattern == "." else pattern):
            if source.name in allowed and source.is_dir():
                shutil.copytree(source, self.folder / target / source.name, ignore=ignored)
            elif source.name in allowed:
                shutil.copy2(source, self.folder / target)

    def _run(self, script: str) -> None:
        if os.geteuid() != 0:
            if script.startswith("useradd"):
                print("  not run: it needs root")
                return
            script = re.sub(r" -[og] \d+", "", script)
        elif script.startswith("useradd"):
            # Into the temporary root's own list of users, not this machine's.
            (self.root / "etc").mkdir()
            for name in ("passwd", "group"):
                (self.root / "etc" / name).touch()
            script = script.replace("useradd", f"useradd --prefix {self.root}", 1)
        installs = "pip install" in script
        lent = {k: v for k, v in os.environ.items() if installs and _FOR_PIP.fullmatch(k)}
        options = self.process_options(**self._arguments, **lent)
        subprocess.run(["sh", "-c", script], check=True, stdout=subprocess.DEVNULL, **options)
