"""Whether this server uses Redis, and whether it can."""

import os
import re
from importlib.util import find_spec
from urllib.parse import urlsplit

from compute.errors import LargesseError, ParameterError


def redis_url() -> str:
    """Empty on a single machine."""
    return os.environ.get("LARGESSE_REDIS_URL", "").strip()


def require_cluster() -> None:
    """Call it before importing Celery or Redis."""
    if not redis_url():
        raise ParameterError(
            "A worker needs LARGESSE_REDIS_URL, set to the Redis that the web server uses. "
            "On a single machine, `largesse serve` runs the jobs itself."
        )
    if not _is_well_formed(redis_url()):
        # The value is not repeated, since it may hold a password.
        raise ParameterError(
            "LARGESSE_REDIS_URL must look like redis://:password@host:6379/0 or rediss://..., "
            "with any punctuation in the password percent-encoded."
        )
    if not (find_spec("celery") and find_spec("redis")):
        raise LargesseError(
            "LARGESSE_REDIS_URL needs the extra `cluster`. "
            "Install it with `pip install -r requirements-cluster.txt`."
        )


def _is_well_formed(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    is_plain = bool(re.fullmatch(r"/?\d*", parts.path)) and "@" not in parts.query + parts.fragment
    return parts.scheme in ("redis", "rediss") and has_address and is_plain
