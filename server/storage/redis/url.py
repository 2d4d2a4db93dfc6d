"""Whether this server uses Redis, and whether it can."""

import os
import re
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from largesse.compute.support.errors import LargesseError, ParameterError

# What both redis-py and Celery take, each with what its value must be.
_FILE = ("a file that exists", lambda value: Path(value).is_file())
_OPTIONS: dict[str, tuple[str, Callable[[str], bool]]] = {
    "db": ("a number", str.isdecimal),
    "ssl_ca_certs": _FILE,
    "ssl_certfile": _FILE,
    "ssl_keyfile": _FILE,
    "ssl_cert_reqs": ("required or none", {"required", "optional", "none"}.__contains__),
    "ssl_check_hostname": ("true or false", lambda value: value.lower() in ("true", "false")),
}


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
    for name, value in parse_qsl(urlsplit(redis_url()).query, keep_blank_values=True):
        _require_option(name, value)
    if not (find_spec("celery") and find_spec("redis")):
        raise LargesseError(
            "LARGESSE_REDIS_URL needs the extra `cluster`. "
            "Install it with `pip install -r requirements-cluster.txt`."
        )


def _require_option(name: str, value: str) -> None:
    subject = f"The option {name} in LARGESSE_REDIS_URL"
    if name not in _OPTIONS:
        raise ParameterError(f"{subject} is not supported. These are: {', '.join(_OPTIONS)}.")
    if name.startswith("ssl_") and urlsplit(redis_url()).scheme != "rediss":
        raise ParameterError(f"{subject} needs an address that starts with rediss://.")
    expected, accepts = _OPTIONS[name]
    if not accepts(value):
        raise ParameterError(f"{subject} must be {expected}.")


def _is_well_formed(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    is_plain = bool(re.fullmatch(r"/?\d*", parts.path)) and "@" not in parts.query + parts.fragment
    return parts.scheme in ("redis", "rediss") and has_address and is_plain
