"""What wraps every response: a path prefix, types, security headers, compression and errors."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import PurePosixPath
from typing import Any

from flask import Flask, Response, request
from flask_compress import Compress
from werkzeug.middleware.proxy_fix import ProxyFix

from largesse.compute.reading.sizes import upload_allowance
from largesse.compute.support.limits import MEGABYTE
from largesse.server.errors import StoreError
from largesse.server.http.scripts import LIBRARIES
from largesse.server.messages import reported
from largesse.server.settings import trusted_proxies, url_prefix

# Dash and Mantine write inline styles, and Plotly draws its pictures through blobs.
_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
_FILES = (LIBRARIES, "/assets/", "/_favicon.ico")
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".map": "application/json",
    ".ico": "image/x-icon",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def is_secure() -> bool:
    # A forged header only makes the forger's own cookie stricter.
    return request.is_secure or request.headers.get("X-Forwarded-Proto") == "https"


def wrap_responses(server: Flask, script_hashes: Sequence[str]) -> None:
    """`script_hashes` are those of the only inline scripts that a page may run."""
    headers = _HEADERS | {
        "Content-Security-Policy": _POLICY.format(scripts=" ".join(script_hashes))
    }
    # Room for pasted text of the largest size, and the settings beside it.
    server.config.update(MAX_CONTENT_LENGTH=upload_allowance() + 2 * MEGABYTE)
    server.config.update(COMPRESS_ALGORITHM="gzip", COMPRESS_LEVEL=3)
    Compress(server)
    # Added last so that it runs first: compression goes by the type.
    server.after_request(_set_type)
    forwarded = ProxyFix(server.wsgi_app, x_for=trusted_proxies(), x_proto=0)
    server.wsgi_app = _without_prefix(forwarded, url_prefix())  # type: ignore[assignment]

    @server.after_request
    def protect(response: Response) -> Response:
        response.headers.update(headers)
        if not is_secure():
            # Browsers refuse it over plain HTTP, with an error in the console.
            del response.headers["Cross-Origin-Opener-Policy"]
        return response

    @server.errorhandler(StoreError)
    def explain(error: StoreError) -> Response:
        return Response(reported(error), 503, mimetype="text/plain")


def _without_prefix(application: Application, prefix: str) -> Application:
    """Some proxies strip the prefix and some pass it on, so take both."""

    def strip(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, start_response)

    return strip


def _set_type(response: Response) -> Response:
    """Python takes types from the Windows registry, and with `nosniff` a wrong one is fatal."""
    known = _TYPES.get(PurePosixPath(request.path).suffix)
    if known and request.path.startswith(_FILES) and response.status_code in (200, 206):
        response.mimetype = known
    return response
