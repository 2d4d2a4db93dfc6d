"""Puts back what the release stored, as if its server had stopped a moment ago."""

import base64
import json
import time
import zipfile
from pathlib import Path

HERE = Path(__file__).parent
COOKIE, STATE_KEY = "largesse-visitor", "largesse-state-1"


def visitor_of(store):
    """The cookie, link and browser states that go with the store, "folder" or "redis"."""
    return json.loads((HERE / f"{store}-visitor.json").read_text("utf-8"))


def restore_folder(folder):
    shift = time.time() - visitor_of("folder")["frozen"]
    with zipfile.ZipFile(HERE / "folder.zip") as archive:
        # Extracting dates each file now, and the release measures age by that date.
        archive.extractall(folder)
    for path in [*folder.glob("runs/*.json"), *folder.glob("queue/*")]:
        path.write_bytes(_shifted(path.read_bytes(), shift))


def restore_redis(url):
    from redis import Redis

    shift = time.time() - visitor_of("redis")["frozen"]
    with Redis.from_url(url) as client:
        for key, entry in json.loads((HERE / "redis.json").read_text()).items():
            ((kind, value),) = entry.items()
            if kind == "string":
                data = base64.b64decode(value)
                is_dated = ":queue:" in key or (":runs:" in key and key.endswith(".json"))
                client.set(key, _shifted(data, shift) if is_dated else data)
            elif kind == "zset":
                client.zadd(key, {name: moment + shift for name, moment in value.items()})
            else:
                {"list": client.rpush, "set": client.sadd}[kind](key, *value)


def _shifted(record, shift):
    fields = json.loads(record)
    dates = [name for name in ("created", "started", "ended") if fields.get(name)]
    return json.dumps(fields | {name: fields[name] + shift for name in dates}).encode()
