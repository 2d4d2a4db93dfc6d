"""Telling visitors apart by a random cookie. There are no accounts."""

import hashlib
import re
import secrets

from flask import Flask, Response, g, request

from server.shelf import Shelf
from server.store import store

COOKIE = "largesse-visitor"
_YEAR = 365 * 24 * 3600


def visitor() -> str:
    """The owner's name in the store: a hash, so that reading the folder gives no one's cookie."""
    token = request.cookies.get(COOKIE, "")
    if not re.fullmatch(r"[0-9a-f]{32}", token):
        token = g.get("visitor_token") or secrets.token_hex(16)
        g.visitor_token = token
    return hashlib.sha256(token.encode()).hexdigest()[:24]


def shelf() -> Shelf:
    return Shelf(visitor())


def recognize_visitors(server: Flask) -> None:
    server.secret_key = _secret_key()

    @server.after_request
    def hand_out_cookie(response: Response) -> Response:
        # With the page itself, or its parallel first requests would each become a visitor.
        if response.mimetype == "text/html" and response.status_code == 200:
            visitor()
            g.visitor_token = g.get("visitor_token") or request.cookies[COOKIE]
        if token := g.get("visitor_token"):
            response.set_cookie(
                COOKIE, token, _YEAR, httponly=True, samesite="Lax", secure=request.is_secure
            )
        return response


def _secret_key() -> bytes:
    with store().lock("secret-key"):
        key = store().get("system", "secret-key")
        if not key:
            key = secrets.token_bytes(32)
            store().put("system", "secret-key", key)
    return key
