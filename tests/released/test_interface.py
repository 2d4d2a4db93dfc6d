"""Programs and scripts that were written for a release still work."""

import inspect
import math
from importlib import import_module

import networkx as nx
import numpy as np
import pytest
from compute.errors import LargesseError

from tests.released import interface
from tests.released.kept import INTERFACES

MODULES = [(release, path) for release, each in INTERFACES.items() for path in each["library"]]
# Their first argument was `network` in `compute` and `graph` in `largesse`. No signature can show
# both in first place, so the second is tested by calling.
TWICE_NAMED = ("approximate_coefficients", "coalescence_times")
for_each_release = pytest.mark.parametrize("released", INTERFACES.values(), ids=INTERFACES)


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


@pytest.mark.parametrize(("release", "path"), MODULES)
def test_a_module_gives_its_names_and_takes_the_same_calls(release, path):
    module, faults = import_module(path), []
    for name, members in INTERFACES[release]["library"][path].items():
        value = getattr(module, name)
        today = interface.described(value) if members else {}
        for member, old in members.items():
            if name in TWICE_NAMED:
                old = old.replace("(graph", "(network")
            if member not in today or bool(old) != bool(today[member]):
                faults.append(f"{name}.{member} is gone")
            elif old and (broken := breaks(old, today[member])):
                faults.append(f"{name}.{member}{today[member]} changes {broken}")
    assert faults == []


@pytest.mark.parametrize("package", ["compute", "largesse"])
@pytest.mark.parametrize("name", TWICE_NAMED)
def test_the_first_argument_has_both_of_its_names(package, name):
    function, kite = getattr(import_module(package), name), nx.krackhardt_kite_graph()
    found = [function(kite), function(network=kite), function(graph=kite)]
    first, *others = (getattr(each, "gain", each) for each in found)
    assert np.any(first)
    assert all(np.array_equal(first, other) for other in others)


@for_each_release
def test_the_command_takes_the_same_flags(released):
    today = interface.flags()
    for command, flags in released["flags"].items():
        for flag, old in flags.items():
            now = today[command][flag]
            assert (now["takes"], now["default"]) == (old["takes"], old["default"]), flag
            assert set(now["choices"]) >= set(old["choices"]), flag
        required = {flag for flag, now in today[command].items() if now["required"]}
        assert required <= {flag for flag, old in flags.items() if old["required"]}


@for_each_release
def test_the_command_answers_with_the_same_keys(released):
    answers = interface.answers()
    for command, keys in released["json keys"].items():
        assert set(interface.keys_in(answers[command])) >= set(keys)


@for_each_release
def test_the_errors_are_still_caught_as_one(released):
    errors = import_module("compute.errors")
    for name in released["library"]["compute.errors"]:
        kind = Warning if name == "LargesseWarning" else LargesseError
        assert issubclass(getattr(errors, name), kind)
