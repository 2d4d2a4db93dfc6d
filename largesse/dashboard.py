"""Builds the Dash app, and serves it on one machine. gunicorn takes `create_server()`."""

import errno
import logging
import os
import socket
import sys
from functools import cache
from pathlib import Path

import dash
import psutil
from flask import Flask
from werkzeug.serving import make_server, select_address_family

from largesse.components.notices import show_error
from largesse.compute.support.errors import LargesseError
from largesse.pages import room, shell
from largesse.server.http.background import start_background_jobs
from largesse.server.http.responses import wrap_responses
from largesse.server.http.routes import routes
from largesse.server.http.scripts import keep_libraries_packed, serve_joined
from largesse.server.http.visitors import recognize_visitors
from largesse.server.jobs.execution import warm_up
from largesse.server.settings import settings, url_prefix
from largesse.server.signals import exit_on_signals
from largesse.server.storage.cleanup import keep_clean

_ASSETS = Path(room.__file__).parents[2] / "assets"

# Windows has numbers of its own, and denies access to a port that is held exclusively.
_REFUSALS: dict[int | None, str] = {
    **dict.fromkeys((errno.EADDRINUSE, 10048), "the port is already in use"),
    **dict.fromkeys((errno.EACCES, 10013), "the port is reserved, or in use by another program"),
    **dict.fromkeys((errno.EADDRNOTAVAIL, 10049), "this machine has no such address"),
}


@cache
def create_app() -> dash.Dash:
    """There is one per process: Dash hands its callbacks to the first app alone."""
    os.environ.setdefault("DASH_DISABLE_VERSION_CHECK", "true")
    settings()
    warm_up()
    server = Flask(__name__, static_folder=None)
    recognize_visitors(server)
    server.register_blueprint(routes)
    server.register_blueprint(room.routes)
    app = dash.Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash annotates a factory but takes an app.
        assets_folder=str(_ASSETS),
        include_assets_files=False,
        external_scripts=[serve_joined(server, _ASSETS, "js")],
        external_stylesheets=[serve_joined(server, _ASSETS, "css")],
        use_pages=False,
        title="Largesse",
        update_title=None,
        index_string=shell.INDEX,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        suppress_callback_exceptions=True,
        background_callback_manager=start_background_jobs(),
        on_error=show_error,
        requests_pathname_prefix=url_prefix(),
        routes_pathname_prefix="/",
        shared_storage=None,
        enable_mcp=False,
    )
    app.layout = shell.layout()
    keep_libraries_packed(server)
    wrap_responses(server, app.csp_hashes())
    keep_clean()
    return app


def create_server() -> Flask:
    return create_app().server


def listen(host: str, port: int) -> socket.socket:
    family = select_address_family(host, port)
    try:
        if sys.platform == "win32" and port:
            _require_unshared(host, port, family)
        return socket.create_server((host, port), family=family)
    except OSError as error:
        reason = _REFUSALS.get(error.errno) or str(error.strerror or error).partition(" (while")[0]
        raise LargesseError(
            f"Cannot serve on {host}:{port}: {reason}. Choose another --host or --port."
        ) from error


def _require_unshared(host: str, port: int, family: socket.AddressFamily) -> None:
    """Windows lets one program take a port on all addresses while another has it on one."""
    every, loopback = ("::", "::1") if family == socket.AF_INET6 else ("0.0.0.0", "127.0.0.1")
    with socket.socket(family) as probe:
        probe.bind((loopback if host in ("", every) else every, port))


def _network_addresses() -> list[str]:
    cards = psutil.net_if_addrs().values()
    found = (each.address for card in cards for each in card if each.family == socket.AF_INET)
    return [each for each in found if not each.startswith(("127.", "169.254."))]


def serve(host: str = "127.0.0.1", port: int = 8050) -> None:
    listener = listen(host, port)
    print("Starting Largesse. The first start compiles its kernels and takes longer.", flush=True)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    server = make_server(host, port, create_server(), threaded=True, fd=listener.fileno())
    # Leaving through `exit` stops the jobs as well.
    exit_on_signals()
    address = f"[{host}]" if ":" in host else host
    rest = f":{listener.getsockname()[1]}{url_prefix()}"
    print(f"Largesse is at http://{address}{rest}", flush=True)
    if host in ("", "0.0.0.0", "::"):
        for own in _network_addresses():
            print(f"Other devices can try http://{own}{rest}", flush=True)
    server.serve_forever()
