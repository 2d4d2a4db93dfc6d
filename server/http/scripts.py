"""Scripts and styles for a class that fetches them all at once: few files, each made only once."""

import gzip
import hashlib
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request

from largesse.server.settings import url_prefix

LIBRARIES = "/_dash-component-suites/"
# The last line of Plotly starts some forty kinds of chart, which takes most of its time. Every
# figure here is a scatter plot, which its core has. Without a match, it just starts them all.
_PLOTLY_EXTRAS = re.compile(rb"\.register\(\[(?:[\w$]+\(\),){40,}[\w$]+\(\)\]\)")
_YEAR = 365 * 24 * 3600


@dataclass(frozen=True)
class _Packed:
    data: bytes
    mimetype: str | None
    tag: str

    @classmethod
    def of(cls, content: bytes, mimetype: str | None) -> "_Packed":
        tag = hashlib.sha256(content).hexdigest()[:16]
        return cls(gzip.compress(content, 6), mimetype, tag)

    def response(self, *, is_versioned: bool) -> Response:
        packs = bool(request.accept_encodings["gzip"])
        headers = {"Vary": "Accept-Encoding"} | ({"Content-Encoding": "gzip"} if packs else {})
        content = self.data if packs else gzip.decompress(self.data)
        response = Response(content, headers=headers, mimetype=self.mimetype)
        response.set_etag(self.tag, weak=True)
        response.cache_control.max_age = _YEAR if is_versioned else 0
        response.make_conditional(request)
        return response


def serve_joined(server: Flask, assets: Path, kind: str) -> str:
    """Serve all assets of a kind (js or css) as one file, and return its address.

    Those at the top of the folder come first, since the others build on them.
    """
    paths = sorted(assets.rglob(f"*.{kind}"), key=lambda path: (path.parent != assets, path))
    packed = _Packed.of(b"\n".join(path.read_bytes() for path in paths), None)

    def send() -> Response:
        return packed.response(is_versioned=request.args.get("v") == packed.tag)

    server.add_url_rule(f"/assets/all.{kind}", f"joined_{kind}", send)
    return f"{url_prefix()}assets/all.{kind}?v={packed.tag}"


def keep_libraries_packed(server: Flask) -> None:
    """Dash would read and hash megabytes for each request. Call it once Dash has its routes."""
    endpoint = next(
        rule.endpoint for rule in server.url_map.iter_rules() if rule.rule.startswith(LIBRARIES)
    )
    from_dash: Callable[..., Any] = server.view_functions[endpoint]
    packing = threading.Lock()
    kept: dict[tuple[str, str], _Packed] = {}

    def send(package_name: str, fingerprinted_path: str) -> Response:
        path, is_versioned = check_fingerprint(fingerprinted_path)
        if (package_name, path) not in kept:
            with packing:
                if (package_name, path) not in kept:
                    found = server.make_response(
                        from_dash(package_name=package_name, fingerprinted_path=path)
                    )
                    if found.status_code != 200:
                        return found
                    content = found.get_data()
                    if path.endswith("plotly.min.js"):
                        content = _PLOTLY_EXTRAS.sub(rb".register([])", content)
                    kept[package_name, path] = _Packed.of(content, found.mimetype)
        return kept[package_name, path].response(is_versioned=is_versioned)

    server.view_functions[endpoint] = send
