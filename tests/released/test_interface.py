"""Programs, scripts and hosts' settings that were written for the release still work."""

import inspect
import json
import math
import os
import subprocess
import sys
from importlib import import_module

import pytest
from compute.errors import LargesseError

from tests.released import interface
from tests.released.kept import HERE
from tests.serving import ROOT

RELEASED = json.loads((HERE / "interface.json").read_text("utf-8"))


def parameters_of(text):
    """The parameters that a recorded signature spells."""
    exec(f"def call{text}: pass", scope := {"inf": math.inf})
    return inspect.signature(scope["call"]).parameters


def breaks(old_text, new_text):
    """The released parameters that a call can no longer give or leave out as it did."""
    old, new = parameters_of(old_text), parameters_of(new_text)
    positional = [name for name, each in new.items() if each.kind <= each.POSITIONAL_OR_KEYWORD]

    def holds(place, was):
        if was.kind in (was.VAR_POSITIONAL, was.VAR_KEYWORD):
            return any(each.kind == was.kind for each in new.values())
        now = new.get(was.name)
        if now is None or was.default not in (was.empty, now.default):
            return False
        if was.kind == was.KEYWORD_ONLY:
            return now.kind != now.POSITIONAL_ONLY
        return now.kind == was.kind and positional.index(was.name) == place

    def is_required(now):
        return now.default is now.empty and now.kind not in (now.VAR_POSITIONAL, now.VAR_KEYWORD)

    changed = [was.name for place, was in enumerate(old.values()) if not holds(place, was)]
    return changed + [name for name, now in new.items() if name not in old and is_required(now)]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("(a, b=1, d=0, *, c=2, e=3, **more)", []),
        ("(a, d=0, b=1, *, c=2, **more)", ["b"]),
        ("(a, *, b=1, c=2, **more)", ["b"]),
        ("(x, b=1, *, c=3, **more)", ["a", "c", "x"]),
        ("(a, b, *, c=2)", ["b", "more"]),
    ],
)
def test_the_comparison_allows_additions_only(new, broken):
    assert breaks("(a, b=1, *, c=2, **more)", new) == broken


@pytest.mark.parametrize("path", RELEASED["library"])
def test_a_module_gives_its_names_and_takes_the_same_calls(path):
    module, faults = import_module(path), []
    for name, members in RELEASED["library"][path].items():
        value = getattr(module, name)
        today = interface.described(value) if members else {}
        for member, old in members.items():
            if member not in today or bool(old) != bool(today[member]):
                faults.append(f"{name}.{member} is gone")
            elif old and (broken := breaks(old, today[member])):
                faults.append(f"{name}.{member}{today[member]} changes {broken}")
    assert faults == []


def test_the_command_takes_the_same_flags():
    today = interface.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, old in flags.items():
            now = today[command][flag]
            assert (now["takes"], now["default"]) == (old["takes"], old["default"]), flag
            assert set(now["choices"]) >= set(old["choices"]), flag
        required = {flag for flag, now in today[command].items() if now["required"]}
        assert required <= {flag for flag, old in flags.items() if old["required"]}


def test_the_command_answers_with_the_same_keys():
    for command, answer in interface.answers().items():
        assert set(interface.keys_in(answer)) >= set(RELEASED["json keys"][command])


REFUSING = """
import contextlib, importlib, os, sys
for name in sys.argv[1:]:
    os.environ[name] = "no such value"
    with contextlib.suppress(SystemExit):
        importlib.import_module("server.gunicorn_config")
        del sys.modules["server.gunicorn_config"]
    del os.environ[name]
"""


@pytest.mark.skipif(os.name == "nt", reason="gunicorn does not run on Windows")
def test_the_settings_are_still_read():
    names = [*RELEASED["numeric settings"], "LARGESSE_PORT", "LARGESSE_URL_PREFIX"]
    command = [sys.executable, "-c", REFUSING, *names]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert [name for name in names if f"{name} must be" not in said] == []


def test_the_other_settings_are_still_named_in_the_source():
    sources = [path for part in ("server", "largesse") for path in (ROOT / part).rglob("*.py")]
    text = "".join(path.read_text("utf-8") for path in sources)
    assert [name for name in RELEASED["other settings"] if f'"{name}"' not in text] == []


def test_the_errors_are_still_caught_as_one():
    errors = import_module("compute.errors")
    for name in RELEASED["library"]["compute.errors"]:
        assert issubclass(getattr(errors, name), LargesseError)
