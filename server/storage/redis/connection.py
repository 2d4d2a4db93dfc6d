"""The line to Redis, and its failures in words for the user."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from largesse.server.errors import StoreError
from largesse.server.storage.redis.url import redis_url

TIMEOUTS = {"socket_connect_timeout": 3, "socket_timeout": 20}


def key(*parts: str) -> str:
    return ":".join(("largesse", *parts))


@cache
def _client(url: str) -> redis.Redis:
    # One more try replaces a connection that a restart of Redis has closed.
    retry = Retry(NoBackoff(), 1, (redis.ConnectionError,))
    return redis.Redis.from_url(url, retry=retry, max_connections=10_000, **TIMEOUTS)


@contextmanager
def connected() -> Iterator[Any]:
    """The client. Its own errors are dropped, because they can quote parts of the URL."""
    try:
        yield _client(redis_url())
    except redis.RedisError as error:
        raise StoreError(_explain(error)) from None


def _explain(error: redis.RedisError) -> str:
    if isinstance(error, redis.AuthenticationError):
        return "The server's Redis refused the password in its address (LARGESSE_REDIS_URL)."
    if isinstance(error, redis.ConnectionError) and re.search(r"\[(SSL|X509)", str(error)):
        return (
            "The server's storage (Redis) was reached, but a TLS certificate was not accepted. "
            "Check its host name, ssl_ca_certs and ssl_certfile (LARGESSE_REDIS_URL)."
        )
    if isinstance(error, redis.ConnectionError | redis.TimeoutError):
        return "The server cannot reach its storage, Redis (LARGESSE_REDIS_URL). Try again soon."
    if isinstance(error, redis.OutOfMemoryError) or "maxmemory" in str(error):
        return "The server's storage (Redis) is full. What was saved before is unharmed."
    return (
        f"The server's storage (Redis) refused a request ({type(error).__name__}). "
        "It may be read-only, out of disk, or older than version 7."
    )


def run_even_if_full(script: str, keys: list[str], *arguments: str | float) -> Any:
    """Run Lua in one step. A full Redis must still lock and delete, or it would stay full."""
    with connected() as client:
        return client.eval(f"#!lua flags=allow-oom\n{script}", len(keys), *keys, *arguments)
