"""Telling visitors apart by a random cookie. There are no accounts."""

import hashlib
import hmac
import re
import secrets
from contextlib import suppress
from typing import cast

from flask import Flask, Response, current_app, g, request

from largesse.server.errors import StoreError
from largesse.server.http.responses import is_secure
from largesse.server.settings import url_prefix
from largesse.server.storage.cache_shares import common_share, take_over
from largesse.server.storage.secret import secret_key
from largesse.server.storage.visitor_data import VisitorData

COOKIE = "largesse-visitor"
_YEAR = 365 * 24 * 3600


def visitor() -> str:
    """The owner's name in the store: a hash, so that reading the folder gives no one's cookie."""
    token = _token_sent()
    if not token:
        token = g.get("visitor_token") or secrets.token_hex(16)
        g.visitor_token = token
    return hashlib.sha256(token.encode()).hexdigest()[:24]


def _token_sent() -> str | None:
    token = request.cookies.get(COOKIE, "")
    return token if re.fullmatch(r"[0-9a-f]{32}", token) else None


def address() -> str:
    """Where the request came from, as a keyed hash. A whole school can have the same."""
    key, source = cast(bytes, current_app.secret_key), f"address {request.remote_addr}"
    return hmac.new(key, source.encode(), hashlib.sha256).hexdigest()[:24]


def visitor_data() -> VisitorData:
    return VisitorData(visitor())


def recognize_visitors(server: Flask) -> None:
    server.secret_key = secret_key()

    @server.before_request
    def choose_share() -> None:
        """Requests without a cookie share by address. A class has its cookies from the page."""
        if request.method != "POST":
            return
        common = address()
        if _token_sent():
            with suppress(StoreError):
                take_over(common, visitor())
        else:
            common_share.set(common)

    @server.teardown_request
    def forget_share(error: BaseException | None) -> None:
        common_share.set(None)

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
