"""What every test run shares: repeatable examples, default settings and a data folder to spoil."""

import os
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

# Every test in these is slow. Elsewhere a slow test bears the mark itself.
_SLOW = [
    "browser",
    "library/test_notebook.py",
    "reading/formats/test_programs.py",
    "reading/test_properties.py",
    "reading/test_readings.py",
    "released/test_stores.py",
    "server/test_cluster.py",
    "server/test_cluster_faults.py",
    "server/test_full_store.py",
    "server/test_hosting.py",
    "server/test_jobs.py",
    "test_cli_batch.py",
    "test_install.py",
]


def pytest_configure(config):
    # Before collection, since a module may read its settings when it is imported.
    environment = pytest.MonkeyPatch()
    for name in list(os.environ):
        if name.startswith("LARGESSE_") and not name.startswith("LARGESSE_TEST_"):
            environment.delenv(name)
    folder = tempfile.TemporaryDirectory(prefix="largesse-", ignore_cleanup_errors=True)
    environment.setenv("LARGESSE_DATA_DIR", folder.name)
    # Workers that each take every core spend their time waiting on one another's threads.
    environment.setenv("OPENBLAS_NUM_THREADS", "1")
    config.add_cleanup(folder.cleanup)
    config.add_cleanup(environment.undo)


def pytest_itemcollected(item):
    if any(item.path.is_relative_to(Path(__file__).parent / place) for place in _SLOW):
        item.add_marker("slow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("large") and os.environ.get("LARGESSE_TEST_LARGE") != "1":
        pytest.skip("networks of over 2,000 nodes run only with LARGESSE_TEST_LARGE=1")


@pytest.fixture(autouse=True)
def no_crowd():
    """The visitors of earlier tests must not pass for a crowd, whose tiny jobs skip the queue."""
    if starting := sys.modules.get("largesse.server.jobs.starting"):
        starting._latest.clear()
