"""Every way to install Largesse gives a whole one, also beside a user's modules of its names."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from tests.serving import RELEASED_PRODUCTION, ROOT, running_server
from tests.visitor import Visitor

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs symbolic links and gunicorn")

OWN_MODULES = ["compute", "components", "app", "cli"]
OWN_IN_FOLDERS = ["pages.home", "server.settings"]


class Environment:
    """A Python with our dependencies, which knows nothing of the Largesse under development."""

    def __init__(self, folder):
        venv.create(folder, symlinks=True)
        self.python, self.command = folder / "bin/python", folder / "bin/largesse"
        (self.site,) = folder.glob("lib/*/site-packages")
        ours = ("largesse", "_largesse", "_editable", "compute", "server", "app.py", "__pycache__")
        for entry in Path(sysconfig.get_path("purelib")).iterdir():
            if not entry.name.startswith(ours) and entry.suffix != ".pth":
                (self.site / entry.name).symlink_to(entry)

    def install(self, *what):
        offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir")
        pip = (self.python, "-m", "pip", "--isolated", "--disable-pip-version-check")
        run(self.site, *pip, "install", "--no-compile", *offline, *what)


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(builder, source, folder):
    return next(builder(str(source)).build(directory=str(folder), versions=["standard"]))


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of the working tree's files, committed or not."""
    folder = tmp_path_factory.mktemp("checkout")
    ignored = [line.rstrip("/") for line in (ROOT / ".gitignore").read_text().split()]
    skipping = shutil.ignore_patterns(".git", *ignored)
    shutil.copytree(ROOT, folder, ignore=skipping, dirs_exist_ok=True)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]):
        run(folder, "git", *author, *step)
    return folder


@pytest.fixture(scope="module")
def wheel(checkout, tmp_path_factory):
    return build(WheelBuilder, checkout, tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def environment(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    # Compiling the kernels again would take most of a minute and prove nothing about installing.
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    return Environment(tmp_path / "environment")


@pytest.fixture
def project(tmp_path):
    """A user's folder. Each of its modules leaves a mark when it is imported."""
    folder = tmp_path / "project"
    for name in OWN_MODULES + OWN_IN_FOLDERS:
        path = folder / f"{name.replace('.', '/')}.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"OWNER = 'user'\nopen({str(folder / name)!r} + '.ran', 'w').close()\n")
    (folder / "ring.csv").write_text("".join(f"{n},{(n + 1) % 10}\n" for n in range(10)))
    return folder


def assert_serves(folder, command, home, **settings):
    with running_server(folder, command, port=0, **settings) as server:
        visitor = Visitor(server.url)
        addresses = re.findall(r'"(/assets/[^"]+)"', visitor.get("/").text)
        served = b"".join(visitor.get(address).content for address in addresses)
        assert all(path.read_bytes() in served for path in (ROOT / "assets").rglob("*.*"))
        visitor.generate("ring", nodes=10)
        # RMSprop is never done within the request, so the dispatcher has to start a process.
        run = visitor.start("optimize", method="rmsprop")
        assert run["status"] != "done"
        assert visitor.finish(run)["status"] == "done"
        assert "over 2.67 times" in visitor.answer()
        assert Path(server.dispatcher().cwd()).samefile(home)
        assert "Traceback" not in server.log.read_text()


def assert_works_in(project, environment, home, own):
    solved = run(project, environment.python, "-m", "largesse", "solve", "ring.csv", "--json")
    assert json.loads(solved)["critical_ratio"] == pytest.approx(8 / 3)
    assert_serves(project, (environment.python, "-m", "largesse"), home)
    assert list(project.glob("*.ran")) == []

    program = f"""
import largesse, largesse.dashboard, sys
import {", ".join(own)}
assert all(sys.modules[name].OWNER == "user" for name in {own})
assert largesse.solve("ring.csv").verdict == "favored"
print(largesse.__file__, largesse.compute.__file__, largesse.dashboard.__file__, sep="\\n")
"""
    files = run(project, environment.python, "-c", program).splitlines()
    assert [Path(file).is_relative_to(home) for file in files] == [True] * 3


def test_the_wheel_has_one_package_and_the_released_names(wheel, checkout):
    names = {name for name in contents(wheel) if ".dist-info/" not in name}
    outside = {name for name in names if not name.startswith("largesse/")}
    assert outside == {"app.py", "compute.py", "server/gunicorn_config.py"}
    nested = ("assets", "components", "compute", "pages", "server")
    tracked = run(checkout, "git", "ls-files", "largesse", *nested, ":!largesse/aliases").split()
    assert names - outside == {f"largesse/{name.removeprefix('largesse/')}" for name in tracked}


def test_the_source_distribution_builds_the_same_wheel(wheel, checkout, tmp_path):
    with tarfile.open(build(SdistBuilder, checkout, tmp_path)) as archive:
        # Early releases of Python 3.11 have no filters.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "unpacked")
    (source,) = (tmp_path / "unpacked").iterdir()
    assert contents(build(WheelBuilder, source, tmp_path)) == contents(wheel)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_leaves_the_users_modules_alone(
    source, wheel, checkout, environment, project
):
    environment.install(wheel if source == "wheel" else f"git+{checkout.as_uri()}")
    assert_works_in(project, environment, environment.site, OWN_MODULES + OWN_IN_FOLDERS)


def test_an_editable_installation_works_beside_the_users_modules(checkout, environment, project):
    environment.install("--editable", checkout)
    # It puts the whole checkout on the path, where a package goes before a folder without
    # `__init__.py`. So the user's `pages` and `server` are hidden, though ours still work.
    assert_works_in(project, environment, checkout, OWN_MODULES)


def test_the_wheel_keeps_the_released_names(wheel, environment, tmp_path):
    environment.install(wheel)
    program = """
import compute, largesse
from compute.errors import LargesseError
from compute.links import decode_link
assert compute.solve is largesse.solve and LargesseError is largesse.LargesseError
print(largesse.__file__)
"""
    assert run(tmp_path, environment.python, "-c", program).startswith(str(environment.site))
    assert "version" in run(tmp_path, environment.command, "--version")
    command = (environment.python, *RELEASED_PRODUCTION[1:])
    assert_serves(tmp_path / "host", command, environment.site, web_workers=1)


def test_a_checkout_needs_only_the_requirements(checkout, environment, tmp_path):
    program = """
import importlib.metadata, importlib.util
assert not importlib.util.find_spec("largesse")
assert not list(importlib.metadata.distributions(name="largesse"))
"""
    run(tmp_path, environment.python, "-c", program)
    assert_serves(tmp_path / "host", (environment.python, checkout / "app.py"), checkout)
