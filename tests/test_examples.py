"""The examples in docstrings run."""

import doctest
from importlib import import_module

import pytest

from tests.serving import ROOT


def modules_with_examples():
    for folder in ("largesse", "components", "compute", "pages", "server"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if ">>> " in path.read_text("utf-8"):
                parts = path.relative_to(ROOT).with_suffix("").parts
                name = ".".join(("largesse", *parts[folder == "largesse" :]))
                yield name.removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_give_what_they_show(name):
    failed, attempted = doctest.testmod(import_module(name), optionflags=doctest.ELLIPSIS)
    assert attempted
    assert not failed
