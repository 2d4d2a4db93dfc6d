"""Builds the Dash app. `python app.py` serves it; gunicorn takes `app:create_server()`."""

import logging
import os
import signal
import socket
import sys
from functools import cache
from pathlib import Path

import dash
import dash_cytoscape
from flask import Flask
from werkzeug.serving import make_server, select_address_family

from components.notices import show_error
from compute.errors import LargesseError
from pages import shell
from server.http.background import start_background_jobs
from server.http.responses import wrap_responses
from server.http.routes import routes
from server.http.visitors import recognize_visitors
from server.jobs.execution import warm_up
from server.settings import settings, url_prefix
from server.storage.cleanup import keep_swept


@cache
def create_app() -> dash.Dash:
    """There is one per process: Dash hands its callbacks to the first app alone."""
    os.environ.setdefault("DASH_DISABLE_VERSION_CHECK", "true")
    settings()
    warm_up()
    dash_cytoscape.load_extra_layouts()
    server = Flask(__name__, static_folder=None)
    recognize_visitors(server)
    server.register_blueprint(routes)
    app = dash.Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash annotates a factory but takes an app.
        assets_folder=str(Path(__file__).parent / "assets"),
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
    wrap_responses(server, app.csp_hashes())
    keep_swept()
    return app


def create_server() -> Flask:
    return create_app().server


def serve(host: str = "127.0.0.1", port: int = 8050) -> None:
    try:
        listener = socket.create_server((host, port), family=select_address_family(host, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise LargesseError(
            f"Cannot serve on {host}:{port}: {reason}. Choose another --host or --port."
        ) from error
    print("Starting Largesse. The first start compiles its kernels and takes longer.", flush=True)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    server = make_server(host, port, create_server(), threaded=True, fd=listener.fileno())
    # Leaving through `exit` stops the jobs as well.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    address = f"[{host}]" if ":" in host else host
    print(f"Largesse is at http://{address}:{listener.getsockname()[1]}{url_prefix()}", flush=True)
    server.serve_forever()


if __name__ == "__main__":
    import cli

    cli.main(["serve", *sys.argv[1:]])
