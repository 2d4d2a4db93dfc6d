"""Programs written against a release keep their imports."""

import subprocess
import sys
from importlib import import_module

import pytest

import largesse
from largesse import released
from tests.serving import ROOT


def test_the_table_leads_to_real_modules():
    for homes in (*released._MOVED.values(), *released._LIBRARY.values()):
        assert all(import_module(f"largesse.compute.{home}").__file__ for home in homes)


def test_compute_and_largesse_are_one_library():
    compute = import_module("compute")
    assert [x for x in largesse.__all__ if getattr(compute, x) is not getattr(largesse, x)] == []


def test_a_path_that_never_was_is_still_an_error():
    for path in ("compute.none", "compute.reading.none", "largesse.simulation.none"):
        with pytest.raises(ModuleNotFoundError):
            import_module(path)
    assert not hasattr(import_module("compute.errors"), "none")


def test_every_way_to_import_works_in_a_new_program():
    program = """
import compute
import compute.tradeoffs
from compute import loading, tradeoffs
from compute.links import decode_link
from compute.sharing import links
assert decode_link is links.decode_link and loading.load_allocation is compute.load_allocation
assert compute.optimum.find_optimum is compute.optimization.optimum.find_optimum
assert set(dir(compute.optimization.tradeoffs)) <= set(dir(tradeoffs))
assert compute.reading.table.Table is compute.reading.Table
import compute.reading.pajek
from compute.reading import records
from compute.reading.records import FORMATS, ReadOptions
from compute.reading.attempt import *
from compute.reading.ties import on_lines
assert records.ReadOptions is ReadOptions is compute.reading.ReadOptions and quoted(1) == '"1"'
from compute import *
from compute.solving import Course, solve as inner
assert inner is solve is compute.solving.solve

import largesse.simulation, largesse.simulation.chain, compute.simulation.chain
from largesse.experiments import wealth
from largesse.tradeoffs import second_best
from largesse.analysis import simulate
assert largesse.simulation is compute.simulation is largesse.compute.simulation
assert largesse.simulation.chain is compute.simulation.chain and simulate is compute.simulate
assert wealth is compute.experiments.wealth and second_best is tradeoffs.second_best
assert all(getattr(compute, name) is getattr(largesse, name) for name in largesse.__all__)
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)
