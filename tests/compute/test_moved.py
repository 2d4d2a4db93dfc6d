"""Programs written against a release keep their imports."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from compute.moved import MOVED, MovedModules


def test_the_table_leads_to_real_modules():
    for homes in MOVED.values():
        assert all(import_module(f"compute.{home}").__file__ for home in homes)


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
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=Path(__file__).parents[2])


def test_modules_can_vanish_become_packages_or_lose_a_name(tmp_path, monkeypatch):
    files = {"__init__": "", "new": "a = b = 1", "kept": "b = 2", "grown/__init__": ""}
    for name, text in files.items():
        (path := tmp_path / "shop" / f"{name}.py").parent.mkdir(exist_ok=True)
        path.write_text(text)
    (tmp_path / "shop" / "gone" / "__pycache__").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    MovedModules("shop", {old: ["new"] for old in ("kept", "grown", "gone.inner")}).install()
    try:
        shop = import_module("shop")
        assert (shop.kept.a, shop.kept.b, shop.grown.a, shop.gone.inner.a) == (1, 2, 1, 1)
        assert not hasattr(shop.kept, "c")
        with pytest.raises(ModuleNotFoundError):
            import_module("shop.other")
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
            del sys.modules[name]
