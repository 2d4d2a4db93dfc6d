"""Signs of life. They lapse unless renewed, and a full Redis still takes them."""

from largesse.server.storage.redis.connection import connected, key, run_even_if_full

ANY_WORKER = "any-worker"
_SECONDS = 8
_BEAT = "return redis.call('SET', KEYS[1], 1, 'EX', ARGV[1], 'GET')"


def beat(name: str) -> bool:
    """Whether it had stopped. Of several callers, only the first is told so."""
    return not run_even_if_full(_BEAT, [key("heartbeat", name)], _SECONDS)


def is_beating(name: str) -> bool:
    with connected() as client:
        return bool(client.exists(key("heartbeat", name)))
