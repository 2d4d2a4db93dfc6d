"""The room's routes alone, served by this process, so that a test can set limits and the clock."""

import threading
import time

import pytest
from flask import Flask
from werkzeug.serving import make_server

from largesse.pages.room import routes
from largesse.server.http.visitors import recognize_visitors
from tests.room.members import Teacher
from tests.server.conftest import kept

__all__ = ["kept"]


@pytest.fixture
def url(tmp_path, monkeypatch):
    monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path / "data"))
    application = Flask(__name__)
    recognize_visitors(application)
    application.register_blueprint(routes)
    server = make_server("127.0.0.1", 0, application, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


@pytest.fixture
def teacher(url):
    return Teacher(url).open()


@pytest.fixture
def wait(monkeypatch):
    """The clock stands still, but for the seconds given to this."""
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])

    def advance(seconds):
        now[0] += seconds

    return advance
