"""The server's secret key, made once and kept in the store."""

import secrets

from largesse.server.storage.store import store


def secret_key() -> bytes:
    with store().lock("secret-key"):
        key = store().get("system", "secret-key")
        if not key:
            key = secrets.token_bytes(32)
            store().put("system", "secret-key", key)
    return key
