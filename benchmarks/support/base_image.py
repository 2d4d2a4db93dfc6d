"""The Dockerfile's base image: the real one if buildah holds it, or else a stand-in."""

import shutil
import ssl
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from benchmarks.support.buildah import buildah, has_image

# What Python's standard library links to, and what the Dockerfile's `useradd` comes in.
_PACKAGES = (
    "ca-certificates,libbz2-1.0,libexpat1,libffi8,liblzma5,libncursesw6,libreadline8,"
    "libsqlite3-0,libssl3,libuuid1,netbase,passwd,tzdata,zlib1g"
)
_PYTHON = f"python{sysconfig.get_python_version()}"
_BUNDLE = "/etc/ssl/certs/ca-certificates.crt"


def provide_base(name: str) -> str:
    """Make `name`, such as `python:3.11-slim-bookworm`, resolve. Returns what it resolves to."""
    stand_in = f"localhost/{name}"
    if has_image(f"docker.io/library/{name}"):
        if has_image(stand_in):
            buildah("rmi", "--force", stand_in)
        return "the real base"
    if not has_image(stand_in):
        _make_stand_in(stand_in, suite=name.rpartition("-")[2])
    return "a stand-in base"


def _make_stand_in(name: str, suite: str) -> None:
    if not shutil.which("mmdebstrap"):
        raise SystemExit("Pull the base image with buildah, or install mmdebstrap for a stand-in.")
    with tempfile.TemporaryDirectory(prefix="largesse-base-") as folder:
        root = Path(folder) / "root"
        bootstrap = ["mmdebstrap", "--variant=apt", f"--include={_PACKAGES}", suite, str(root)]
        subprocess.run(bootstrap, check=True)
        _copy_python(root / "usr/local")
        _copy_trust(root)
        container = buildah("from", "scratch")
        try:
            buildah("add", "--quiet", container, str(root), "/")
            path = "PATH=/usr/local/bin:/usr/local/sbin:/usr/sbin:/usr/bin:/sbin:/bin"
            buildah("config", "--env", path, "--env", "LANG=C.UTF-8", container)
            set_up = "ldconfig && python -m ensurepip --default-pip"
            buildah("run", "--isolation", "chroot", container, "--", "sh", "-c", set_up)
            buildah("commit", "--quiet", "--format", "docker", container, name)
        finally:
            buildah("rm", container)


def _copy_python(prefix: Path) -> None:
    """The running interpreter, without the packages installed into it."""
    source = Path(sys.base_prefix)
    unwanted = shutil.ignore_patterns("site-packages", "test", "config-*", "*.opt-?.pyc")
    shutil.copytree(source / "lib" / _PYTHON, prefix / "lib" / _PYTHON, ignore=unwanted)
    for library in (source / "lib").glob(f"lib{_PYTHON}.so*"):
        shutil.copy2(library, prefix / "lib", follow_symlinks=False)
    shutil.copy2(source / "bin" / _PYTHON, prefix / "bin")
    (prefix / "bin/python").symlink_to(_PYTHON)


def _copy_trust(root: Path) -> None:
    """Let pip trust the certificates that this machine does, as it must behind a proxy."""
    if bundle := ssl.get_default_verify_paths().cafile:
        shutil.copyfile(bundle, root / _BUNDLE.lstrip("/"))
        (root / "etc/pip.conf").write_text(f"[global]\ncert = {_BUNDLE}\n")
