"""Workspaces with awkward labels and numbers, for the tests of everything that is written out."""

import copy

import numpy as np
from hypothesis import strategies as st

from largesse.compute.population.merging import build_network
from largesse.compute.reading.dataset import Dataset
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.sharing.workspace import Workspace

AWKWARD = [
    *("=1+1", "'=x", "=x", "''-1", "-3", "3", "3.0", "03", "NA", "", " ", " Ann", "Ann ", "'"),
    *('say "hi"', "a,b", "a;b", "Zoë", "Zoe\u0308", "李", "#tag", "% x", "Total", "source"),
    *("two\nlines", "a\r\nb", "a\tb", "<b>&amp;", "---", "\ufeffx", "@sum", "target", "]]>"),
]
TEXTS = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["C"]), max_size=5)
ODD_VALUES = [None, True, -1, 0, 2, 1.5, 10**400, 1e308, "", "x", "\ud800", [], [[]], {}, {"a": 1}]


@st.composite
def workspaces(draw):
    labels = draw(st.lists(TEXTS, min_size=3, max_size=9, unique=True))
    size, rng = len(labels), np.random.default_rng(draw(st.integers(0, 999)))
    sources = [*range(1, size), *rng.integers(size, size=4)]
    targets = [*(rng.integers(node) for node in range(1, size)), *rng.integers(size, size=4)]
    weights = draw(st.sampled_from([None, np.ones(size + 3), rng.lognormal(0, 9, size + 3)]))
    network = build_network(labels, sources, targets, weights, name=draw(TEXTS))
    amounts = rng.choice([0, 1, 1 / 3, 1.234, 1e-9], len(network.gifts))
    amounts[0] = 2.5
    groups = draw(st.none() | st.tuples(*[TEXTS] * size))
    positions = draw(st.sampled_from([None, rng.normal(size=(size, 2))]))
    dataset = Dataset(network, {"kind": "drawing"}, groups, positions)
    allocation = Allocation(network, "custom", amounts)
    return Workspace(dataset, allocation, {"seed": 2**32 - 1}, {"search": {"steps": [1, 2.5]}})


def tiny_workspace():
    """What the workspace and the `#w1.` link in tests/released/ hold."""
    labels = ["=1+1", "Ann", "Bo, Jr.", "Zoë"]
    network = build_network(
        labels, [0, 1, 1, 2], [1, 2, 3, 3], [1, 2.5, 1, 3], name="Kite", notes=["Drawn."]
    )
    positions = np.array([[0, 0], [1, 0], [2, 0.5], [2, -0.5]])
    dataset = Dataset(network, {"kind": "drawing"}, ("a", "a", "b", ""), positions)
    allocation = Allocation(network, "custom", np.array([1, 0, 0.5, 0.5, 1, 0, 0, 1]))
    return Workspace(dataset, allocation, {"seed": 7}, {"optimize": {"method": "exact"}})


def assert_same(found, wanted, position_error=0.0):
    for field in ("digest", "labels", "name", "notes", "weighted"):
        assert getattr(found.dataset.network, field) == getattr(wanted.dataset.network, field)
    assert found.dataset.origin == wanted.dataset.origin
    assert found.dataset.groups == wanted.dataset.groups
    assert (found.settings, found.runs) == (wanted.settings, wanted.runs)
    if wanted.dataset.positions is None:
        assert found.dataset.positions is None
    else:
        assert np.abs(found.dataset.positions - wanted.dataset.positions).max() <= position_error
    if wanted.allocation is None:
        assert found.allocation is None
    else:
        for field in ("name", "flat_cost", "amounts"):
            assert np.all(getattr(found.allocation, field) == getattr(wanted.allocation, field))


def spoiled(document):
    """The document with each of its values in turn replaced by each odd one."""
    for key in document if isinstance(document, dict) else range(min(len(document), 1)):
        inner = spoiled(document[key]) if isinstance(document[key], dict | list) else ()
        for value in (*ODD_VALUES, *inner):
            changed = copy.copy(document)
            changed[key] = value
            yield changed
