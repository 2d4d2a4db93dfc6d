"""Telling visitors apart by a random cookie. There are no accounts."""

import hashlib
import re
import secrets

from flask import Flask, Response, g, request

from server.http.responses import is_secure
from server.settings import url_prefix
from server.storage.secret import secret_key
from server.storage.visitor_data import VisitorData

COOKIE = "largesse-visitor"
_YEAR = 365 * 24 * 3600


def visitor() -> str:
    """The owner's name in the store: a hash, so that reading the folder gives no one's cookie."""
    token = request.cookies.get(COOKIE, "")
    if not re.fullmatch(r"[0-9a-f]{32}", token):
        token = g.get("visitor_token") or secrets.token_hex(16)
        g.visitor_token = token
    return hashlib.sha256(token.encode()).hexdigest()[:24]


def visitor_data() -> VisitorData:
    return VisitorData(visitor())


def recognize_visitors(server: Flask) -> None:
    server.secret_key = secret_key()

    @server.after_request
    def hand_out_cookie(response: Response) -> Response:
        # With the page itself, or its parallel first requests would each become a visitor.
        if response.mimetype == "text/html" and response.status_code == 200:
            visitor()
            g.visitor_token = g.get("visitor_token") or request.cookies[COOKIE]
        if token := g.get("visitor_token"):
            response.set_cookie(
                COOKIE,
                token,
                _YEAR,
                httponly=True,
                samesite="Lax",
                secure=is_secure(),
                path=url_prefix().rstrip("/") or "/",
            )
        return response
