"""The office sample, downloaded from a server of our own."""

import math
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from largesse.server.jobs.starting import start_run
from largesse.server.storage.visitor_data import VisitorData
from tests.real_networks import real_file


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    class Mirror(BaseHTTPRequestHandler):
        content, requests = None, 0

        def do_GET(self):
            Mirror.requests += 1
            if self.content is not None:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(self.content)

    with HTTPServer(("127.0.0.1", 0), Mirror) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("LARGESSE_OFFICE_URL", f"http://127.0.0.1:{server.server_port}/o.zip")
        monkeypatch.setenv("LARGESSE_DATA_DIR", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield Mirror
        server.shutdown()


def fetch():
    return start_run("someone", "office", {"options": {}}, at_once_below=math.inf)


def test_it_is_downloaded_once_and_credited(mirror):
    mirror.content = real_file("workplace_InVS_tij.dat.zip").read_bytes()
    fetch()
    network = VisitorData("someone").network(fetch().selects["network"])
    assert (network.node_count, network.tie_count, mirror.requests) == (92, 755, 1)
    assert "Génois" in network.notes[0]


@pytest.mark.parametrize(("content", "cause"), [(None, "offline"), (b"1 2\n2 3\n", "checksum")])
def test_a_failed_download_says_why_and_is_not_kept(mirror, content, cause):
    mirror.content = content
    assert cause in fetch().message
    assert cause in fetch().message
    assert mirror.requests == 2
