"""The Celery app. A message only wakes a slot, which then takes the ticket whose turn it is.

Tickets stay in the store until their jobs end, so a lost or repeated message does no harm.
"""

import logging
import ssl
from functools import cache

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from server.storage.redis_connection import TIMEOUTS, connected, key
from server.storage.redis_url import redis_url

TASK = "largesse.take_jobs"
SHORT, LONG = key("short"), key("long")
_MOST_UNREAD = 4
_log = logging.getLogger(__name__)


def celery_app() -> Celery:
    return _app_for(redis_url())


@cache
def _app_for(url: str) -> Celery:
    # Dash insists on a result backend, but results go to the run records.
    app = Celery("largesse", backend="cache+memory://", set_as_current=False)
    app.conf.update(
        broker_url=url,
        broker_read_url=url,
        broker_write_url=url,
        broker_use_ssl=url.startswith("rediss:") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
        broker_transport_options=TIMEOUTS | {"max_retries": 0},
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        accept_content=["json"],
        result_accept_content=["json"],
        task_serializer="json",
        result_serializer="json",
        task_default_queue=SHORT,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_enable_remote_control=False,
        # A busy slot reads nothing anyway. With a limit, one acknowledgment lost to a restart of
        # Redis would stop it from ever reading again.
        worker_prefetch_multiplier=0,
    )
    return app


def wake_slots(long: bool, count: int = 1) -> None:
    queue = LONG if long else SHORT
    with connected() as client:
        room = _MOST_UNREAD - client.llen(queue)
    try:
        for _ in range(min(count, room)):
            celery_app().send_task(TASK, queue=queue, ignore_result=True)
    except (KombuError, RedisError) as error:
        _log.warning("The workers could not be woken (%s).", type(error).__name__)
