"""The Celery app, and the messages that go through it."""

import json
from functools import cache
from urllib.parse import urlsplit

from celery import Celery, Signature
from celery.result import ResultBase
from kombu.exceptions import KombuError
from redis import RedisError
from redis.connection import parse_url

from largesse.server.errors import StoreError
from largesse.server.storage.redis.connection import TIMEOUTS, connected, key, run_even_if_full
from largesse.server.storage.redis.url import redis_url

RUN, PART = "largesse.run", "largesse.part"
# A free process takes from the first of its queues, by name, that has a message.
SHORT, LONG, PARTS = key("1-short"), key("2-long"), key("3-parts")
_SEND_TO_BACK = """for _, message in ipairs(ARGV) do
    if redis.call('LREM', KEYS[1], -1, message) == 1 then redis.call('LPUSH', KEYS[1], message) end
end"""


def celery_app() -> Celery:
    return _app_for(redis_url())


@cache
def _app_for(url: str) -> Celery:
    # kombu takes few of redis-py's options in a URL, so they are handed over separately.
    options, parts = parse_url(url), urlsplit(url)
    address = f"{parts.scheme}://{parts.netloc}/{options.get('db', 0)}"
    tls = {name: value for name, value in options.items() if name.startswith("ssl_")}
    # Dash insists on a result backend, but results go to the run records.
    app = Celery("largesse", backend="cache+memory://", set_as_current=False)
    app.conf.update(
        broker_read_url=address,
        broker_write_url=address,
        broker_use_ssl=parts.scheme == "rediss" and {"ssl_cert_reqs": "required"} | tls,
        broker_transport_options=TIMEOUTS | {"max_retries": 0, "queue_order_strategy": "sorted"},
        broker_connection_max_retries=None,
        # A full Redis refuses the worker's own bookkeeping, which would otherwise end it.
        broker_channel_error_retry=True,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=0,
    )
    return app


def send(work: Signature, run_id: str, queue: str) -> ResultBase:
    """Send a task or a group. Its stamp lets one revocation reach a run and all its parts."""
    try:
        work.stamp(run=run_id)
        return work.apply_async(queue=queue, ignore_result=True)
    except (KombuError, RedisError) as error:
        raise StoreError(f"The workers cannot be reached ({type(error).__name__}).") from None


def revoke(run_id: str) -> None:
    stamp = {"run": run_id}
    celery_app().control.revoke_by_stamped_headers(stamp, terminate=True, signal="SIGKILL")


def runs_in_line() -> list[str]:
    """The runs whose messages no worker has taken yet, the next one first."""
    with connected() as client:
        messages = client.lrange(LONG, 0, -1) + client.lrange(SHORT, 0, -1)
    return list(map(_run_of, reversed(messages)))


def put_long_runs_in(order: list[str]) -> None:
    """Rearrange those that still wait. Celery alone would take them as they came."""
    places = {run: place for place, run in enumerate(order)}
    with connected() as client:
        messages = [each.decode() for each in reversed(client.lrange(LONG, 0, -1))]
    wanted = sorted(messages, key=lambda message: places.get(_run_of(message), -1))
    if wanted != messages:
        run_even_if_full(_SEND_TO_BACK, [LONG], *wanted)


def _run_of(message: str | bytes) -> str:
    return str(json.loads(message)["headers"]["stamps"]["run"])
