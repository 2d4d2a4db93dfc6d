"""The wheel holds everything that the dashboard needs, away from the checkout."""

import re
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.serving import ROOT, running_server
from tests.visitor import Visitor


def test_the_wheel_serves_its_assets_and_runs_a_job(tmp_path, monkeypatch):
    wheel = next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"]))
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    # Compiling the kernels again would take most of a minute and prove nothing about the wheel.
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    with running_server(tmp_path / "run", (sys.executable, "-m", "cli", "--port", "0")) as server:
        visitor = Visitor(server.url)
        addresses = re.findall(r'"(/assets/[^"]+)"', visitor.get("/").text)
        served = b"".join(visitor.get(address).content for address in addresses)
        assert all(path.read_bytes() in served for path in (ROOT / "assets").rglob("*.*"))
        visitor.generate("ring", nodes=10)
        visitor.finish(visitor.start("optimize", method="exact"))
        assert "over 2.67 times" in visitor.answer()
        assert server.dispatcher().cwd() == str(tmp_path / "site")
