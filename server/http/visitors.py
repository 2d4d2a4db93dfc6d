"""Telling visitors apart by a random, signed cookie. There are no accounts."""

import hashlib
import hmac
import ipaddress
import re
import secrets
from contextlib import suppress
from typing import cast

from flask import Flask, Response, current_app, g, request

from largesse.server.errors import StoreError
from largesse.server.http.responses import is_secure
from largesse.server.settings import url_prefix
from largesse.server.storage.cache_shares import take_over
from largesse.server.storage.payers import NOBODY, Payer, payer
from largesse.server.storage.quota import saved_bytes
from largesse.server.storage.secret import secret_key
from largesse.server.storage.visitor_data import VisitorData

COOKIE = "largesse-visitor"
# A browser lets no http page replace a cookie that an https page has set. The first releases used
# `COOKIE` for both, so http needs a second name too.
_HTTP_NAMES, _HTTPS_NAME = (COOKIE, f"{COOKIE}-http"), f"__Secure-{COOKIE}"
# A token and its signature, which the first releases' cookies lack.
_VALUE = re.compile(r"([0-9a-f]{32})(?:\.([0-9a-f]{24}))?")
_YEAR = 365 * 24 * 3600


def visitor() -> str:
    """The owner's name in the store: a hash, so that reading the folder gives no one's cookie."""
    return hashlib.sha256(_token().encode()).hexdigest()[:24]


def _token() -> str:
    if sent := _cookie_sent():
        return sent[1]
    return str(g.setdefault("new_token", secrets.token_hex(16)))


def _cookie_sent() -> re.Match[str] | None:
    values = (request.cookies.get(name, "") for name in (_HTTPS_NAME, *_HTTP_NAMES))
    return next(filter(None, map(_VALUE.fullmatch, values)), None)


def has_unknown_cookie() -> bool:
    """Whether it bears no signature of ours and has no saved work. Loading a page signs it."""
    sent = _cookie_sent()
    if not sent or hmac.compare_digest(sent[2] or "", _signature(sent[1])):
        return False
    return not saved_bytes()[visitor()]


def address() -> str:
    """Where the request came from, as a keyed hash. A whole school can have the same."""
    source = str(request.remote_addr)
    with suppress(ValueError):
        # One connection has a whole /64 to choose from.
        parsed = ipaddress.IPv6Address(source)
        source = str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
    return _keyed(f"address {source}")


def _signature(token: str) -> str:
    return _keyed(f"cookie {token}")


def _keyed(text: str) -> str:
    key = cast(bytes, current_app.secret_key)
    return hmac.new(key, text.encode(), hashlib.sha256).hexdigest()[:24]


def visitor_data() -> VisitorData:
    return VisitorData(visitor())


def recognize_visitors(server: Flask) -> None:
    server.secret_key = secret_key()

    @server.before_request
    def choose_share() -> None:
        """Requests without our cookie share by address. A class has its cookies from the page."""
        if request.method != "POST":
            return
        common = address()
        payer.set(Payer(common, common))
        with suppress(StoreError):
            if _cookie_sent() and not has_unknown_cookie():
                payer.set(Payer(visitor(), common))
                take_over(common, visitor())

    @server.teardown_request
    def forget_share(error: BaseException | None) -> None:
        payer.set(NOBODY)

    @server.after_request
    def hand_out_cookie(response: Response) -> Response:
        # With the page itself, or its parallel first requests would each become a visitor.
        is_page = response.mimetype == "text/html" and response.status_code == 200
        if (is_page and request.method == "GET") or "new_token" in g:
            for name in (_HTTPS_NAME,) if is_secure() else _HTTP_NAMES:
                response.set_cookie(
                    name,
                    f"{_token()}.{_signature(_token())}",
                    _YEAR,
                    httponly=True,
                    samesite="Lax",
                    secure=is_secure(),
                    path=url_prefix().rstrip("/") or "/",
                )
        return response
