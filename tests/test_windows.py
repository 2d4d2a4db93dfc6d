"""What differs on Windows, imitated on any system."""

import io
import re
import socket
import sys

import pytest
import requests

from largesse import commands, dashboard
from largesse.compute.support.errors import LargesseError
from tests.serving import running_server

SPOILED_REGISTRY = """
import mimetypes
from largesse import commands
mimetypes.init()
for ending in list(mimetypes.types_map):
    mimetypes.add_type("application/x-spoiled", ending)
commands.main(["serve", "--port", "0"])
"""


@pytest.mark.slow
def test_files_get_their_types_whatever_the_registry_says(tmp_path):
    types = {"js": "text/javascript", "css": "text/css"}
    command = (sys.executable, "-c", SPOILED_REGISTRY)
    with running_server(tmp_path, command) as server, requests.Session() as http:
        http.trust_env = False
        found = re.findall(r'(?:src|href)="(/[^"?]+\.(\w+))[?"]', http.get(server.url).text)
        assert {path.split("/")[1] for path, _ in found} >= {"assets", "_dash-component-suites"}
        assert {ending for _, ending in found} == types.keys()
        for path, ending in found:
            answer = http.head(server.url + path, headers={"Accept-Encoding": "identity"})
            assert answer.headers["Content-Type"].partition(";")[0] == types[ending], path
        assert http.get(f"{server.url}/assets/none.js").headers["Content-Type"].startswith("text/h")


@pytest.fixture
def winsock(monkeypatch):
    """Maps a taken address to the error of binding it. As on Windows, only the same one clashes."""
    taken = {}

    class Socket(socket.socket):
        def bind(self, address):
            if address in taken:
                raise OSError(taken[address], "Ein Fehler ist aufgetreten")

        def listen(self):
            pass

    with monkeypatch.context() as patch:
        patch.setattr(socket, "socket", Socket)
        patch.setattr(sys, "platform", "win32")
        yield taken


@pytest.mark.parametrize("number", [10048, 10013, 13])
@pytest.mark.parametrize(
    ("theirs", "ours"),
    [("127.0.0.1", "127.0.0.1"), ("0.0.0.0", "127.0.0.1"), ("127.0.0.1", "0.0.0.0")],
)
def test_a_port_in_use_is_reported(winsock, theirs, ours, number):
    winsock[theirs, 8050] = number
    with pytest.raises(LargesseError, match=r"8050: .* in use.* --port"):
        dashboard.listen(ours, 8050)
    dashboard.listen(ours, 8051).close()


def test_any_other_refusal_is_given_in_the_systems_words(winsock):
    winsock["127.0.0.1", 8050] = 10055
    with pytest.raises(LargesseError, match=r"8050: Ein Fehler ist aufgetreten\. Choose"):
        dashboard.listen("127.0.0.1", 8050)


def test_the_command_reports_a_port_that_is_really_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as other, pytest.raises(SystemExit, match="2"):
        commands.main(["serve", "--port", str(other.getsockname()[1])])
    assert "already in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("chosen", "name", "letter"),
    [("", "Łódź李".encode(), "ξ".encode()), ("cp1252", b"\\u0141\xf3d\\u017a\\u674e", b"\\u03be")],
)
def test_names_survive_a_redirected_console(tmp_path, monkeypatch, chosen, name, letter):
    file = tmp_path / "Łódź李.csv"
    file.write_text("source,target\na,b\nb,c\nc,d\n")
    out, err = (io.TextIOWrapper(io.BytesIO(), "cp1252") for _ in range(2))
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONIOENCODING", chosen)
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        commands.main(["inspect", str(file)])
        with pytest.raises(SystemExit):
            commands.main(["inspect", str(file.with_suffix(".gone"))])
    assert out.buffer.getvalue().startswith(name)
    assert letter in out.buffer.getvalue()
    assert name in err.buffer.getvalue()
